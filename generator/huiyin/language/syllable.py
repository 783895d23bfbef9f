"""The tonal syllable.

`Syllable` and the types built on it are named tuples for speed: they are the keys of the caches
that speaking a frame uses, and tuples are hashed in C.
"""

from typing import NamedTuple


class Syllable(NamedTuple):
    """A syllable as Pinyin or Jyutping spells it. `str()` gives the spelling back: `qi1`."""

    onset: str
    rime: str
    tone: int
    onset_class: int
    """The context code that this syllable gives the unit on its left."""
    coda_class: int
    """The context code that this syllable gives the unit on its right."""

    def __str__(self) -> str:
        return f"{self.onset}{self.rime}{self.tone}"

    @property
    def is_checked(self) -> bool:
        """Whether the syllable ends in -p, -t or -k (入声)."""
        return self.rime[-1] in "ptk"

    @property
    def has_erhua(self) -> bool:
        return self.rime.endswith("r") and (self.rime != "er" or bool(self.onset))

    def with_tone(self, tone: int) -> "Syllable":
        return self._replace(tone=tone)


def classes(members: dict[int, str]) -> dict[str, int]:
    """Map each spelling to its class, given each class's spellings separated by spaces."""
    return {spelling: code for code, listed in members.items() for spelling in listed.split()}
