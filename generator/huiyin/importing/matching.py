"""Finding which prompt each stretch of the recordings reads, while learning the speaker's voice."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple, Self

from huiyin.errors import HuiyinError
from huiyin.importing.names import Hint
from huiyin.importing.spotting import READING_COST, Candidate, Spotter
from huiyin.importing.tape import Tape, TapeSpan
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.messages import Message, tr, tr_later
from huiyin.progress import progress
from huiyin.recording.aligner.inputs import AlignerInput
from huiyin.recording.aligner.model import AcousticModel
from huiyin.recording.aligner.seed import seed_model
from huiyin.recording.aligner.training import adapted, alignments
from huiyin.recording.transcript import Transcript

_FILLER_COST = 0.16
"""The filler's cost for each step in the final search. A higher cost finds more readings."""
_LEARNING_FILLER_COSTS = (0.2, 0.3, 0.4, 0.5)
"""The filler's costs to try in turn while the speaker is being learned.

A voice that is very unlike the first model's is found only at a high cost.
"""
_LEARNING_SHARES = (0.6, 0.8, 0.8, 0.8)
"""The share of the readings, the surest first, to learn from in each round. Two rounds often do."""
_LEARNING_BURSTS, _PIECE_BURSTS = 480, 40
"""The speaker is learned from about this many bursts, taken in pieces of this many in a row."""
_FOLDS = 4

_ORDER_BONUSES = {0: 2.0, 1: 4.0, 2: 2.0}
"""The bonus for a reading, by how many rows its prompt is after that of the reading before it.

0 is a retake, 1 is the next prompt, and 2 skips one.
"""
_NAME_BONUS, _NUMBER_BONUS = 6.0, 3.0
"""The bonus if the file's name has the prompt's id or text, and if it has only its row number."""
_Bonuses = Mapping[Tape, Mapping[int, float]]
"""The bonuses that each file's name gives, by the prompt's index."""


class PromptMatch(NamedTuple):
    """The likeliest prompt for a span, with the evidence for it."""

    span: TapeSpan
    prompt: Prompt
    mean_gain: float
    """The reading's gain over the filler, divided by its number of steps."""
    model: AcousticModel
    """A model of the speaker that did not learn from this span."""
    is_named: bool
    """Whether the file's name gives this prompt, and no other span of the file fits it better."""
    is_in_order: bool
    """Whether the reading before or after it is of a neighbouring prompt."""
    rival: Prompt | None
    """The next likeliest prompt that has other syllables."""
    margin: float
    """How much higher the prompt scores than that rival, with the bonuses for order and name."""


@dataclass(frozen=True)
class _Speaker:
    """Acoustic models of the speaker, each trained with a different fold of the readings left out.

    A burst is scored by a model that was not trained on it. Otherwise a wrong match would teach the
    model to confirm that match.
    """

    models: Sequence[AcousticModel]
    folds: Mapping[tuple[Tape, int], int] = field(default_factory=dict)
    """The index of the model for each burst that was learned from. Others have the last model."""

    def model_at(self, tape: Tape) -> Callable[[int], AcousticModel]:
        return lambda burst: self.models[self.folds.get((tape, burst), -1)]

    def taught(
        self,
        seed: AcousticModel,
        lessons: Mapping[TapeSpan, AlignerInput],
        known: Sequence[AlignerInput],
    ) -> Self:
        """Return models adapted from `seed` to the readings in `lessons` and the `known` takes."""
        if not (inputs := [*lessons.values(), *known]):
            return self
        edges = alignments(adapted(seed, inputs, alignments(self.models[-1], inputs)), inputs)
        fold_of = [n % _FOLDS if n < len(lessons) else None for n in range(len(inputs))]
        models = []
        for fold in range(_FOLDS + 1):
            kept = [n for n in range(len(inputs)) if fold_of[n] != fold]
            models.append(
                adapted(seed, [inputs[n] for n in kept], [edges[n] for n in kept]) if kept else seed
            )
        folds = {(s.tape, burst): n % _FOLDS for n, s in enumerate(lessons) for burst in s.bursts}
        return type(self)(models, folds)


def find_matches(
    tapes: Mapping[Tape, Hint],
    script: Mapping[Prompt, Transcript],
    dialect: Dialect,
    known: Sequence[AlignerInput] = (),
) -> list[PromptMatch]:
    """Return the likeliest readings in the tapes, in order. They are not yet checked.

    `known` has takes that the speaker has already made.
    """
    spans = [tape.whole for tape in tapes if tape.bursts]
    if not (spans and script):
        return []
    transcripts, row_of = list(script.values()), {prompt: row for row, prompt in enumerate(script)}
    bonuses = {
        tape: {
            row_of[p]: _NAME_BONUS if is_explicit else _NUMBER_BONUS for p in prompts if p in row_of
        }
        for tape, (prompts, is_explicit) in tapes.items()
    }
    seed = seed_model(dialect, median_low(tape.rate for tape in tapes))
    spotter, speaker = Spotter(transcripts, dialect), _Speaker([seed]).taught(seed, {}, known)

    def spotted(
        spans: Sequence[TapeSpan], filler_cost: float, doing: Message
    ) -> list[list[Candidate]]:
        by_burst = (
            candidates
            for span in spans
            for candidates in spotter.candidates(
                span, speaker.model_at(span.tape), filler_cost, bonuses[span.tape]
            )
        )
        total = sum(len(span.bursts) for span in spans)
        return list(progress(by_burst, doing, unit=tr("phrase"), total=total))

    sample, easy_rounds = _sample(spans), 0
    for share in _LEARNING_SHARES:
        for filler_cost in _LEARNING_FILLER_COSTS:
            chosen = _best_sequence(spotted(sample, filler_cost, tr_later("Learning")), bonuses)
            if _explains_much(chosen, sample, len(script)):
                break
        surest = sorted(chosen, key=lambda each: -each.mean_gain)[: round(share * len(chosen))]
        lessons = {}
        for span, prompt, _ in surest:
            with suppress(HuiyinError):
                lessons[span] = span.aligner_input(transcripts[prompt], dialect)
        speaker = speaker.taught(seed, lessons, known)
        if (easy_rounds := easy_rounds + (filler_cost == _LEARNING_FILLER_COSTS[0])) == 2:
            break

    by_burst = spotted(spans, _FILLER_COST, tr_later("Searching"))
    return list(_with_evidence(by_burst, bonuses, script, speaker))


