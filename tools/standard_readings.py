"""Write the standard readings of the characters whose first reading in pypinyin is obsolete.

    python -m tools.standard_readings

An obsolete reading is in neither CC-CEDICT nor the dictionary of the 2013 Table of General Standard
Chinese Characters. Interjections and particles are left alone, as their sounds vary. The table
spares the runtime those two dictionaries, which take 100 MB.
"""

from collections.abc import Iterator
from textwrap import fill

from pypinyin.constants import PINYIN_DICT
from pypinyin.contrib.tone_convert import to_tone3
from pypinyin_dict.pinyin_data import cc_cedict, ktghz2013

from huiyin.language.characters import word_class
from huiyin.language.mandarin.dictionary import STANDARD_READINGS

_HEADER = """\
# Each character whose first reading in pypinyin is obsolete, with its standard reading.
# Don't edit this file: tools/standard_readings.py writes it.
"""


def entries() -> Iterator[str]:
    for code, readings in sorted(ktghz2013.pinyin_dict.items()):
        known = f"{readings},{cc_cedict.pinyin_dict.get(code, '')}".split(",")
        is_obsolete = PINYIN_DICT.get(code, "").partition(",")[0] not in known
        if is_obsolete and word_class[chr(code),] not in "eoy":
            yield chr(code) + to_tone3(known[0], neutral_tone_with_five=True)


if __name__ == "__main__":
    STANDARD_READINGS.write_text(f"{_HEADER}{fill(' '.join(entries()), 80)}\n", "utf-8")
