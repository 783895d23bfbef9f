"""The stretches of a text that a rule, or a run of its clauses, can say."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from huiyin.grammar.matching.lattice import Lattice, spelling
from huiyin.grammar.matching.values import values_at
from huiyin.grammar.parts import (
    Fix,
    FreeText,
    If,
    Nested,
    Option,
    Part,
    Parts,
    Pieces,
    Repeat,
    Value,
)
from huiyin.language.words import Pause, Piece

FREE_COST = 10
"""For each character that is left to the dictionaries. Any other doubt costs 1."""
_LONGEST_FREE_SLOT = 100


class FreeSlot(NamedTuple):
    """A stretch of the text that fills a `text` element. It is read only if its path wins."""

    part: FreeText
    start: int
    stop: int


class Parse(NamedTuple):
    said: tuple[Piece | FreeSlot, ...] = ()
    cost: int = 0
    opens_sentence: bool = True
    has_words: bool = False
    """It holds fixed text or an item. A bare value inside a sentence could be anything."""

    def plus(
        self, said: Sequence[Piece | FreeSlot], cost: int = 0, *, words: bool = False
    ) -> "Parse":
        return Parse(
            (*self.said, *said), self.cost + cost, self.opens_sentence, self.has_words or words
        )


Parses = dict[tuple[int, int], Parse]
"""The best path from one node of the lattice to another."""


class ItemIndex:
    """A list's items by their first character, so that a long list costs no more than a short."""

    def __init__(self, items: Iterable[Pieces]) -> None:
        self.with_pauses: list[Pieces] = []
        self.by_character: dict[str, list[Pieces]] = {}
        for item in items:
            if any(isinstance(piece, Pause) for piece in item) or not spelling(item):
                self.with_pauses.append(item)
            else:
                self.by_character.setdefault(spelling(item)[0], []).append(item)


class Chart:
    """Carries all the paths so far through each part of a rule in turn."""

    def __init__(self, lattice: Lattice, lists: dict[str, ItemIndex], *, whole: bool) -> None:
        """If not `whole`, a path may start and stop at any pause of the rule and of the text."""
        self._lattice, self._lists, self._whole = lattice, lists, whole
        self.matches: Parses = {}

    def add(self, rule: Parts) -> None:
        starts = [self._lattice.start] if self._whole else self._lattice.pauses
        self._finish(self._parts(rule, {(node, node): Parse() for node in starts}), is_long=True)

    def _parts(self, parts: Parts, paths: Parses) -> Parses:
        for part in parts:
            if paths or not self._whole:
                paths = self._part(part, paths)
        return paths

    def _part(self, part: Part, paths: Parses) -> Parses:
        match part:
            case Fix():
                return self._pieces(part.pieces, paths)
            case Option():
                return _best(self._items(self._lists[part.list_name], paths))
            case Value():
                return _best(
                    {(start, found.node): path.plus(found.pieces, found.is_reworded)}
                    for (start, node), path in paths.items()
                    for found in values_at(part, self._lattice, node)
                )
            case FreeText():
                return _best(self._free(part, paths))
            case Nested():
                return self._parts(part.parts, paths)
            case If():
                return _best([self._parts(each, paths) for each in (part.parts, part.otherwise)])
            case Repeat():
                return _best(self._list(part, paths))

    def _pieces(self, pieces: Pieces, paths: Parses) -> Parses:
        for piece in pieces:
            if isinstance(piece, Pause):
                paths = self._pause(piece, paths)
            else:
                characters = spelling([piece])
                paths = _best(
                    {(start, end): path.plus([piece], words=True)}
                    for (start, node), path in paths.items()
                    for end in self._lattice.after(node, characters)
                )
        return paths

    def _pause(self, pause: Pause, paths: Parses) -> Parses:
        """A text needs no punctuation here, but a reading is likelier if it has some."""
        lattice = self._lattice
        paths = {
            (start, node): path.plus([pause], node not in lattice.pauses)
            for (start, node), path in paths.items()
            if not lattice.is_inside_a_word(node)
        }
        if self._whole:
            return paths
        self._finish(paths, is_long=pause.is_long)
        fresh = Parse(opens_sentence=pause.is_long)
        return paths | {(node, node): fresh for node in lattice.pauses}

    def _items(self, items: ItemIndex, paths: Parses) -> Iterator[Parses]:
        for item in items.with_pauses:
            yield self._pieces(item, paths)
        for (start, node), path in paths.items():
            for character in self._lattice.characters_at(node):
                for item in items.by_character.get(character, ()):
                    yield self._pieces(item, {(start, node): path})

    def _free(self, part: FreeText, paths: Parses) -> Iterator[Parses]:
        lattice = self._lattice
        for (start, node), path in paths.items():
            for stop in range(node + 1, min(node + _LONGEST_FREE_SLOT, lattice.end) + 1):
                ends_a_word = lattice.node_at(stop - 1) == stop - 1
                if ends_a_word and not any(map(lattice.is_inside_a_word, (node, stop))):
                    longer = path.plus([FreeSlot(part, node, stop)], FREE_COST * (stop - node))
                    yield {(start, lattice.node_at(stop)): longer}

    def _list(self, repeat: Repeat, paths: Parses) -> Iterator[Parses]:
        if repeat.least == 0:
            yield paths
        paths = self._parts(repeat.parts, paths)
        if repeat.least <= 1:
            yield paths
        for count in range(2, repeat.most + 1):
            if count >= repeat.least:
                yield self._parts(repeat.parts, self._pieces(repeat.before_last, paths))
            if not (paths := self._parts(repeat.parts, self._pieces(repeat.between, paths))):
                break

    def _finish(self, paths: Parses, *, is_long: bool) -> None:
        for (start, node), path in paths.items():
            is_sure = path.has_words or (path.opens_sentence and is_long)
            if is_sure and start != node and node in self._lattice.pauses:
                _keep(self.matches, (start, node), path)


def _best(each: Iterable[Parses]) -> Parses:
    best: Parses = {}
    for paths in each:
        for span, path in paths.items():
            _keep(best, span, path)
    return best


def _keep(paths: Parses, span: tuple[int, int], path: Parse) -> None:
    if span not in paths or path.cost < paths[span].cost:
        paths[span] = path
