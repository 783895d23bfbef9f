"""What Huiyin asks of a dialect's dictionaries. They load on first use."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator

from huiyin.language.characters import word_class


class Dictionary(ABC):
    """Spellings are in citation tones. `words` are the spans of the words in `text`."""

    @abstractmethod
    def look_up(self, text: str, words: list[range]) -> list[str]:
        """Return the spelling of each character, or ""."""

    @abstractmethod
    def opinions(self, text: str, words: list[range]) -> dict[str, list[list[str]]]:
        """Return the spellings that each source accepts for each character, by its name."""

    @abstractmethod
    def characters(self) -> Iterator[tuple[str, list[str]]]:
        """Yield each character with all its spellings, the usual one first."""

    @abstractmethod
    def in_usual_script(self, text: str) -> str:
        """Return text in the script that the dialect's speakers mostly read."""

    def parts_of_speech(self, words: list[str]) -> list[str]:
        """Return the part of speech of each simplified word, as `word_class` names them."""
        return list(map(word_class, words))

    def word_counts(self) -> Counter[str]:
        """Return how many words each simplified character is in, which tells how common it is.

        The words are those of pypinyin, the only one of the dictionaries that lists its words.
        """
        from pypinyin.constants import PHRASES_DICT

        return Counter("".join(PHRASES_DICT))

    def words(self) -> Iterator[tuple[str, str]]:
        """Yield words with their spellings, if they show some that no character has alone."""
        return iter(())
