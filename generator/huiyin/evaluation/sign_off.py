"""One page, with its sounds in it, on which a person signs a voice off in about three minutes."""

import base64
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from html import escape

from huiyin.errors import HuiyinError
from huiyin.evaluation.changes import likely_frames
from huiyin.evaluation.joins import joins_of
from huiyin.evaluation.verdict import verdict_lines
from huiyin.evaluation.verification import Verification
from huiyin.grammar.graph.replies import reply_graph
from huiyin.language.numerals import numerals_of
from huiyin.language.utterance import Utterance
from huiyin.language.words import SHORT_PAUSE, Pause
from huiyin.messages import reader_language, tr
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.selection.runs import Cut
from huiyin.synthesis.selection.selector import Selection
from huiyin.synthesis.speech import Speech
from huiyin.wavebank.numerals import numeral_takes

_MAX_TAKES, _MAX_JOINS, _MAX_PAIRS = 8, 6, 4
"""These make about 90 s of numerals, 10 s of joins and 40 s of replies."""

_PAGE = """<!DOCTYPE html>
<html lang="{language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ max-width: 62rem; margin: auto; padding: 0 1rem 2rem; font: 1rem/1.5 sans-serif; }}
.verdict {{ padding: .5rem 1rem; border-left: .4rem solid; white-space: pre-wrap; }}
.passed {{ border-color: #1a7f37; background: #e9f7ec; }}
.failed {{ border-color: #c62828; background: #fdecea; }}
.row {{ display: flex; flex-wrap: wrap; gap: .3rem .6rem; align-items: center; }}
.row {{ padding: .4rem 0; border-top: 1px solid #ddd; }}
.row > b {{ width: 2.5rem; font-size: 1.8rem; font-weight: normal; }}
.row > p {{ flex: 1 1 16rem; margin: 0; }}
figure {{ margin: 0; padding: .2rem; border-radius: .4rem; text-align: center; }}
figcaption, small {{ color: #555; font-size: .7rem; overflow-wrap: anywhere; }}
figure {{ width: 5.6rem; }}
button {{ width: 100%; padding: .3rem; border: 0; border-radius: 1rem; cursor: pointer; }}
button {{ background: #0f766e; color: white; }}
.take button {{ background: #e4e7ea; color: black; }}
.doubt {{ background: #ffe8a3; }}
</style>
<h1>{title}</h1>
<p class="verdict {outcome}">{verdict}</p>
{sections}
</html>
"""


def sign_off_page(verification: Verification, name: str) -> bytes:
    sections = {
        tr("Numerals"): (
            tr(
                "Press each green button: every take must say the numeral on its left. "
                "A yellow one is unconfirmed, and the others are those that callers hear most."
            ),
            _numeral_rows(verification),
        ),
        tr("The worst joins"): (
            tr("Each is two takes that meet in some reply. Record one again if the join is harsh."),
            _join_rows(verification.voice),
        ),
        tr("Old and new"): (
            tr("These are the shortest of the likely replies that have changed."),
            _pair_rows(verification),
        ),
    }
    shown = (
        f"<h2>{title}</h2>\n<p>{advice}</p>\n{rows}"
        for title, (advice, each) in sections.items()
        if (rows := "\n".join(f'<div class="row">{row}</div>' for row in each))
    )
    *findings, verdict = verdict_lines(verification)
    return _PAGE.format(
        language=reader_language.get(),
        title=escape(f"{name}, {verification.voice.bank.grammar.dialect.title}"),
        outcome="passed" if verification.passed else "failed",
        verdict="\n".join([f"<b>{verdict}</b>", *map(escape, findings)]),
        sections="\n".join(shown),
    ).encode(errors="replace")


def _numeral_rows(verification: Verification) -> Iterator[str]:
    voice, uses = verification.voice, _uses(verification.voice)
    takes, doubted = numeral_takes(voice.bank), verification.unconfirmed
    for numeral in dict.fromkeys(n.text for n in numerals_of(voice.bank.grammar.dialect).values()):
        own = [at for at, take in takes.items() if take.numeral == numeral]
        own.sort(key=lambda at: (at not in doubted, -uses[at]))
        if not (shown := own[:_MAX_TAKES]):
            continue
        cuts = [_alone(clip, place) for clip, place in shown]
        in_turn = [step for cut in cuts for step in (cut, SHORT_PAUSE)]
        figures = (
            _figure(
                _spliced(voice, [cut]),
                f"{takes[at].recording} {takes[at].seconds:.2f} s",
                "take doubt" if at in doubted else "take",
            )
            for at, cut in zip(shown, cuts, strict=True)
        )
        together = _figure(
            _spliced(voice, in_turn), tr("{shown} of {total}", shown=len(shown), total=len(own))
        )
        yield f"<b {_lang(voice)}>{numeral}</b>{together}{''.join(figures)}"


def _uses(voice: Pipeline) -> Counter[tuple[int, int]]:
    """Count how often likely replies use each syllable of each of the voice's own clips."""
    uses = Counter[tuple[int, int]]()
    for frame in likely_frames(voice.bank.grammar):
        with suppress(HuiyinError):
            for cut in voice.select(voice.realise_frame(frame)).steps:
                if isinstance(cut, Cut) and not cut.bank:
                    uses.update((cut.clip, place) for place in range(cut.start, cut.stop))
    return uses


def _join_rows(voice: Pipeline) -> Iterator[str]:
    grammar = voice.bank.grammar
    joins = joins_of(voice.bank, reply_graph(grammar, abridged=True)) if grammar.rules else []
    for join in joins[:_MAX_JOINS]:
        left, right = join.cuts
        sound = _spliced(voice, [left._replace(fades_in=True), right._replace(fades_out=True)])
        units = escape(f"{join.left} ({join.recordings[0]}) | {join.right} ({join.recordings[1]})")
        reply = f"<span {_lang(voice)}>{escape(join.reply)}</span>"
        yield f"{_figure(sound, '')}<p>{reply}<br><small>{units}</small></p>"


def _pair_rows(verification: Verification) -> Iterator[str]:
    old, new, changes = verification.old, verification.voice, verification.changes
    if old and changes:
        by_text = {new.realise_frame(frame).text: frame for frame in changes.frames}
        for text, frame in list(by_text.items())[:_MAX_PAIRS]:
            before, after = (voice.speak(voice.realise_frame(frame)) for voice in (old, new))
            pair = _figure(before, "Old") + _figure(after, "New")
            yield f"{pair}<p {_lang(new)}>{escape(text)}</p>"


def _alone(clip: int, place: int) -> Cut:
    """Return the cut of one syllable, which fades in and out."""
    return Cut(0, clip, place, place + 1, True, True, False, False, None)


def _spliced(voice: Pipeline, steps: Sequence[Cut | Pause]) -> Speech:
    return voice.join(Selection(Utterance(()), steps, lambda: iter(())))


def _figure(speech: Speech, caption: str, kind: str = "") -> str:
    source = f"data:audio/mpeg;base64,{base64.b64encode(speech.encode('mp3')).decode()}"
    return (
        f'<figure class="{kind}"><audio preload="none" src="{source}"></audio>'
        '<button aria-label="Play" onclick="this.previousElementSibling.play()">▶</button>'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )


def _lang(voice: Pipeline) -> str:
    return f'lang="{voice.bank.grammar.dialect.locale}"'
