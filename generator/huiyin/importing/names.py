"""Reading a file's name, to tell which prompt it holds and which take of that prompt it is."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from pathlib import PurePosixPath
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.characters import HAN, simplified
from huiyin.language.prompt import Prompt
from huiyin.language.utterance import utter
from huiyin.text.free_text import read_free_text

_TAKE = re.compile(
    r"(?:[-_ .]*(?:(?<![a-z])(?:re)?take|(?<![a-z])(?:tk?|v|ver)|第)[-_ ]?(?P<named>\d{1,3})[遍次]?"
    r"|(?<=.) ?\((?P<copy>\d{1,3})\))$"
)
"""Matches the end of a name such as `p1_take2`, `p1 v2` or `p1 (2)`."""
_LATER = re.compile(
    r"(?<![a-z])(final|ok|good|best|new|fix(ed)?|redo|(retake|pickup)s?)(?![a-z])|[重补]录|最终"
)
_EARLIER = re.compile(r"(?<![a-z])(ng|bad|old)(?![a-z])|废|旧版")
_WORD = re.compile(r"[^\W_]+")
_ROW = re.compile(r"^\d+(?=[a-z]?(?![a-z\d]))|(?<![a-z\d])\d+(?=\D*$)(?![a-z])|(?<=[a-z])\d+$")
"""Matches the row number in a name's words: `12`, `12b`, `12 2`, `第12句`, `rec 12` or `rec012`."""
_MIN_CHARACTERS = 4
"""A name that is only the start of a prompt's text must have at least this many characters."""


class Hint(NamedTuple):
    """The prompts that a name may stand for."""

    prompts: frozenset[Prompt] = frozenset()
    is_explicit: bool = False
    """Whether the name has an id or a text. A bare number may be only a recorder's counter."""


def folded(name: str) -> str:
    """Return a name in one case, width, script and Unicode form, for comparing."""
    readable = name.encode(errors="replace").decode()
    return simplified(unicodedata.normalize("NFKC", readable)).casefold()


def without_take(stem: str) -> tuple[str, int]:
    """Split a folded name into its stem and its take's number, which is 0 if it has none.

    >>> without_take("p1_take2"), without_take("p1 (3)"), without_take("p1")
    (('p1', 2), ('p1', 3), ('p1', 0))
    """
    if (found := _TAKE.search(stem)) and found.start():
        return stem[: found.start()], int(found["named"] or found["copy"])
    return stem, 0


def standing_of(path: PurePosixPath) -> int:
    """Return 1 for a path that is marked as a retake or as final, -1 for a bad take, or else 0."""
    name = folded(str(path.with_suffix("")))
    return bool(_LATER.search(name)) - bool(_EARLIER.search(name))


def order_of(path: PurePosixPath) -> tuple[object, ...]:
    """Return a key that sorts 2 before 10, and a take before its retakes."""
    stem, take = without_take(folded(path.stem))
    names = [re.split(r"(\d+)", name) for name in (*map(folded, path.parent.parts), stem)]
    keys = [[part.zfill(20) if n % 2 else part for n, part in enumerate(name)] for name in names]
    return keys[:-1], keys[-1], take


class ScriptNames:
    """The names by which people refer to a script's prompts: id, text and row number."""

    def __init__(self, prompts: Sequence[Prompt], dialect: Dialect) -> None:
        self._dialect = dialect
        self._ids = {_words(prompt.id): prompt for prompt in prompts}
        self._rows = {_words(str(row)): prompt for row, prompt in enumerate(prompts, start=1)}
        self._texts = {prompt: "".join(_words(prompt.text)) for prompt in prompts}

    def of_file(self, path: PurePosixPath) -> Hint:
        """Return the prompts that a file's name stands for, or else those of its folder's name."""
        stem = folded(path.stem)
        hints = [self.of(name) for name in (stem, without_take(stem)[0], path.parent.name)]
        if explicit := next((hint for hint in hints if hint.is_explicit), None):
            return explicit
        return hints[2] if re.fullmatch(r"take\W?\d+", stem) else hints[1]

    def of(self, name: str) -> Hint:
        """Return the prompts that a name stands for. Ids are tried, then texts, then numbers."""
        words = _words(name)
        runs = (
            words[a : a + n] for n in range(len(words), 0, -1) for a in range(len(words) - n + 1)
        )
        # An id that is only a number must be the whole name, since 12_2 doesn't mean the id 2.
        ids = (run for run in runs if run == words or not "".join(run).isdecimal())
        if prompt := next(filter(None, map(self._ids.get, ids)), None):
            return Hint(frozenset({prompt}), is_explicit=True)
        if HAN.search(name) and (prompts := self._with_text(name)):
            return Hint(prompts, is_explicit=True)
        found = _ROW.search(" ".join(words))
        number = _words(found[0] if found else "")
        prompt = self._ids.get(number) or self._rows.get(number)
        return Hint(frozenset({prompt} if prompt else ()))

    def _with_text(self, name: str) -> frozenset[Prompt]:
        """Return the prompts whose text equals a name or, if there are none, starts with it."""
        forms = [name, re.sub(r"^\d+[\W_]*", "", name)]
        for form in dict.fromkeys(forms):
            with suppress(HuiyinError):  # The name may have digits where the script has words.
                spoken = _read_aloud(form, self._dialect) if re.search(r"\d", form) else form
                forms.append(spoken)
        names = {"".join(_words(form)) for form in forms}
        starts = tuple(each for each in names if len(each) >= _MIN_CHARACTERS)
        equal = frozenset(p for p, text in self._texts.items() if text in names)
        return equal or frozenset(p for p, text in self._texts.items() if text.startswith(starts))


def _read_aloud(text: str, dialect: Dialect) -> str:
    """Return a text with its values in words."""
    return utter(read_free_text(text, dialect), dialect).text


def _words(name: str) -> tuple[str, ...]:
    """Return a name's folded words. A number loses its leading zeros."""
    words = _WORD.findall(folded(name))
    return tuple(word.lstrip("0") or "0" if word.isdecimal() else word for word in words)
