"""Finding when each SSML `mark` is reached in a spoken reply.

A mark takes no part in reading, so it never changes the speech. It is placed afterwards, by
aligning the document's text with the words that were said.
"""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate

import numpy as np

from huiyin.language.characters import LONG_MARKS, SHORT_MARKS, simplified
from huiyin.language.utterance import steps_of
from huiyin.language.words import Pause
from huiyin.synthesis.speech import Speech, syllable_spans
from huiyin.text.ssml.document import Marked, Section

_PAUSE = "，"


def mark_times(sections: Sequence[Section], speech: Speech) -> list[tuple[float, str]]:
    """Return the time in seconds and the name of each mark, in order."""
    written, places = "", list[tuple[int, str]]()
    for section in sections:
        texts = list(map(_written, section.events))
        starts = list(accumulate(map(len, texts), initial=len(written)))
        places += ((starts[index], name) for index, name in section.marks)
        written += "".join(texts)
    characters = list(_timed_characters(speech))
    said, times = _folded("".join(c for c, _ in characters)), [time for _, time in characters]
    blocks = SequenceMatcher(None, _folded(written), said, autojunk=False).get_opcodes()

    def time_of(place: int) -> float:
        for _, start, stop, said_start, said_stop in blocks:
            if start <= place < stop:  # In a number, the place is found by proportion.
                index = said_start + round(
                    (said_stop - said_start) * (place - start) / (stop - start)
                )
                return (times[index] if index < len(times) else times[-1]) / speech.rate
        return speech.seconds

    return [(time_of(place) if place else 0, name) for place, name in places]


def _written(event: str | Marked | Pause) -> str:
    if isinstance(event, Pause):
        return _PAUSE * bool(event.seconds)
    return "".join((event if isinstance(event, str) else event.text).split())


def _folded(text: str) -> list[str]:
    return [_PAUSE if c in SHORT_MARKS + LONG_MARKS else simplified(c) for c in text]


def _timed_characters(speech: Speech) -> Iterator[tuple[str, float]]:
    """Yield each character that was said, and each pause, with the sample at which it starts."""
    spans, last_stop = syllable_spans(speech), 0.0
    for step in steps_of(speech.utterance):
        if isinstance(step, Pause):
            yield from [(_PAUSE, last_stop)] * (not step.is_only_a_change)
            continue
        starts, stops = zip(*(next(spans) for _ in step.unit.syllables), strict=True)
        among = np.linspace(0, len(starts), len(step.text), endpoint=False, dtype=int)
        yield from zip(step.text, (starts[index] for index in among), strict=True)
        last_stop = stops[-1]
    yield "", last_stop
