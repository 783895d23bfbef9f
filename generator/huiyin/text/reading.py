"""Reading characters as syllables, and grouping the syllables into phrases and pauses.

A reading comes from the first of these that has one: the grammar's lexicon, the project's lexicon,
the readings of names, the rules for polyphones, and the dictionary.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby

from huiyin.errors import listed, quoted
from huiyin.language.characters import (
    HAN,
    LONG_MARKS,
    SHORT_MARKS,
    SILENT_MARKS,
    simplified,
    straddles,
    usual_form,
    word_of_each_character,
    word_spans,
)
from huiyin.language.dialect import Dialect
from huiyin.language.polyphones import ruled_spellings
from huiyin.language.words import Pause, Phrase, Piece, Reading, Role, Word
from huiyin.messages import tr, tr_n
from huiyin.text.lexicon import Lexicon, project_lexicon
from huiyin.text.surnames import names_in, spellings_in_name

_UNSPOKEN = f"{SHORT_MARKS}{LONG_MARKS}{SILENT_MARKS} "


def pieces_from(found: Iterable[Reading | Piece]) -> list[Piece]:
    """Group readings into phrases and pauses. Pieces that are already in `found` stay separate."""
    pieces: list[Piece] = []
    unspoken = ""
    for piece in _runs(found):
        if isinstance(piece, Pause):
            pieces.append(piece)
        elif piece.words:
            pieces.append(piece._replace(text=unspoken + piece.text))
            unspoken = ""
        elif pieces:  # Silent text, such as a quotation mark after a full stop.
            pieces[-1] = pieces[-1]._replace(text=pieces[-1].text + piece.text)
        else:
            unspoken = piece.text
    return pieces


def _runs(found: Iterable[Reading | Piece]) -> Iterator[Piece]:
    """Yield a phrase or a pause for each run of readings. A phrase of silent text has no words."""
    for is_pause, group in groupby(found, lambda f: f.is_pause if isinstance(f, Reading) else None):
        if is_pause is None:
            yield from (piece for piece in group if not isinstance(piece, Reading))
            continue
        run = [reading for reading in group if isinstance(reading, Reading)]
        written = "".join(reading.text for reading in run).strip()
        if is_pause:
            yield Pause(written, is_long=any(mark in LONG_MARKS for mark in written))
        else:
            yield Phrase(written, tuple(_words(run)))


def _words(run: list[Reading]) -> Iterator[Word]:
    for _, group in groupby(run, lambda reading: reading.word):
        parts = list(group)
        said = [
            (syllable, reading.role, cited)
            for reading in parts
            for syllable, cited in zip(
                reading.syllables, reading.cited or reading.syllables, strict=True
            )
        ]
        if said:
            syllables, roles, citation_forms = zip(*said, strict=True)
            yield Word(
                syllables,
                roles,
                citation_forms * (citation_forms != syllables),
                parts[0].part_of_speech,
                parts[0].gap,
            )


def readings(
    text: str, dialect: Dialect, lexicon: Lexicon, *, is_free: bool = False
) -> Iterator[Reading]:
    """Yield the reading of each character or lexicon entry in `text`.

    Free text (`is_free`) uses the model, every rule for polyphones and every likely name. Fixed
    text uses only the rules that are marked for it, and the names that are certain.
    """
    respelled = dialect.dictionary.respelled(text)
    folded = simplified(respelled)
    words = word_spans(folded)
    word_at = word_of_each_character(words)
    spellings = _looked_up(respelled, words, dialect, is_free=is_free)
    rules = [rule for rule in dialect.context_rules if is_free or rule.in_fixed_text]
    for index, spelling in ruled_spellings(folded, word_at, rules):
        spellings[index] = spelling
    names = [name for name in names_in(folded, word_at, dialect) if is_free or name.is_certain]
    for name in names:
        for index, spelling in spellings_in_name(folded, name.surname, name.given, dialect).items():
            spellings[index] = spelling
    in_names = {index for name in names for index in (*name.surname, *name.given)}
    surnames = {name.surname.start for name in names if not name.given}

    entries = {span.start: (span, syllables) for span, syllables in lexicon.matches(text)}
    user_defined = {index for span, _ in entries.values() for index in span}
    for span, syllables in project_lexicon(dialect).matches(
        respelled, lambda span: user_defined.isdisjoint(span) and not straddles(span, word_at)
    ):
        entries[span.start] = (span, syllables)

    index = 0
    while index < len(text):
        word = word_at[index]
        if index in entries:
            span, syllables = entries[index]
            written = text[span.start : span.stop]
            yield Reading(
                written, syllables, Role.PLAIN, word.start, is_user_defined=index in user_defined
            )
            index = span.stop
        else:
            syllables = () if text[index] in _UNSPOKEN else dialect.syllables(spellings[index])
            role = Role.PLAIN if index in in_names else dialect.role_in_text(folded, index, word)
            is_special = index in surnames and folded[index] in dialect.surnames
            yield Reading(text[index], syllables, role, word.start, is_special_surname=is_special)
            index += 1


def _looked_up(text: str, words: list[range], dialect: Dialect, *, is_free: bool) -> list[str]:
    """Return the dictionary's spellings. A character that it lacks is tried in its usual form."""
    look_up = dialect.dictionary.in_context if is_free else dialect.dictionary.look_up
    spellings = look_up(text, words)
    usual = "".join(
        usual_form(character) if not spelling and HAN.match(character) else character
        for character, spelling in zip(text, spellings, strict=True)
    )
    return spellings if usual == text else look_up(usual, words)


def unread_runs(found: Iterable[Reading]) -> list[str]:
    """Return each run of characters that is neither spoken nor punctuation."""
    return "".join(
        " " if each.syllables or each.text in _UNSPOKEN else each.text for each in found
    ).split()


def no_reading(unread: list[str], text: str | None, dialect: Dialect) -> str:
    """Return the sentence that names what can't be read, and the text that has it if given."""
    named = [
        quoted(run) + (f" (U+{ord(run):04X})" if len(run) == 1 else "")
        for run in dict.fromkeys(unread)
    ]
    what = (
        tr("{unread} in {text}", unread=listed(named), text=quoted(text)) if text else listed(named)
    )
    sentence = tr_n(
        "{what} has no {dialect} reading.",
        "{what} have no {dialect} reading.",
        len(named),
        what=what,
        dialect=dialect.title,
    )
    return sentence.encode(errors="backslashreplace").decode()
