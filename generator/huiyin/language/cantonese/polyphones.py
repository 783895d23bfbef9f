"""The Cantonese characters that are read by their context, in simplified form. Model-labelled."""

from huiyin.language.characters import NUMERAL
from huiyin.language.polyphones import Place, Rule, copula

CANTONESE_RULES = (
    copula("wai4"),
    # Suffixes that make more words than a lexicon can list, and what they are no suffix after.
    Rule("率", "leot2", Place.LAST, after="[^草坦轻直表统真]", in_fixed_text=True),
    Rule("量", "loeng6", Place.LAST, after="[^商测衡丈打估思较掂考]", in_fixed_text=True),
    Rule("卡", "kaat1", Place.LAST, after="[^兰关哨斯皮]", in_fixed_text=True),
    # Beside a number in digits, which hides the word that a dictionary would know.
    Rule("只", "zek3", after=NUMERAL),
    Rule("行", "hong4", after=NUMERAL),
    Rule("楼", "lau2", after=NUMERAL),
    Rule("蚊", "man1", Place.ANY, after=NUMERAL),
    Rule("间", "gaan1", after=NUMERAL),
    Rule("位", "wai2", after=NUMERAL),
    Rule("名", "ming4", after=NUMERAL),
    Rule("长", "coeng4", before=f"约?{NUMERAL}"),
    Rule("重", "cung5", before=f"约?{NUMERAL}"),
)
