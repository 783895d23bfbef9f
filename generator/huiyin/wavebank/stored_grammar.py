"""A compiled grammar as JSON, so that a wavebank speaks with no XML and no dictionary."""

from typing import Any

from huiyin.grammar.rules import CompiledGrammar, Fix, Option, Part, Pieces, Value
from huiyin.language import Dialect
from huiyin.language.words import Pause, Phrase, Piece, Role, Word

Json = dict[str, Any]


def grammar_to_json(grammar: CompiledGrammar) -> Json:
    lists = {
        part.list_name: part.items
        for parts in grammar.rules.values()
        for part in parts
        if isinstance(part, Option)
    }
    return {
        "name": grammar.name,
        "lists": {
            name: {value: _pieces_to_json(pieces) for value, pieces in items.items()}
            for name, items in lists.items()
        },
        "rules": {name: list(map(_part_to_json, parts)) for name, parts in grammar.rules.items()},
    }


def grammar_from_json(stored: Json, dialect: Dialect) -> CompiledGrammar:
    lists = {
        name: {value: _pieces(pieces, dialect) for value, pieces in items.items()}
        for name, items in stored["lists"].items()
    }

    def part(entry: Json) -> Part:
        match entry["kind"]:
            case "fix":
                return Fix(_pieces(entry["pieces"], dialect))
            case "option":
                return Option(entry["slot"], entry["list"], lists[entry["list"]])
            case kind:
                return Value(entry["slot"], kind, entry["attributes"], dialect)

    rules = {name: tuple(map(part, parts)) for name, parts in stored["rules"].items()}
    return CompiledGrammar(stored["name"], dialect, rules)


def _part_to_json(part: Part) -> Json:
    match part:
        case Fix():
            return {"kind": "fix", "pieces": _pieces_to_json(part.pieces)}
        case Option():
            return {"kind": "option", "slot": part.slot, "list": part.list_name}
        case Value():
            return {"kind": part.kind, "slot": part.slot, "attributes": dict(part.attributes)}


def _pieces_to_json(pieces: Pieces) -> list[Json]:
    return [
        {"text": piece.text, "pause": "long" if piece.is_long else "short"}
        if isinstance(piece, Pause)
        else {"text": piece.text, "words": list(map(_word_to_text, piece.words))}
        for piece in pieces
    ]


def _pieces(stored: list[Json], dialect: Dialect) -> Pieces:
    def piece(entry: Json) -> Piece:
        if "pause" in entry:
            return Pause(entry["text"], is_long=entry["pause"] == "long")
        return Phrase(entry["text"], tuple(_word(word, dialect) for word in entry["words"]))

    return tuple(map(piece, stored))


def _word_to_text(word: Word) -> str:
    """Write a word such as 一些 as `yi1/quantity xie1`."""
    return " ".join(
        str(syllable) if role is Role.PLAIN else f"{syllable}/{role.name.lower()}"
        for syllable, role in zip(word.syllables, word.roles, strict=True)
    )


def _word(text: str, dialect: Dialect) -> Word:
    parts = [item.partition("/") for item in text.split()]
    return Word(
        tuple(dialect.syllable(spelling) for spelling, _, _ in parts),
        tuple(Role[role.upper() or "PLAIN"] for _, _, role in parts),
    )
