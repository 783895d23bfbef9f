"""Measure the scripts for a number of minutes: what they cover, what they cost, and their voices.

Coverage is counted here from the scripts' own columns, on random replies that no plan has seen.
"""

import argparse
import copy
import multiprocessing
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import accumulate, islice
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter

from lxml import etree

import huiyin
from benchmarks.intelligibility import by_bank, by_telephone, report, windows_of
from benchmarks.recogniser import Recogniser
from benchmarks.scripts import Run, peak_megabytes, show
from huiyin import shipped
from huiyin.draft.draft import draft_recordings
from huiyin.grammar.frames.samples import Sampler
from huiyin.grammar.rules import CompiledGrammar
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import dialects_in, read_document
from huiyin.language import MANDARIN
from huiyin.language.prompt import Prompt
from huiyin.language.utterance import Utterance
from huiyin.script.budget.forecast import budget_script
from huiyin.script.budget.plan import Planner
from huiyin.script.domain import domain_script
from huiyin.script.needs import Goal
from huiyin.script.prompts import prompt_for
from huiyin.script.script import reading_seconds
from huiyin.text.likely import likely_word
from huiyin.wavebank.index import TakeIndex
from testbed.logs import DOMAINS
from testbed.replies import SEED, random_replies

QUEUE = Path(__file__).parents[1] / "tests/script/queue.xml"
MINUTES = (2, 5, 10, 16)
TAKES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "huiyin", "takes")


def frames(grammar: CompiledGrammar, seed: int) -> Iterator[tuple[str, dict]]:
    """Yield likely frames without end, taking the rules in turn."""
    chance, samplers = Random(seed), {n: Sampler(parts) for n, parts in grammar.rules.items()}
    while True:
        yield from ((name, sampler.sample(chance).slots) for name, sampler in samplers.items())


def replies(grammar: CompiledGrammar, seed: int, count: int) -> list[Utterance]:
    return [grammar.realise(*frame) for frame in islice(frames(grammar, seed), count)]


def coverage(prompts: Sequence[Prompt], units: Counter) -> str:
    """Return the share of matched units, marked with * if some syllable has no take."""
    index = TakeIndex([variant for prompt in prompts for variant in prompt.variants()])
    matched = sum(count for unit, count in units.items() if index.has(unit)) / units.total()
    is_sayable = all(index.takes_of((each,)) for unit in units for each in unit.syllables)
    return f"{100 * matched:.1f}{'*' * (not is_sayable)}"


def first_minutes(prompts: Sequence[Prompt], minutes: float) -> Sequence[Prompt]:
    return prompts[
        : sum(total <= 60 * minutes for total in accumulate(map(reading_seconds, prompts)))
    ]


def show_curves() -> None:
    print(f"Matched units in % after {MINUTES} minutes. * means that some reply can't be spoken.")
    for domain in (QUEUE, *DOMAINS.values()):
        document = read_document(domain)
        for dialect in dialects_in(document):
            grammar = compile_grammar(document, dialect)
            units = Counter(unit for each in replies(grammar, SEED, 5_000) for unit in each.units)
            complete = domain_script(grammar, Goal())
            shuffled = Random(SEED).sample(complete.prompts, len(complete.prompts))
            at_random = [prompt_for("", each) for each in replies(grammar, SEED + 1, 1_000)]
            planned = []
            for minutes in MINUTES:
                try:
                    script = budget_script(Planner(grammar, minutes=minutes), minutes)
                    planned.append(coverage(script.prompts, units))
                except huiyin.HuiyinError:
                    planned.append("refused")
            others = (
                " ".join(coverage(first_minutes(prompts, m), units) for m in MINUTES)
                for prompts in (complete.prompts, shuffled, list(dict.fromkeys(at_random)))
            )
            print(
                f"{Path(domain).stem} {dialect.code}: planned {' '.join(planned)};",
                "complete {}; shuffled {}; random replies {};".format(*others),
                f"all of the complete script takes {complete.minutes:.0f} minutes",
                flush=True,
            )


