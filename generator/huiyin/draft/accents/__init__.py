"""How the draft voice is told to pronounce each dialect: its IPA and its pitch targets."""

from huiyin.draft.accents.accent import Accent
from huiyin.draft.accents.cantonese import CANTONESE_ACCENT
from huiyin.draft.accents.mandarin import MANDARIN_ACCENT
from huiyin.language import Dialect

_BY_CODE = {"cmn": MANDARIN_ACCENT, "yue": CANTONESE_ACCENT}


def accent_of(dialect: Dialect) -> Accent:
    return _BY_CODE[dialect.code]
