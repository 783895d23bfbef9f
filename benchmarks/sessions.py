"""Long recordings as a studio delivers them, made by joining a corpus's takes."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
import soundfile

from benchmarks.corpora import Row, rows_of, write_script
from huiyin.audio.sound import read_sound
from huiyin.language import dialect_named
from huiyin.recording.review import review_folder
from huiyin.recording.takes import Recording

TALK_SHARE = 0.12
"""The share of the corpus that is kept out of the script, to serve as talk."""
SKIPPED, FALSE_START, RETAKEN, GIVEN_UP, READ_AT_END, TALK, SLATE = (
    0.05,
    0.15,
    0.15,
    0.03,
    0.04,
    0.12,
    0.15,
)
"""The chance of each event, for each prompt."""


class Event(NamedTuple):
    """A stretch of speech in a session."""

    kind: str
    """ "reading", "false start", "talk" or "slate"."""
    row: Row
    start: float = 0
    stop: float = 0
    """Where its speech lies in the session, in seconds."""


def write_session(
    corpus: Path,
    folder: Path,
    path: Path,
    *,
    lang: str,
    prompts: int,
    seed: int,
    rate: int = 16_000,
    times: int = 1,
) -> list[Event]:
    """Write a script into `folder` and a reading of it to `path`, and return what lies where.

    The script is a run of the corpus's rows, without those that serve as talk. So talk is by the
    same speaker, and often much like a prompt. With `times`, the script is read so many times.
    """
    rng, takes = Random(seed), _recordings(corpus, lang)
    rows = list({row["text"]: row for row in rows_of(corpus / "prompts.tsv")}.values())
    count = min(round(prompts / (1 - TALK_SHARE)) + 1, len(rows))
    rows = rows[(first := rng.randint(0, len(rows) - count)) : first + count]
    talk = rng.sample(rows, max(count - prompts, round(count * TALK_SHARE)))
    script = [row for row in rows if row not in talk]
    folder.mkdir(parents=True)
    write_script(script, folder)

    events = []
    with soundfile.SoundFile(path, "w", rate, 1, "PCM_16") as file:
        for event in (each for _ in range(times) for each in _plan(script, talk, rng)):
            before, speech, after = _parts(takes[event.row["id"]], rate)
            if event.kind == "false start":
                speech = speech[: round(len(speech) * rng.uniform(0.2, 0.75))]
            elif event.kind == "slate":
                speech = speech[: round(rate * rng.uniform(0.5, 0.9))]
            if event.kind in ("talk", "slate") and rng.random() < 0.5:
                speech = speech * 0.9 / np.abs(speech).max()  # A studio's talkback may be loud.
            start = (file.frames + len(before)) / rate
            events.append(event._replace(start=start, stop=start + len(speech) / rate))
            # The corpus has one take of each text. A new gain and dither make copies differ.
            samples = np.concatenate([before, speech, after]) * rng.uniform(0.7, 1)
            file.write(samples + np.random.default_rng(len(events)).normal(0, 3e-5, len(samples)))
            room = np.concatenate([after[len(after) // 2 :], before[: len(before) // 2]])
            file.write(
                np.resize(room, round(rate * rng.uniform(0, 1.5) * (event.kind == "reading")))
            )
    return events


def _plan(script: list[Row], talk: list[Row], rng: Random) -> Iterator[Event]:
    at_end = []
    for row in script:
        if rng.random() < TALK:
            yield Event("talk", rng.choice(talk))
        if rng.random() < SKIPPED:
            yield from [Event("false start", row)] * (rng.random() < 0.3)
            continue
        if rng.random() < SLATE:
            yield Event("slate", rng.choice(talk))
        while rng.random() < FALSE_START:
            yield Event("false start", row)
        yield Event("reading", row)
        while rng.random() < RETAKEN:
            yield Event("reading", row)
        if rng.random() < GIVEN_UP:
            yield Event("false start", row)
        at_end += [row] * (rng.random() < READ_AT_END)
    yield from (Event("reading", row) for row in rng.sample(at_end, len(at_end)))


@cache
def _recordings(corpus: Path, lang: str) -> dict[str, Recording]:
    """Align the corpus, whose silences have too much noise to find its speech by level alone."""
    return {each.prompt.id: each for each in review_folder(corpus, dialect_named(lang)).faults}


def _parts(take: Recording, rate: int) -> list[np.ndarray]:
    """Return a take's leading silence, its speech and its trailing silence."""
    cuts = np.array([take.labels[0].start, take.labels[-1].stop]) * rate // take.measures.rate
    return np.split(read_sound(take.path).at_rate(rate), cuts)
