"""A compiled grammar as JSON, so that a wavebank can speak without the XML or a dictionary."""

from typing import Any, TypeVar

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
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect
from huiyin.language.words import Gap, Grain, Pause, Phrase, Piece, Role, Word
from huiyin.text.break_model import BreakModel, BreakTree

Json = dict[str, Any]
T = TypeVar("T")


def typed(value: object, expected: type[T]) -> T:
    """Return a stored value, or raise `TypeError` if it has another type.

    A malformed table must fail when it is loaded, and not in the middle of a reply.
    """
    if not isinstance(value, expected):
        raise TypeError
    return value


def grammar_to_json(grammar: CompiledGrammar) -> Json:
    return {
        "name": grammar.name,
        "lists": {
            name: {value: _pieces_to_json(pieces) for value, pieces in items.items()}
            for name, items in grammar.lists().items()
        },
        "rules": {name: _parts_to_json(parts) for name, parts in grammar.rules.items()},
        "breaks": grammar.breaks,
    }


def grammar_from_json(stored: Json, dialect: Dialect) -> CompiledGrammar:
    breaks = BreakModel(*map(_break_tree, stored["breaks"])) if stored.get("breaks") else None
    lists = {
        name: {value: _pieces(pieces, dialect) for value, pieces in items.items()}
        for name, items in stored["lists"].items()
    }

    def parts(entries: list[Json]) -> Parts:
        return tuple(map(part, entries))

    def part(entry: Json) -> Part:
        match entry["kind"], typed(entry.get("slot", ""), str):
            case "fix", _:
                return Fix(_pieces(entry["pieces"], dialect))
            case "option", slot:
                return Option(slot, entry["list"], lists[entry["list"]])
            case "text", slot:
                return FreeText(slot, _string_map(entry["lexicon"]), dialect, breaks)
            case "tmpt", slot:
                return Nested(slot, entry["name"], parts(entry["parts"]))
            case "if", slot:
                return If(slot, tuple(entry["is"]), parts(entry["parts"]), parts(entry["else"]))
            case "repeat", slot:
                between, last = (_pieces(entry[key], dialect) for key in ("between", "before-last"))
                least, most = (typed(entry[key], int) for key in ("min", "max"))
                return Repeat(slot, least, most, parts(entry["parts"]), between, last)
            case kind, slot:
                value = Value(slot, kind, _string_map(entry["attributes"]), dialect)
                _ = value.verbaliser  # Building the verbaliser validates the attributes.
                return value

    rules = {name: parts(entries) for name, entries in stored["rules"].items()}
    return CompiledGrammar(stored["name"], dialect, rules, breaks)


def _string_map(stored: Json) -> dict[str, str]:
    return {name: typed(text, str) for name, text in stored.items()}


def _break_tree(stored: list[Any]) -> BreakTree:
    nodes, memory = stored
    return BreakTree(tuple(tuple(n) if isinstance(n, list) else float(n) for n in nodes), memory)


def _parts_to_json(parts: Parts) -> list[Json]:
    return list(map(_part_to_json, parts))


def _part_to_json(part: Part) -> Json:
    match part:
        case Fix(pieces):
            return {"kind": "fix", "pieces": _pieces_to_json(pieces)}
        case Option(slot, list_name):
            return {"kind": "option", "slot": slot, "list": list_name}
        case Value(slot, kind, attributes):
            return {"kind": kind, "slot": slot, "attributes": dict(attributes)}
        case FreeText(slot, words):
            return {"kind": "text", "slot": slot, "lexicon": dict(words)}
        case Nested(slot, name, parts):
            return {"kind": "tmpt", "slot": slot, "name": name, "parts": _parts_to_json(parts)}
        case If(slot, values, parts, otherwise):
            branches = {"parts": _parts_to_json(parts), "else": _parts_to_json(otherwise)}
            return {"kind": "if", "slot": slot, "is": values, **branches}
        case Repeat():
            return {
                "kind": "repeat",
                "slot": part.slot,
                "min": part.least,
                "max": part.most,
                "parts": _parts_to_json(part.parts),
                "between": _pieces_to_json(part.between),
                "before-last": _pieces_to_json(part.before_last),
            }


def _pieces_to_json(pieces: Pieces) -> list[Json]:
    def entry(piece: Piece) -> Json:
        if isinstance(piece, Pause):
            return {"text": piece.text, "pause": "long" if piece.is_long else "short"}
        grain = {} if piece.grain is Grain.WHOLE else {"grain": piece.grain.name.lower()}
        words, tags = (
            list(map(_word_to_text, piece.words)),
            [(w.part_of_speech, w.gap) for w in piece.words],
        )
        return {"text": piece.text, "words": words, "tags": tags, **grain}

    return list(map(entry, pieces))


def _pieces(stored: list[Json], dialect: Dialect) -> Pieces:
    def piece(entry: Json) -> Piece:
        if "pause" in entry:
            return Pause(typed(entry["text"], str), is_long=entry["pause"] == "long")
        tags = entry.get("tags") or [("", Gap.NONE)] * len(entry["words"])
        words = tuple(
            _word(text, dialect)._replace(part_of_speech=typed(part_of_speech, str), gap=Gap(gap))
            for text, (part_of_speech, gap) in zip(entry["words"], tags, strict=True)
        )
        if not words or not all(word.syllables for word in words):
            raise ValueError
        return Phrase(typed(entry["text"], str), words, Grain[entry.get("grain", "whole").upper()])

    return tuple(map(piece, stored))


def _word_to_text(word: Word) -> str:
    """Write a word such as 一些 as `yi1/quantity xie1`."""
    return " ".join(
        str(syllable) if role is Role.PLAIN else f"{syllable}/{role.name.lower()}"
        for syllable, role in zip(word.syllables, word.roles, strict=True)
    )


def _word(text: str, dialect: Dialect) -> Word:
    """Read a word in the form that `_word_to_text` writes."""
    parts = [item.partition("/") for item in text.split()]
    return Word(
        tuple(dialect.syllable(spelling) for spelling, _, _ in parts),
        tuple(Role[role.upper() or "PLAIN"] for _, _, role in parts),
    )
