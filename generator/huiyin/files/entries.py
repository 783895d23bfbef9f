"""The entries that a program's file of replies is read into, and the limits on such a file."""

from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.messages import tr

MAX_TEMPLATES, LONGEST_REPLY = 5_000, 500
MAX_CHARACTERS, MAX_ENTRIES = 4_000_000, 100_000
"""The limits of one resource file, which may hold other languages too."""
NO_LOCALE = "und"
"""The locale of a text that is not in its file's, as gettext's original messages are not."""

Conditions = tuple[tuple[str, str], ...]
"""The slots that choose a wording, each with the value that it must have, or "" for any value."""


class ResourceEntry(NamedTuple):
    """A text under a key. Entries with the same key and locale are variants of one reply."""

    line: int
    key: str
    text: str
    locale: str = ""
    """The language tag that the file itself gives it, if any."""
    fault: str = ""
    """Why it can't be a template, or an empty string if it may be one."""
    name: str = ""
    """The name for its rule, if the key is no good as one."""
    conditions: Conditions = ()


def check_count(templates: int) -> None:
    if templates > MAX_TEMPLATES:
        raise HuiyinError.tr("a file can have at most {most:,} templates.", most=MAX_TEMPLATES)


def replaced(entry: ResourceEntry) -> ResourceEntry:
    """Return an entry that its program never uses, since its key is given again."""
    return entry._replace(fault=tr("a later line has the same key."))
