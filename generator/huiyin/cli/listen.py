"""Make a blind listening test, run it in a browser, and analyse the answers."""

import math
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from huiyin.cli.command import Parser, Result, conventions_of, positive
from huiyin.cli.page import add_page_options, serve_page
from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.frames.frame import Frame, parse_assignments
from huiyin.listening.plan import KINDS, QUESTIONS, SCALES, load_plan
from huiyin.messages import tr, tr_n

if TYPE_CHECKING:
    from huiyin.listening.analysis import QuestionResults, Votes
    from huiyin.listening.conditions import Condition
    from huiyin.listening.statistics import Mean, Share

EXAMPLE = """new trial forex,splice=matched forex,splice=wrong-left --test ab --lang yue
  huiyin listen run trial
  huiyin listen report trial
  huiyin listen stats better=377 worse=106 same=93
  huiyin listen stats mean=1.2 sd=1.17 n=12"""
_LARGEST_FIGURE = 1e9


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "action",
        choices=["new", "run", "report", "stats"],
        help=tr(
            "make a test, serve it to listeners, analyse its answers, or analyse given figures"
        ),
    )
    help_text = tr(
        "the test's folder; for new, also each condition as VOICE[,SETTING=VALUE...]; for stats, "
        "only the figures, as NAME=NUMBER"
    )
    add("items", nargs="+", metavar="ITEM", help=help_text)
    help_text = tr(
        "mos for opinion scores, ab for paired comparisons, "
        "or rank for a ranking against the first condition (default: ab)"
    )
    add("--test", choices=KINDS, default="ab", help=help_text)
    parser.add_lang(required=False)
    add(
        "--sentences",
        type=positive,
        metavar="N",
        help=tr("the number of random sentences (default: 10)"),
    )
    add("--seed", type=int, default=0, help=tr("the seed for the random sentences (default: 0)"))
    add(
        "--frames",
        type=Path,
        metavar="FILE",
        help=tr("read the sentences from this file instead, as huiyin batch does"),
    )
    help_text = tr("what listeners judge; give it twice to ask both (default: naturalness)")
    add("--question", choices=QUESTIONS, action="append", help=help_text)
    add(
        "--scale",
        type=int,
        choices=SCALES,
        default=SCALES[0],
        help=tr("the highest opinion score (default: 5)"),
    )
    parser.add_conventions()
    help_text = tr("with run, also serve the test to this network, at a secret link")
    parser.add_argument("--phones", action="store_true", help=help_text)
    add_page_options(parser)


def run(options: Namespace) -> Result:
    if options.action == "stats":
        return _stats(options.items)
    folder, *conditions = options.items
    if options.action == "new":
        return _new(Path(folder), conditions, options)
    if conditions:
        raise HuiyinError.tr(
            "huiyin listen {action} takes only the test's folder.", action=options.action
        )
    if options.action == "report":
        return _report(Path(folder))
    return _run(Path(folder), options)


def _run(folder: Path, options: Namespace) -> Result:
    from huiyin.studio.local import OwnPageOnly
    from huiyin.studio.sharing import SharedTests, listening_app, new_secret

    app = OwnPageOnly(listening_app(folder))
    with closing(shared := SharedTests()):
        links = shared.share(folder, new_secret()) if options.phones else []
        notes = [tr("For phones on this network: {link}", link=link) for link in links]
        return serve_page(app, tr("The listening test"), options, notes)


def _new(folder: Path, names: Sequence[str], options: Namespace) -> Result:
    from huiyin.listening.conditions import Condition
    from huiyin.listening.making import USUAL_SENTENCES, Design, make_test

    if options.frames and options.sentences:
        raise HuiyinError.tr("give either --frames or --sentences.")
    conditions = [Condition.open(name, options.lang) for name in names]
    sentences, questions = options.sentences or USUAL_SENTENCES, options.question or QUESTIONS[:1]
    design = Design(options.test, sentences, questions, options.scale, options.seed)
    frames = _frames(options, conditions) if options.frames else ()
    plan = make_test(folder, design, conditions, frames)
    trials = len(plan.trials(""))
    text = tr(
        "{folder}: {sentences}, in {trials}.",
        folder=folder,
        sentences=tr_n("{count:,} sentence", "{count:,} sentences", len(plan.texts)),
        trials=tr_n("{count:,} trial", "{count:,} trials", trials),
    )
    return Result(text, {"sentences": plan.texts, "trials": trials})


def _frames(options: Namespace, conditions: Sequence["Condition"]) -> list[Frame]:
    from huiyin.batch.rows import Failure, read_rows

    path, grammars = options.frames, [each.voice.bank.grammar for each in conditions]
    frames = []
    for row in read_rows(path, grammars, None, conventions_of(options)):
        if isinstance(row, Failure):
            raise HuiyinError(f"{path}:{row.line}: {row.error}")
        frames.append(row.frame)
    if not frames:
        raise HuiyinError.tr("{path}: there are no rows.", path=path)
    return frames


