"""The interface to a dialect's pronunciation dictionaries, which are loaded on first use."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator
from functools import cache

from huiyin.language.characters import word_class


class Dictionary(ABC):
    """A source of pronunciations, spelled in citation tones.

    Where a method takes `text` and `words`, `words` are the spans of the words in `text`.
    """

    @abstractmethod
    def look_up(self, text: str, words: list[range]) -> list[str]:
        """Return the spelling of each character, or "" for a character that has none."""

    @abstractmethod
    def in_context(self, text: str, words: list[range]) -> list[str]:
        """Return the spellings of `look_up`, as a model of polyphones in sentences corrects them.

        Fixed text is not read this way, since recorded scripts depend on its syllables.
        """

    @abstractmethod
    def opinions(self, text: str, words: list[range]) -> dict[str, list[list[str]]]:
        """Map each source's name to the spellings that it accepts for each character.

        The source that is most often right in a disagreement comes first.
        """

    @abstractmethod
    def characters(self) -> Iterator[tuple[str, list[str]]]:
        """Yield each character with all its spellings, the usual one first."""

    @abstractmethod
    def readings(self, character: str) -> list[str]:
        """Return all the spellings of a character, whether it is simplified or traditional."""

    @abstractmethod
    def in_usual_script(self, text: str) -> str:
        """Return text in the characters, simplified or traditional, that the dialect prefers."""

    def respelled(self, text: str) -> str:
        """Return text with the character that the dictionary has for each regional spelling.

        Every character keeps its index.
        """
        return text

    def parts_of_speech(self, words: list[str]) -> list[str]:
        """Return the part of speech of each simplified word, as `word_class` names them."""
        return [word_class[word,] for word in words]

    @staticmethod
    @cache
    def word_counts() -> Counter[str]:
        """Count each simplified character's uses in words, as a measure of how common it is.

        The words come from pypinyin, which is the only one of the dictionaries that lists its
        words.
        """
        from pypinyin.constants import PHRASES_DICT

        return Counter("".join(PHRASES_DICT))

    def words(self) -> Iterator[tuple[str, str]]:
        """Yield words with their spellings, if words have syllables that no lone character has."""
        return iter(())