def _explains_much(chosen: Sequence[Candidate], spans: Sequence[TapeSpan], prompts: int) -> bool:
    """Return whether the readings have a third of the speech, or half of the script's prompts."""
    found, speech = (
        sum(s.speech_seconds for s in each) for each in ([c.span for c in chosen], spans)
    )
    return 3 * found >= speech or 2 * len({each.prompt for each in chosen}) >= prompts


def _sample(spans: Sequence[TapeSpan]) -> list[TapeSpan]:
    """Return the spans to learn from: all if they are short, or else evenly spaced pieces."""
    if (total := sum(len(span.bursts) for span in spans)) <= _LEARNING_BURSTS:
        return list(spans)
    pieces = [
        TapeSpan(tape, bursts[start : start + _PIECE_BURSTS])
        for tape, bursts in spans
        for start in range(0, len(bursts), _PIECE_BURSTS)
    ]
    return pieces[:: -(-total // _LEARNING_BURSTS)]


class _Path(NamedTuple):
    """A linked list of readings: their total gain, the last reading, and those before it."""

    gain: float = 0
    last: Candidate | None = None
    rest: "_Path | None" = None


def _best_sequence(by_burst: Sequence[list[Candidate]], bonuses: _Bonuses) -> list[Candidate]:
    """Return the readings that don't overlap and have the highest sum of gains and bonuses.

    `by_burst` has the candidates that end at each burst. The search is dynamic programming, which
    keeps the best sequence so far that ends in each prompt.
    """
    starting = defaultdict(list)
    for last, candidates in enumerate(by_burst):
        for candidate in candidates:
            starting[last + 1 - len(candidate.span.bursts)].append(candidate)
    best, ending_in = _Path(), dict[int, _Path]()
    arriving: dict[int, list[tuple[int, _Path]]] = defaultdict(list)
    for burst in range(len(by_burst)):
        for new in starting.pop(burst, ()):
            before = [(best.gain, best)] + [
                (path.gain + bonus, path)
                for step, bonus in _ORDER_BONUSES.items()
                if (path := ending_in.get(new.prompt - step))
            ]
            gain, rest = max(before, key=lambda each: each[0])
            gain += new.gain + _name_bonus(new, bonuses) - READING_COST
            arriving[burst + len(new.span.bursts)].append((new.prompt, _Path(gain, new, rest)))
        for prompt, path in arriving.pop(burst + 1, ()):
            if prompt not in ending_in or path.gain > ending_in[prompt].gain:
                ending_in[prompt] = path
            best = path if path.gain > best.gain else best
    chosen = []
    while best.last and best.rest:
        chosen.append(best.last)
        best = best.rest
    return chosen[::-1]


def _name_bonus(candidate: Candidate, bonuses: _Bonuses) -> float:
    return bonuses[candidate.span.tape].get(candidate.prompt, 0)


def _with_evidence(
    by_burst: Sequence[list[Candidate]],
    bonuses: _Bonuses,
    script: Mapping[Prompt, Transcript],
    speaker: _Speaker,
) -> Iterator[PromptMatch]:
    """Yield each reading of the best sequence, with its margin over other prompts for its span."""
    chosen = _best_sequence(by_burst, bonuses)
    ending = {(c[0].span.tape, c[0].span.bursts.stop): c for c in by_burst if c}
    prompts, transcripts = list(script), list(script.values())
    rows = [-1, *(each.prompt for each in chosen), len(script)]
    named = {
        c.span.tape: c for c in sorted(chosen, key=lambda c: c.mean_gain) if _name_bonus(c, bonuses)
    }
    for own, before, after in zip(chosen, rows, rows[2:], strict=False):
        tape, bursts = own.span
        order, totals = {}, {}
        for each in ending[tape, bursts.stop]:
            steps = (b - a for a, b in pairwise((before, each.prompt, after)))
            order[each.prompt] = sum(_ORDER_BONUSES.get(step, 0) for step in steps)
            if each.span == own.span:
                totals[each.prompt] = each.gain + order[each.prompt] + _name_bonus(each, bonuses)
        # A Latin word fits any speech, so a prompt that has one is a rival only to another such.
        items, has_words = transcripts[own.prompt].items, transcripts[own.prompt].words
        others = (n for n in totals if has_words or not transcripts[n].words)
        rivals = (n for n in others if transcripts[n].items != items)
        rival = max(rivals, key=totals.__getitem__, default=None)
        yield PromptMatch(
            own.span,
            prompts[own.prompt],
            own.mean_gain,
            speaker.model_at(tape)(bursts[0]),
            is_named=named.get(tape) is own,
            is_in_order=order[own.prompt] > 0,
            rival=None if rival is None else prompts[rival],
            margin=float("inf") if rival is None else totals[own.prompt] - totals[rival],
        )