def _report(folder: Path) -> Result:
    from huiyin.listening.analysis import analyse, as_json
    from huiyin.listening.answers import read_answers, unfinished
    from huiyin.listening.conclusions import conclusions

    plan = load_plan(folder)
    analyses = list(analyse(plan, answers := read_answers(folder, plan)))
    lines = [line for each in analyses for line in _analysis_lines(each)]
    if left_out := unfinished(plan, answers):
        lines.append(tr("Unfinished, and left out: {names}", names=", ".join(left_out)))
    lines += (sentences := list(conclusions(plan, analyses)))
    fields = {"test": plan.kind, "analyses": as_json(analyses)}
    fields |= {"unfinished": left_out, "conclusions": sentences}
    return Result("\n".join(lines) or tr("Nobody has answered yet."), fields)


def _stats(items: Sequence[str]) -> Result:
    """Test figures from the command line: a mean against zero, or votes against chance."""
    from huiyin.listening.analysis import as_json, votes_of
    from huiyin.listening.statistics import t_test

    given = {name: _figure(name, str(text)) for name, text in parse_assignments(items).items()}
    chance = given.pop("chance", 0.5)
    match {"same": 0, **given} if "better" in given else given:
        case {"mean": mean, "sd": sd, "n": int(n), **more} if not more and n > 1 and sd >= 0:
            test = t_test(mean, sd, n)
            return Result(_test_line(test), {"difference": as_json(test)})
        case {"better": int(better), "worse": int(worse), "same": int(same), **more} if (
            not more and min(better, worse, same) >= 0 and 0 < chance < 1
        ):
            votes = votes_of(better, worse, same, chance)
            return Result("\n".join(_vote_lines(votes)), {"votes": as_json(votes)})
    raise HuiyinError.tr(
        "give mean, sd and n, with n at least 2. Or give the counts better and worse, "
        "and optionally the count same and a probability chance between 0 and 1."
    )


def _figure(name: str, text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not abs(number) < _LARGEST_FIGURE:
        raise HuiyinError.tr(
            "{name} must be a number under a billion, not {text}.", name=name, text=quoted(text)
        )
    return int(number) if number.is_integer() else number


def _analysis_lines(analysis: "QuestionResults") -> Iterator[str]:
    over = tr("listeners") if analysis.listeners > 1 else tr("sentences")
    question = tr("Naturalness") if analysis.question == "naturalness" else tr("Intelligibility")
    yield tr_n(
        "{question}, by {count:,} listener:",
        "{question}, by {count:,} listeners:",
        analysis.listeners,
        question=question,
    )
    for name, mean in analysis.means.items():
        yield tr(
            "  {name}: {mean}, over {n} {over}",
            name=name,
            mean=_mean_text(mean),
            n=mean.n,
            over=over,
        )
    for first, second, difference, votes in analysis.pairs:
        yield tr("  {first} against {second}:", first=first, second=second)
        lines = _vote_lines(votes) if votes else [_test_line(difference)] if difference else []
        yield from (f"    {line}" for line in lines)
    if analysis.agreement:
        yield tr("  All pairs, with the expected order as better:")
        yield from (f"    {line}" for line in _vote_lines(analysis.agreement))


def _mean_text(mean: "Mean") -> str:
    if not mean.interval:
        return f"{mean.mean:.2f}"
    low, high = mean.interval
    return tr("{mean:.2f} (95%: {low:.2f} to {high:.2f})", mean=mean.mean, low=low, high=high)


def _test_line(mean: "Mean") -> str:
    test = (
        tr("no t-test") if mean.t is None else f"t({mean.n - 1}) = {mean.t:.3f}, p = {mean.p:.2g}"
    )
    return tr("difference {mean}; {test}", mean=_mean_text(mean), test=test)


def _vote_lines(votes: "Votes") -> Iterator[str]:
    yield tr(
        "{better:,} better, {worse:,} worse, {same:,} the same",
        better=votes.better,
        worse=votes.worse,
        same=votes.same,
    )
    if votes.preference:
        yield tr("better: {share}", share=_share_text(votes.preference))
    if votes.sameness and votes.same:
        yield tr("the same: {share}", share=_share_text(votes.sameness))


def _share_text(test: "Share") -> str:
    low, high = test.interval
    return tr(
        "{share:.1%} (95%: {low:.1%} to {high:.1%}); against {chance:.0%}, z = {z:.2f}, "
        "p = {p:.2g} one-tailed; chi-square = {chi_square:.2f}, p = {chi_square_p:.2g}",
        low=low,
        high=high,
        **test._asdict(),
    )
