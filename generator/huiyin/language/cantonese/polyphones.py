"""The model-labelled rules for Cantonese polyphones, written in simplified characters."""

from huiyin.language.characters import NUMERAL
from huiyin.language.polyphones import (
    CLAUSE_START,
    NUMBER,
    Polyphone,
    WordPosition,
    copula,
    spellings_by_word,
)

_PERSON = "(?:[我你佢]哋?|大家|人)"
_INVITED = (
    f"[咗晒埋亲嚟]|紧(?![握记急守靠贴闭])|过(?![嚟来去目])|唔[起到]|得[起到]|客(?![户人服])|[帖柬]"
    rf"|(?:(?:{NUMBER}|[几半])+个?[日天月]|[病事产年婚长大])?假|人(?![客员士])|工人|[饮食](?![用水物客])"
    f"|{_PERSON}(?:[饮食](?!用)|睇戏)|(?:多?{NUMBER}|多)?个"
)
"""The pattern of what follows 请 where it means to invite, hire or treat, or to ask for leave."""
_INVITER = (
    f"(?:{CLAUSE_START}|[日晚餐次])(?:[我佢]哋?|老[板细]|公司)(?:[想要会唔冇都就]|打算)*"
    "|[唔冇想]|边个|唔使"
)
"""The pattern of what comes before 请 in those senses."""


def _please(say: str, *, after: str = "", before: str = "") -> Polyphone:
    return Polyphone("请", say, WordPosition.ANY, after, before, in_fixed_text=True)


CANTONESE_RULES = (
    copula("wai4"),
    # 请 is cing2 as an announcer's "please", and in bookish words such as 申请 and 请求.
    _please("cing2", after="[申邀聘敬恳烦提宴]"),
    _please("cing2", before="[问教求示勿按揿㩒稍]"),
    _please("ceng2", before=_INVITED),
    _please("ceng2", after=_INVITER),
    _please("cing2"),
    # The 长 of a station's name is not that of 站长: 下一站长洲.
    Polyphone("长", "coeng4", WordPosition.ANY, "[一本终点]站", r"[^\W室]", in_fixed_text=True),
    # Suffixes that form more words than a lexicon can list. Each `after` excludes the words in
    # which the character is not that suffix.
    Polyphone("率", "leot2", WordPosition.LAST, after="[^草坦轻直表统真]", in_fixed_text=True),
    Polyphone(
        "量", "loeng6", WordPosition.LAST, after="[^商测衡丈打估思较掂考]", in_fixed_text=True
    ),
    Polyphone("卡", "kaat1", WordPosition.LAST, after="[^兰关哨斯皮]", in_fixed_text=True),
    Polyphone(
        "处",
        "cyu3",
        WordPosition.LAST,
        after=r"\w[^\W相共独判惩查调身地正]",
        before="(?![于在以理])",
    ),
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

CANTONESE_SURNAMES = spellings_by_word("""
    曾 zang1  单 sin6  区 au1  仇 kau4  解 haai6  查 caa4  朴 pok3  乐 ngok6  覃 taam4  任 jam4
    华 waa6  纪 gei2  燕 jin1  宁 ning6  应 jing1  盖 gap3  缪 miu6  翟 zaak6  种 cung4  秘 bei3
    车 ce1  沈 sam2  叶 jip6  费 fai3  冼 sin2  易 jik6  於 jyu1  于 jyu1  余 jyu4  范 faan6
    韦 wai5  詹 zim1  简 gaan2  钱 cin4  房 fong4  楼 lau4  龙 lung4  毛 mou4  梅 mui4  苗 miu4
    平 ping4  成 sing4  盛 sing6  郑 zeng6  石 sek6  尹 wan5  邝 kwong3  戴 daai3  夏 haa6
    蓝 laam4  莫 mok6  麦 mak6  黎 lai4  阮 jyun5  卜 buk1  相 soeng3  官 gun1  庄 zong1
    尉迟 wat1 ci4  万俟 mak6 kei4  单于 sin4 jyu4  长孙 zoeng2 syun1  令狐 ling4 wu4
    澹台 taam4 toi4  诸葛 zyu1 got3  皇甫 wong4 pou2  欧阳 au1 joeng4  司徒 si1 tou4
""")
CANTONESE_GIVEN_NAMES = spellings_by_word("""
    长 coeng4  行 hang4  生 sang1  成 sing4  平 ping4  正 zing3  名 ming4  声 sing1  青 cing1
    清 cing1  灵 ling4  定 ding6  命 ming6  净 zing6  乐 lok6  兴 hing1  少 siu3  曾 zang1
    为 wai4  传 cyun4  朝 ciu4  华 waa4  丽 lai6  文 man4  雯 man4  玲 ling4  婷 ting4  燕 jin3
    珊 saan1  儿 ji4  仪 ji4  梅 mui4  兰 laan4  莉 lei6  健 gin6  盛 sing6  近 gan6  重 zung6
""")
