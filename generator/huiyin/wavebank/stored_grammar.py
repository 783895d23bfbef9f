"""A compiled grammar as JSON, so that a wavebank can speak without the XML or a dictionary."""

from base64 import b64decode, b64encode
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypeVar

from huiyin.grammar.parts import (
    Fix,
    FreeText,
    Hints,
    If,
    Nested,
    Option,
    Part,
    Parts,
    Pieces,
    Repeat,
    Spoken,
    Value,
    Variants,
)
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect
from huiyin.language.words import ForeignPhrase, Gap, Grain, Pause, Phrase, Piece, Role, Word
from huiyin.text.break_model import BreakModel, BreakTree
from huiyin.values.decimals import parse_decimal

Json = dict[str, Any]
T = TypeVar("T")
_LONGEST_PAUSE_SECONDS = 60


def typed(value: object, expected: type[T]) -> T:
    """Return a stored value, or raise `TypeError` if it has another type.

    A malformed table must fail when it is loaded, and not in the middle of a reply.
    """
    if not isinstance(value, expected):
        raise TypeError
    return value


def grammar_to_json(grammar: CompiledGrammar) -> Json:
    fixed = (piece for part in grammar.parts() if isinstance(part, Fix) for piece in part.pieces)
    sounds = dict.fromkeys(each.sound for each in fixed if isinstance(each, Pause) and each.sound)
    return {
        "name": grammar.name,
        "lists": {
            name: {value: _pieces_to_json(pieces) for value, pieces in items.items()}
            for name, items in grammar.lists().items()
        },
        "rules": {name: _parts_to_json(parts) for name, parts in grammar.rules.items()},
        "breaks": grammar.breaks,
        "sounds": {_name_of(sound): b64encode(sound).decode() for sound in sounds},
    }


def grammar_from_json(stored: Json, dialect: Dialect) -> CompiledGrammar:
    breaks = BreakModel(*map(_break_tree, stored["breaks"])) if stored.get("breaks") else None
    sounds = {name: b64decode(text) for name, text in stored.get("sounds", {}).items()}

    def pieces(entries: list[Json]) -> Pieces:
        return tuple(_piece(entry, dialect, sounds) for entry in entries)

    lists = {
        name: {value: pieces(entries) for value, entries in items.items()}
        for name, items in stored["lists"].items()
    }

    def parts(entries: list[Json]) -> Parts:
        return tuple(map(part, entries))

    def part(entry: Json) -> Part:
        hints = Hints.among(_string_map(entry.get("hints", {})))
        match entry["kind"], typed(entry.get("slot", ""), str):
            case "fix", _:
                return Fix(pieces(entry["pieces"]), typed(entry.get("written", ""), str))
            case "option", slot:
                return Option(slot, entry["list"], lists[entry["list"]], hints)
            case "text" | "name" as kind, slot:
                return FreeText(slot, _string_map(entry["lexicon"]), dialect, breaks, kind, hints)
            case "tmpt", slot:
                return Nested(slot, entry["name"], parts(entry["parts"]), hints)
            case "if", slot:
                branches = parts(entry["parts"]), parts(entry["else"])
                above, below = (_bound(entry.get(key)) for key in ("above", "below"))
                measure = typed(part(entry["measure"]), Value) if "measure" in entry else None
                return If(slot, tuple(entry["is"]), *branches, above, below, measure)
            case "variants", slot if entry["wordings"]:
                return Variants(slot, tuple(map(parts, entry["wordings"])))
            case "repeat", slot:
                between, last = (pieces(entry[key]) for key in ("between", "before-last"))
                least, most = (typed(entry[key], int) for key in ("min", "max"))
                return Repeat(slot, least, most, parts(entry["parts"]), between, last)
            case kind, slot:
                value = Value(slot, kind, _string_map(entry["attributes"]), dialect, hints)
                _ = value.verbaliser  # Building the verbaliser validates the attributes.
                return value

    rules = {name: parts(entries) for name, entries in stored["rules"].items()}
    return CompiledGrammar(stored["name"], dialect, rules, breaks, is_stored=True)


