"""Messages in the reader's language, by gettext. `locales/zh-Hans.po` has the Chinese.

A message is marked where it is written, as a literal with named placeholders for `str.format`:

>>> with in_language("zh-Hans"):
...     tr("prompt {id} is not recorded yet.", id="{7}")
'句子 {7} 还没有录音。'

`tr` translates at once, so it is for text that is about to be shown. Constants, caches, files and
the code that speaks each reply use `tr_later`. After a change, run `make messages`.
"""

import gettext
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple

ENGLISH, SIMPLIFIED, TRADITIONAL = "en", "zh-Hans", "zh-Hant"
LOCALES = Path(__file__).with_name("locales")
"""Each script is a gettext domain of the language `zh`, so all its regions share one file."""

reader_language = ContextVar("reader_language", default=ENGLISH)
is_in_page = ContextVar("is_in_page", default=False)
"""Whether the reader is in a browser. A sentence that names a flag or a command is left out."""
_SENTENCE_START = re.compile(r"(?<=\.)(?= )|(?<=。)")
_OF_THE_TERMINAL = re.compile(r"--[a-z]|huiyin [a-z]")


def tr(english: str, /, **values: object) -> str:
    """Return a message in the reader's language, with its values filled in."""
    return _for_reader(_translations(reader_language.get()).gettext(english)).format(**values)


def tr_n(singular: str, plural: str, count: int, /, **values: object) -> str:
    """Like `tr`, for a message whose wording depends on a number, which is its `{count}`."""
    template = _translations(reader_language.get()).ngettext(singular, plural, count)
    return _for_reader(template).format(count=count, **values)


def _for_reader(template: str) -> str:
    if not is_in_page.get():
        return template
    sentences = _SENTENCE_START.split(template)
    return "".join(each for each in sentences if not _OF_THE_TERMINAL.search(each))


class Message(NamedTuple):
    """A message that is not translated yet. `str` gives it in the reader's language."""

    english: str
    values: tuple[tuple[str, object], ...]

    def __str__(self) -> str:
        return tr(self.english, **dict(self.values))

    def in_english(self) -> str:
        """Return the text for a file, which must not depend on who wrote it."""
        with in_language(ENGLISH):
            return str(self)


def tr_later(english: str, /, **values: object) -> Message:
    """Like `tr`, for a message that is kept, as in a constant or a cache, or is seldom shown."""
    return Message(english, tuple(values.items()))


def joined(sentences: Iterable[Message]) -> Message | None:
    """Return the sentences as one message, or `None` if there are none."""
    values = tuple((f"s{at}", each) for at, each in enumerate(sentences))
    return Message(" ".join(f"{{{name}}}" for name, _ in values), values) if values else None


@contextmanager
def in_language(language: str | None) -> Iterator[None]:
    """Set the reader's language for the work inside. An unknown one stands for English."""
    token = reader_language.set(language if language in (SIMPLIFIED, TRADITIONAL) else ENGLISH)
    try:
        yield
    finally:
        reader_language.reset(token)


def language_of_locale() -> str:
    """Return the language that the environment asks for."""
    settings = map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    return language_for(next(filter(None, settings), ""))


def language_for(locales: str) -> str:
    """Return the language for a locale, or for the first known one in a list such as fr:zh_TW."""
    for locale in locales.split(":"):
        match re.split("[-_.@]", locale.lower()):
            case ["zh", "tw" | "hk" | "mo" | "hant", *_]:
                return TRADITIONAL
            case ["zh", *_]:
                return SIMPLIFIED
            case ["en" | "c" | "posix", *_]:
                break
    return ENGLISH


@cache
def _translations(language: str) -> gettext.NullTranslations:
    if language == ENGLISH:
        return gettext.NullTranslations()
    return gettext.translation(language, LOCALES, ["zh"])
