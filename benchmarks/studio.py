"""Time each page of the studio in Chromium, on a small folder and on one ten times its size."""

import argparse
import shutil
import time
from pathlib import Path
from random import Random
from statistics import median

import numpy as np
import soundfile
from playwright.sync_api import Page, sync_playwright

import huiyin
from benchmarks.corpora import run_huiyin
from benchmarks.templates import templates
from huiyin.grammar.frames.samples import Sampler
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import MANDARIN
from huiyin.script.prompts import prompt_for, write_prompts
from testbed.running import running

REPLIES, TAKES_OF_EACH, VISITS = (50, 500), 2, 5
PAGES = {
    "replies": ".rule",
    "script": "svg",
    "record": ".row",
    "import": ".row",
    "review": ".row",
    "try": "form",
    "use": ".copyable",
    "compare": "form",
}
"""Each page, with an element that it has only once it is drawn."""


def make_folder(folder: Path, replies: int) -> None:
    """Write replies, and takes of them in the shipped voice. Then check those, and build."""
    (source := folder.with_suffix(".txt")).write_text("\n".join(templates(replies)), "utf-8")
    shutil.rmtree(folder, ignore_errors=True)
    run_huiyin("new", folder, "--from", source, "--lang", "cmn", cache=folder.parent)
    reader, chance, prompts = huiyin.load_voice(folder / "grammar.xml", lang="cmn"), Random(0), []
    for name, parts in compile_grammar(read_document(folder), MANDARIN).rules.items():
        for number in range(TAKES_OF_EACH):
            speech, id = reader.say(name, Sampler(parts).sample(chance).slots), f"{name}-{number}"
            prompts.append(prompt_for(id, speech.utterance))
            samples = np.pad(speech.samples, speech.rate // 3)
            soundfile.write(folder / f"{id}.wav", samples, speech.rate)
    write_prompts(prompts, folder / "prompts.tsv")
    with running("studio", folder, "--lang=cmn") as studio:
        studio.ask("/api/build", {})
        while (job := studio.ask("/api/job").json)["running"]:
            time.sleep(1)
    if "error" in job:
        raise SystemExit(job["error"])


def opening_seconds(page: Page, url: str, name: str) -> float:
    """Load a page anew, and return the time until it and the line under its header are drawn."""
    page.goto("about:blank")
    start = time.perf_counter()
    page.goto(f"{url}/#{name}")
    for selector in (f"main {PAGES[name]}", "#status strong"):
        page.wait_for_function("s => document.querySelector(s)", arg=selector, timeout=600_000)
    return time.perf_counter() - start


def measure(page: Page, folder: Path) -> dict[str, tuple[float, float]]:
    """Return each page's seconds as the first one after a restart, and on later visits."""
    times = {}
    for name in PAGES:
        with running("studio", folder, "--lang=cmn") as studio:
            first, *later = (opening_seconds(page, studio.url, name) for _ in range(1 + VISITS))
            page.goto("about:blank")
        times[name] = first, median(later)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="where the folders are made, and kept for a rerun")
    (work := parser.parse_args().work).mkdir(parents=True, exist_ok=True)
    for replies in REPLIES:
        if not (work / str(replies) / "voice.wavebank").exists():
            make_folder(work / str(replies), replies)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        small, large = (measure(page, work / str(replies)) for replies in REPLIES)
    print("| Page | First after a restart | Later |\n|---|---|---|")
    for name in PAGES:
        pairs = zip(small[name], large[name], strict=True)
        cells = (f"{few:.2f} s, {many:.2f} s: {many / few:.1f}×" for few, many in pairs)
        print(f"| {name.title()} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
