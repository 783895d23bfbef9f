"""Test tables of free text, and functions that return the words and syllables said for a text."""

import pytest

from huiyin.language import MANDARIN
from huiyin.language.utterance import utter
from huiyin.text.free_text import read_free_text
from tests.builders import joined


def cases(table):
    """Parametrise over `text → expected` pairs, with bars or line breaks between them."""
    pairs = [case.split("→") for line in table.strip().splitlines() for case in line.split("|")]
    return pytest.mark.parametrize(("text", "expected"), [(a.strip(), b.strip()) for a, b in pairs])


def said(text, dialect=MANDARIN, lexicon=None):
    return utter(read_free_text(text, dialect, lexicon), dialect).text


def sounds(text, dialect=MANDARIN, lexicon=None):
    return joined(utter(read_free_text(text, dialect, lexicon), dialect).syllables)
