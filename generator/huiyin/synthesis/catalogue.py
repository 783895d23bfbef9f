"""The set of voices that a server offers, looked up by name and language."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

from huiyin.errors import HuiyinError, quoted, suggest
from huiyin.language import Dialect, dialect_named
from huiyin.synthesis.loading import dialects_of, load_pipeline, name_of
from huiyin.synthesis.pipeline import Pipeline


class NoSuchVoiceError(HuiyinError):
    """No voice of the catalogue has the name, or speaks the language, that was asked for."""


class Catalogue:
    """Loaded voices by their full names, such as `forex-yue`.

    The short name, `forex`, is enough if a language is given too, or only one voice has that name.
    """

    def __init__(self, voices: Mapping[str, Pipeline]) -> None:
        self._voices = voices

    @classmethod
    def open(
        cls, voices: Sequence[str], lang: str | None, fallbacks: Sequence[str], **options: Any
    ) -> Self:
        """Open each voice in `lang` or, if that is None, in all its dialects.

        Each voice gets the bank in `fallbacks` that speaks its dialect. `options` are the other
        arguments of `load_voice`.
        """
        fallback_for = {dialect: bank for bank in fallbacks for dialect in dialects_of(bank)}
        opened: dict[str, Pipeline] = {}
        for voice in voices:
            for dialect in [dialect_named(lang)] if lang else dialects_of(voice):
                if (name := f"{name_of(voice)}-{dialect.code}") in opened:
                    raise HuiyinError(f'two voices would be called "{name}". Rename one file.')
                fallback = fallback_for.get(dialect)
                opened[name] = load_pipeline(voice, lang=dialect.code, fallback=fallback, **options)
        used = {fallback_for.get(pipeline.bank.grammar.dialect) for pipeline in opened.values()}
        if unused := [bank for bank in fallbacks if bank not in used]:
            raise HuiyinError(
                f"{unused[0]}: no voice would use this fallback. "
                "Give at most one fallback for each dialect that the voices speak."
            )
        return cls(opened)

    def __iter__(self) -> Iterator[tuple[str, Pipeline]]:
        return iter(self._voices.items())

    def find(self, name: str | None, lang: str | None = None) -> tuple[str, Pipeline]:
        """Return a voice's full name and the voice.

        If `name` is None, it is the first voice that speaks `lang`, or simply the first.
        """
        named = [
            (full_name, voice)
            for full_name, voice in self
            if name in (None, full_name, full_name.rpartition("-")[0])
        ]
        if not named:
            known = suggest(str(name), self._voices)
            raise NoSuchVoiceError(f"there is no voice {quoted(name)}. {known}")
        if lang:
            dialect = dialect_named(lang)
            named = [
                (full_name, voice)
                for full_name, voice in named
                if voice.bank.grammar.dialect is dialect
            ]
            if not named:
                which = f"voice {quoted(name)} doesn't speak" if name else "no voice speaks"
                raise NoSuchVoiceError(f"{which} {dialect.name}.")
        if name and len(named) > 1:
            names = " or ".join(full_name for full_name, _ in named)
            raise HuiyinError(f"voice {quoted(name)} needs a language: give one, or name {names}.")
        return named[0]

    def counterpart(self, name: str, dialect: Dialect) -> str | None:
        """Return the voice in a dialect that has the same short name, or else the first in it."""
        names = [full_name for full_name, voice in self if voice.bank.grammar.dialect is dialect]
        namesake = f"{name.rpartition('-')[0]}-{dialect.code}"
        return namesake if namesake in names else next(iter(names), None)
