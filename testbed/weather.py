"""A grammar of weather warnings that a voice from the corpus of human speech can say."""

from itertools import product
from pathlib import Path

import huiyin
from huiyin.grammar.xml.document import read_document

GRAMMAR = Path(__file__).with_suffix(".xml")


def build_voice(corpus: Path, scratch: Path) -> huiyin.Voice:
    huiyin.build_voice(corpus, bank := scratch / "weather.wavebank", lang="cmn", grammar=GRAMMAR)
    return huiyin.load_voice(bank)


def all_frames() -> list[dict[str, str]]:
    lists = {
        options["id"]: [item["value"] for item in options.children]
        for options in read_document(GRAMMAR).find("options")
    }
    return [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]