def write_larger_stocks(folder: Path, times: int) -> None:
    """Write `stocks` with copies of its rules, each between words of its own."""
    source, chance = shipped.grammars()["stocks"], Random(SEED)
    tree = etree.parse(source / "grammar.xml")
    for rule in tree.findall("rule"):
        for number in range(1, times):
            tree.getroot().append(other := copy.deepcopy(rule))
            other.attrib.update({"name": f"{rule.get('name')}{number}", "lang": "cmn"})
            before, after = (f"{likely_word(MANDARIN, chance)}{mark}" for mark in "，。")
            other.insert(0, etree.Element("say", cmn=before + other.attrib.pop("cmn", "")))
            other.attrib.pop("yue", None)
            other.append(etree.Element("say", cmn=after))
    tree.write(folder / "grammar.xml", encoding="utf-8")
    (folder / "stocks.csv").write_bytes((source / "stocks.csv").read_bytes())


def _run(folder: Path, minutes: float | None) -> Run:
    start = perf_counter()
    if minutes:
        made = huiyin.make_script(folder, folder / "prompts.tsv", lang="cmn", minutes=minutes)
        summary = f"{made['matched']:.1%} matched, the least is {made['least_minutes']} minutes"
    else:
        script = domain_script(compile_grammar(read_document(folder), MANDARIN), Goal())
        summary = f"{script.minutes:.0f} minutes"
    return Run(summary, perf_counter() - start, peak_megabytes())


def show_costs() -> None:
    print("Each case is a new process, from the XML. Ratios are to the complete script of stocks.")
    runs = []
    for times, minutes in ((1, None), (1, 30), (10, 30)):
        with TemporaryDirectory() as folder:
            write_larger_stocks(Path(folder), times)
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                runs.append(process.submit(_run, Path(folder), minutes).result())
        show(f"{times} times the rules, {minutes or 'all'} minutes", runs[-1], runs[0])


def show_voices(domain: str | Path, lang: str, voices: Path | None, count: int) -> None:
    """Draft and build a voice from five minutes and from the complete script, and try both."""
    document, recogniser = read_document(domain), Recogniser()
    [dialect] = [each for each in dialects_in(document) if each.code == lang]
    grammar = compile_grammar(document, dialect)
    for minutes in (5, None):
        folder = TAKES / f"{Path(domain).stem}-{lang}-{minutes or 'complete'}"
        script, bank = folder / "prompts.tsv", folder / "voice.wavebank"
        script.unlink(missing_ok=True)  # Or it would keep the prompts of an earlier plan.
        made = huiyin.make_script(domain, script, lang=lang, minutes=minutes)
        draft_recordings(script, folder, dialect, voices=voices)
        built = huiyin.build_voice(folder, bank, lang=lang, grammar=domain)
        voice, matched, units = huiyin.load_voice(bank), 0, 0
        for rule, slots in islice(frames(grammar, SEED), 1_000):
            speech = voice.say(rule, slots)
            wanted = Counter(map(str, speech.utterance.units))
            matched += (wanted & Counter(take["chosen"] for take in speech.explain())).total()
            units += wanted.total()
        print(
            f"{folder.name}: {made['minutes']} minutes, {len(built['flagged'])} takes flagged; "
            f"1,000 replies spoken, {matched / units:.2%} matched, {made['matched']:.2%} predicted"
        )
        said = list(islice(random_replies(grammar, SEED), count))
        speak = by_bank(str(bank), dialect)
        searching = by_bank(str(bank), dialect, select="viterbi")
        systems = {"bank": speak, "telephone": by_telephone(speak), "viterbi": searching}
        for name, system in systems.items():
            windows = windows_of(said, (system(reply.utterance) for reply in said), seconds=0)
            heard = list(recogniser.transcribe(each.sound for each in windows))
            print(f"  {name}: {report(windows, heard, dialect)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("part", choices=["curves", "costs", "voices"])
    add("--domain", default=QUEUE, help="the grammar of the voices")
    add("--lang", default="cmn")
    add("--replies", type=int, default=100, help="how many replies Whisper hears")
    add("--voices", type=Path, default=os.environ.get("HUIYIN_VOICES"))
    options = parser.parse_args()
    match options.part:
        case "curves":
            show_curves()
        case "costs":
            show_costs()
        case "voices":
            show_voices(options.domain, options.lang, options.voices, options.replies)


if __name__ == "__main__":
    main()
