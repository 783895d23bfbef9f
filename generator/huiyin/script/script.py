"""From a grammar to the prompts that cover it."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from huiyin.errors import HuiyinError
from huiyin.grammar.graph import Graph, reply_graph, sentence_graph, units_of
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.utterance import Utterance, utterance_along
from huiyin.script.optimal import optimal_cover
from huiyin.script.paths import Cover
from huiyin.script.prompts import Prompt, prompt_for
from huiyin.script.tree import tree_cover

FILTERS: dict[str, Callable[[Graph], Cover]] = {"optimal": optimal_cover, "tree": tree_cover}


@dataclass(frozen=True)
class Script:
    prompts: list[Prompt]
    units: int
    """How many units the grammar needs."""
    covered: int
    """How many of those the prompts hold."""
    lower_bound: int
    """No complete script has fewer syllables than this."""

    @property
    def syllables(self) -> int:
        return sum(len(prompt.syllables) for prompt in self.prompts)


def make_script(grammar: CompiledGrammar, *, method: str = "optimal") -> Script:
    graph = sentence_graph(reply_graph(grammar))
    needed = set(units_of(graph))
    if not needed:
        raise HuiyinError(f'grammar "{grammar.name}" says nothing in {grammar.dialect.name}.')
    paths, lower_bound = FILTERS[method](graph)
    sentences = list(map(utterance_along, paths))
    covered = needed.intersection(unit for sentence in sentences for unit in sentence.units)
    return Script(
        _prompts({each for each in sentences if each.units}), len(needed), len(covered), lower_bound
    )


def _prompts(sentences: Iterable[Utterance]) -> list[Prompt]:
    """Name each prompt after its text, so that its recording outlives a change of grammar."""
    prompts: dict[str, Prompt] = {}
    for sentence in sorted(sentences, key=lambda sentence: (sentence.text, sentence.syllables)):
        # The letter stops a spreadsheet from taking an id such as 12e45678 for a number.
        name = "p" + hashlib.sha256(sentence.text.encode()).hexdigest()[:10]
        while name in prompts:  # The same text, read another way.
            name += "x"
        prompts[name] = prompt_for(name, sentence)
    return list(prompts.values())