def _name_of(sound: bytes) -> str:
    from hashlib import sha256  # It loads OpenSSL, which a bank with no sound doesn't need.

    return sha256(sound).hexdigest()[:16]


def _bound(stored: str | None) -> Decimal | None:
    return None if stored is None else parse_decimal(typed(stored, str))


def _string_map(stored: Json) -> dict[str, str]:
    return {name: typed(text, str) for name, text in stored.items()}


def _break_tree(stored: list[Any]) -> BreakTree:
    nodes, memory = stored
    return BreakTree(tuple(tuple(n) if isinstance(n, list) else float(n) for n in nodes), memory)


def _parts_to_json(parts: Parts) -> list[Json]:
    def hints(part: Part) -> Json:
        given = part.hints.attributes if isinstance(part, Spoken | Nested) else {}
        return {"hints": given} if given else {}

    return [_part_to_json(part) | hints(part) for part in parts]


def _part_to_json(part: Part) -> Json:
    match part:
        case Fix(pieces, written):
            own_words = {"written": written} if written else {}
            return {"kind": "fix", "pieces": _pieces_to_json(pieces), **own_words}
        case Option(slot, list_name):
            return {"kind": "option", "slot": slot, "list": list_name}
        case Value(slot, kind, attributes):
            return {"kind": kind, "slot": slot, "attributes": dict(attributes)}
        case FreeText(slot, words):
            return {"kind": part.kind, "slot": slot, "lexicon": dict(words)}
        case Nested(slot, name, parts):
            return {"kind": "tmpt", "slot": slot, "name": name, "parts": _parts_to_json(parts)}
        case If(slot, values, parts, otherwise, above, below, measure):
            entry: Json = {"kind": "if", "slot": slot, "is": values}
            entry |= {"parts": _parts_to_json(parts), "else": _parts_to_json(otherwise)}
            bounds = {"above": above, "below": below}
            entry |= {key: f"{bound:f}" for key, bound in bounds.items() if bound is not None}
            return entry | ({"measure": _part_to_json(measure)} if measure else {})
        case Variants(slot, branches):
            return {
                "kind": "variants",
                "slot": slot,
                "wordings": list(map(_parts_to_json, branches)),
            }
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
            pause: Json = {"text": piece.text, "pause": "long" if piece.is_long else "short"}
            pause |= {"seconds": piece.seconds} if piece.seconds else {}
            pause |= {"foreign": piece.foreign} if piece.foreign else {}
            return pause | ({"sound": _name_of(piece.sound)} if piece.sound else {})
        grain = {} if piece.grain is Grain.WHOLE else {"grain": piece.grain.name.lower()}
        words, tags = (
            list(map(_word_to_text, piece.words)),
            [(w.part_of_speech, w.gap) for w in piece.words],
        )
        spelled = {"spelled": piece.spelled} if piece.spelled else {}
        return {"text": piece.text, "words": words, "tags": tags, **grain, **spelled}

    return list(map(entry, pieces))


def _piece(entry: Json, dialect: Dialect, sounds: Mapping[str, bytes]) -> Piece:
    text = typed(entry["text"], str)
    if "pause" in entry:
        if not 0 <= entry.get("seconds", 0) <= _LONGEST_PAUSE_SECONDS:
            raise ValueError
        sound = sounds[entry["sound"]] if "sound" in entry else b""
        foreign = foreign_from_json(entry["foreign"]) if "foreign" in entry else None
        return Pause(text, entry["pause"] == "long", entry.get("seconds"), sound, None, foreign)
    tags = entry.get("tags") or [("", Gap.NONE)] * len(entry["words"])
    words = tuple(
        _word(word, dialect)._replace(part_of_speech=typed(part_of_speech, str), gap=Gap(gap))
        for word, (part_of_speech, gap) in zip(entry["words"], tags, strict=True)
    )
    if not words or not all(word.syllables for word in words):
        raise ValueError
    spelled = tuple(typed(word, str) for word in entry.get("spelled", ()))
    return Phrase(text, words, Grain[entry.get("grain", "whole").upper()], spelled)


def foreign_from_json(stored: list[str]) -> ForeignPhrase:
    return ForeignPhrase(*(typed(each, str) for each in stored))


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
