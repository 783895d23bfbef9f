"""Several voices, each found by its name and a language."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

from huiyin.errors import HuiyinError, quoted, suggest
from huiyin.language import dialect_named
from huiyin.synthesis.loading import dialects_of, load_pipeline, name_of
from huiyin.synthesis.pipeline import Pipeline


class NoSuchVoiceError(HuiyinError):
    pass


class Catalogue:
    """A voice's full name is such as `forex-yue`. `forex` will do if the language is known."""

    def __init__(self, voices: Mapping[str, Pipeline]) -> None:
        self._voices = voices

    @classmethod
    def open(
        cls, voices: Sequence[str], lang: str | None, fallbacks: Sequence[str], **how: Any
    ) -> Self:
        """Open each voice in `lang`, or else in all its dialects, with that dialect's fallback."""
        lenders = {dialect: bank for bank in fallbacks for dialect in dialects_of(bank)}
        opened: dict[str, Pipeline] = {}
        for voice in voices:
            for dialect in [dialect_named(lang)] if lang else dialects_of(voice):
                if (name := f"{name_of(voice)}-{dialect.code}") in opened:
                    raise HuiyinError(f'two voices would be called "{name}". Rename one file.')
                fallback = lenders.get(dialect)
                opened[name] = load_pipeline(voice, lang=dialect.code, fallback=fallback, **how)
        used = {lenders.get(pipeline.bank.grammar.dialect) for pipeline in opened.values()}
        if unused := [bank for bank in fallbacks if bank not in used]:
            raise HuiyinError(f"{unused[0]}: no voice of its dialect is left to use this fallback.")
        return cls(opened)

    def __iter__(self) -> Iterator[tuple[str, Pipeline]]:
        return iter(self._voices.items())

    def find(self, name: str | None, lang: str | None = None) -> tuple[str, Pipeline]:
        """Return a voice and its full name. With no name, it is the first that speaks `lang`."""
        named = [each for each in self if name in (None, each[0], each[0].rpartition("-")[0])]
        if not named:
            known = suggest(str(name), self._voices)
            raise NoSuchVoiceError(f"there is no voice {quoted(name)}. {known}")
        if lang:
            dialect = dialect_named(lang)
            if not (named := [each for each in named if each[1].bank.grammar.dialect is dialect]):
                which = f"voice {quoted(name)} doesn't speak" if name else "no voice speaks"
                raise NoSuchVoiceError(f"{which} {dialect.name}.")
        if name and len(named) > 1:
            names = " or ".join(full_name for full_name, _ in named)
            raise HuiyinError(f"voice {quoted(name)} needs a language: give one, or name {names}.")
        return named[0]
