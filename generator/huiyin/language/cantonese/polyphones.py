"""The model-labelled rules for Cantonese polyphones, written in simplified characters."""

from huiyin.language.characters import NUMERAL
from huiyin.language.polyphones import Polyphone, WordPosition, copula

CANTONESE_RULES = (
    copula("wai4"),
    # Suffixes that form more words than a lexicon can list. Each `after` excludes the words in
    # which the character is not that suffix.
    Polyphone("率", "leot2", WordPosition.LAST, after="[^草坦轻直表统真]", in_fixed_text=True),
    Polyphone(
        "量", "loeng6", WordPosition.LAST, after="[^商测衡丈打估思较掂考]", in_fixed_text=True
    ),
    Polyphone("卡", "kaat1", WordPosition.LAST, after="[^兰关哨斯皮]", in_fixed_text=True),
    # Characters next to a number in digits. The dictionary sees only a placeholder for the number,
    # so it can't recognise the word.
    Polyphone("只", "zek3", after=NUMERAL),
    Polyphone("行", "hong4", after=NUMERAL),
    Polyphone("楼", "lau2", after=NUMERAL),
    Polyphone("蚊", "man1", WordPosition.ANY, after=NUMERAL),
    Polyphone("间", "gaan1", after=NUMERAL),
    Polyphone("位", "wai2", after=NUMERAL),
    Polyphone("名", "ming4", after=NUMERAL),
    Polyphone("长", "coeng4", before=f"约?{NUMERAL}"),
    Polyphone("重", "cung5", before=f"约?{NUMERAL}"),
)
