"""The model-labelled rules for Mandarin polyphones."""

from huiyin.language.characters import NUMERAL
from huiyin.language.polyphones import (
    CLAUSE_END,
    CLAUSE_START,
    NUMBER,
    Polyphone,
    WordPosition,
    copula,
    spellings_by_word,
)

_LAST, _ANY = WordPosition.LAST, WordPosition.ANY
_PERSON = "[我你您他她咱俺]们?"
_DEGREE = "(?:[很太最更较挺不好多真越]|非常|特别|这么|那么|比较)"
_COUNTED = f"(?:{NUMBER}|[几半这那哪每])"
"""The pattern of what comes before a measure word."""
_AUXILIARY = "(?:[要会能想在去来不没]|可以)"
_PLACE_WORD = "[方区点址面铁图下球震位理板产域带道上步狱毯质势段形貌主里盘基名处]"
"""The pattern of a character that forms a noun with 地 as di4, as in 地方 and 地区."""
_TAKING = r"(?<![可所难加予得])以(?![及后前上下内外便免])\w{0,8}[^\W因]"
"""The pattern of the first half of 以…为, "to take … as"."""
_SETTING = (
    "[温亮湿浓高角速额]度|[音风水]量|[音语车风转网]速|声音|空调|[冷暖]气|[灯火]光?|字[体号]|[闹时]钟"
    "|频道|模式|[频利费]率|价格"
)
"""The pattern of something that is adjusted (tiao2). A person or a thing is transferred (diao4)."""
_LEVEL = (
    f"[最第]?[高低大小中亮暗快慢强弱](?:[档挡速风]|{CLAUSE_END})|最|静音|振动|震动|自动|制[冷热]|合适|适中|默认|中央.台|百分之|零下"
    rf"|\w{{1,4}}模式|(?:{NUMBER}|点)++(?![楼号组队班连营团区处科厂线]|车间|[中分]队|病区)"
)
"""The pattern of what something is adjusted to."""
_FINAL_PARTICLES = (
    "哦o5 喔o5 噢o5 哟yo5 呦you5 喽lou5 咯lo5 耶ye5 咧lie5 哇wa5 啊a5 呀ya5 啦la5 呗bei5"
)

MANDARIN_RULES = (
    # 为 is wei2 for "is" or "as", and wei4 for "for".
    Polyphone("为", "wei4", before=f"{NUMERAL}[多余万]*[位名家户]", right=".*v"),
    copula("wei2"),
    Polyphone("为", "wei4", before="[您你我他她它此何啥]|自己|大家"),
    Polyphone("为", "wei2", _ANY, after=_TAKING, before="[^了什何]", left="[^c]"),
    Polyphone("为", "wei2", _LAST, after="[图身大应愧颇尤甚极较更最广略稍称名实均皆即仅约多之]"),
    Polyphone("为", "wei4", after=f"{CLAUSE_START}|[在已将要会能可请是经想并便]|{_PERSON}"),
    Polyphone("为", "wei4", after="决定|表示|负责|继续"),
    Polyphone("为", "wei2", left="v"),
    Polyphone("为", "wei2", right="[^v]*$"),
    # 地 is the particle de5 after an adverbial.
    Polyphone("地", "de5", _ANY, after=r"(\w)\1", before=f"(?!{_PLACE_WORD})\\w", left="[^nm]"),
    Polyphone("地", "de5", after=r"\w\w", left="[vbo]", before="(?!位于)", right="[vp]"),
    Polyphone("地", "de5", after=r"\w\w", left="[adzil]", right="[^uf]"),
    Polyphone(
        "地", "de5", _LAST, after=r"[^\W的][^\W土基场外内当各本陆]", left="[adz]", right="[vpd]"
    ),
    Polyphone("地", "de5", after=r"\w[声心情意力气似般样然]", right="[^uf]"),
    Polyphone("地", "de5", after=r"\w\w", left="[^fmpqsu]", before="(?!位于|处)", right="[pv]"),
    # 得 is dei3, "must", after a subject or an adverb, and de5 after a verb or an adjective.
    Polyphone(
        "得", "dei3", after=f"{_PERSON}|[就也还都总可又非]|必须|{CLAUSE_START}", right="[vpdra]"
    ),
    Polyphone("得", "de2", after=f"{CLAUSE_START}|[不可应所未摘拔考]"),
    Polyphone("得", "de5", before=f"(?![了奖分]|{NUMERAL})\\w"),
    Polyphone("得", "de5", _LAST, after="[觉记懂值舍显使免省晓认懒]"),
    Polyphone("得", "de5", _LAST, after="[^获取赢难心所不求博夺只应]", before=r"\w", left="[va]"),
    Polyphone("得", "de5", _ANY, before="[很慌]"),
    # 着 and 了.
    Polyphone("着", "zhao2", _LAST, after="[睡找猜够用摸见买]不"),
    Polyphone("着", "zhuo2", _ANY, after="身|衣"),
    Polyphone("了", "liao3", _LAST, after=r"\w不|[不受做干去吃]得"),
    # 长 is chang2 for "long", and zhang3 for "grow" or "chief".
    Polyphone("长", "zhang3", before="[得了着出大成满在到高胖]|越[大高]"),
    Polyphone("长", "chang2", before=f"[约达为]?{NUMBER}"),
    Polyphone("长", "chang2", _LAST, after=f"{_DEGREE}|[米里寸尺体身腿时周]"),
    Polyphone("长", "chang2", after="(?<![县市省部局处科校院厂队组班会站所村])"),
    # 弄 is long4 as the lane of an address. In a template, its numbers are slots beside the text.
    Polyphone(
        "弄",
        "long4",
        _ANY,
        after=f"{NUMBER}(?<!梅花三)(?<!弄一)(?<![这那么]一)",
        before=f"{NUMBER}|[口内底的与和及交至到附往左右是之]|{CLAUSE_END}",
        in_fixed_text=True,
    ),
    Polyphone("弄", "long4", _ANY, after="^", before=f"口|{CLAUSE_END}", in_fixed_text=True),
    Polyphone("弄", "long4", _ANY, after=f"巷|{NUMBER}支", in_fixed_text=True),
    # Measure words.
    Polyphone("只", "zhi1", after=f"{_COUNTED}|[有犬船]", right="[^vp]|$"),
    Polyphone("只", "zhi1", after=NUMERAL),
    Polyphone("行", "hang2", after=f"{NUMBER}|[几每]"),
    Polyphone("宿", "xiu3", after="[一两半整]"),
    Polyphone("场", "chang3", _LAST, after=_COUNTED, before="(?![雨雪病梦空灾])"),
    Polyphone("曲", "qu3", _LAST, after=NUMBER),
    Polyphone("重", "zhong4", before=f"[约达]?{NUMERAL}"),
    Polyphone("个", "ge5", _LAST, after="[一二两三四五六七八九十几这那哪每多半]"),
    Polyphone("个", "ge5", after="[^一]", left="v"),
    # Verbs that share a character with a commoner word.
    Polyphone("还", "huan2", before=f"[了给钱款清债]|{CLAUSE_END}"),
    Polyphone("还", "huan2", before=f"{NUMERAL}[万亿]?[元块]"),
    Polyphone("倒", "dao3", _LAST, after="[推打摔跌撞砍踢踹按摁吹刮绊晕昏病累滑压扑拉卧醉击栽放]"),
    Polyphone("倒", "dao3", before="[在下地]|了下"),
    Polyphone("种", "zhong4", after=f"{_AUXILIARY}|{_PERSON}"),
    Polyphone(
        "种", "zhong4", after=f"(?<!{NUMBER})(?<![这那各每某几哪])", before="[了着下出在过满]"
    ),
    Polyphone("教", "jiao1", before=f"{_PERSON}|[人了过给]"),
    Polyphone("教", "jiao1", _ANY, before="教"),
    Polyphone("教", "jiao1", _ANY, after="教"),
    Polyphone("教", "jiao1", after=f"{_AUXILIARY}|{_PERSON}"),
    Polyphone("数", "shu3", after=f"{_AUXILIARY}|{_PERSON}", before=f"(?!{NUMBER})"),
    Polyphone("量", "liang2", after=f"{_AUXILIARY}|{_PERSON}|一"),
    Polyphone("调", "tiao2", before="[高低大小成好节至]"),
    Polyphone(
        "调", "tiao2", _ANY, "(?<![强单声语借抽])", f"[到为至回]了?(?:{_LEVEL})", in_fixed_text=True
    ),
    Polyphone(
        "调", "tiao2", _ANY, rf"(?:{_SETTING})\w{{0,5}}(?<![强单])", "[到为回]", in_fixed_text=True
    ),
    Polyphone("弹", "tan2", before="[了着起出得]|钢琴|吉他"),
    Polyphone("切", "qie1", right="[nuv]"),
    Polyphone("冲", "chong4", before=f"着|{_PERSON}"),
    Polyphone("干", "gan1", after=f"{_DEGREE}|[晒擦烘吹烤晾风喝]", before=f"[了的]|{CLAUSE_END}"),
    Polyphone("空", "kong4", _LAST, after="[有没抽]"),
    Polyphone("卡", "qia3", _ANY, after="[被都死]", before="[在住]"),
    Polyphone("觉", "jiao4", after="[睡了个的好]"),
    Polyphone("撇", "pie3", after=_COUNTED),
    Polyphone("呛", "qiang4", before="[人鼻声]"),
    Polyphone("挨", "ai2", before="[了过打骂饿冻]"),
    Polyphone("子", "zi3", after=f"{NUMBER}|[之其]"),
    Polyphone("脏", "zang1"),
    Polyphone("拧", "ning3", _ANY, before="[开紧松断上下得不着]"),
    Polyphone("扇", "shan1", after=f"(?<!{_COUNTED})", before=f"了|{_PERSON}|耳光"),
    # Characters that the dictionary gives a rare reading, unless they are in a word that it knows.
    Polyphone("铵", "an3", _ANY),
    Polyphone("勒", "le4", before="(?![紧住死得着了出进])"),
    Polyphone("嗯", "en4", _ANY),
    Polyphone("似", "si4", _ANY, before="(?!的)"),
    Polyphone("佛", "fo2", _ANY, after="(?<!仿)"),
    Polyphone("帖", "tie3", _ANY, after="(?<![妥服字碑临画])"),
    Polyphone("耶", "ye1", _ANY, before=r"\w"),
    Polyphone("肖", "xiao1"),
    Polyphone("诶", "ei2"),
    # Particles that end a clause.
    *(
        Polyphone(particle[0], particle[1:], _LAST, after=r"\w", before=CLAUSE_END)
        for particle in _FINAL_PARTICLES.split()
    ),
    Polyphone("哪", "na5", after="[^在去到是往从]", before="[！!。]"),
)

MANDARIN_SURNAMES = spellings_by_word("""
    曾 zeng1  单 shan4  区 ou1  仇 qiu2  解 xie4  查 zha1  朴 piao2  乐 yue4  覃 qin2  肖 xiao1
    任 ren2  华 hua4  纪 ji3  燕 yan1  宁 ning4  应 ying1  盖 ge3  缪 miao4  翟 zhai2  种 chong2
    秘 bi4  繁 po2  召 shao4  折 she2  员 yun4  句 gou1  过 guo1  哈 ha3  那 na1  能 nai4  都 du1
    薄 bo2  卜 bu3  柏 bai3  曲 qu1  舍 she4  相 xiang4  尉 wei4  隗 wei3  宿 su4  阚 kan4  郇 huan2
    葛 ge3  占 zhan1  俞 yu2  冼 xian3  蒙 meng2  贲 ben1  乜 nie4  祭 zhai4  长 chang2  车 che1
    难 nan4  要 yao1  重 chong2  藏 zang1  行 xing2  干 gan1  少 shao4  谌 chen2  乘 cheng2
    尉迟 yu4 chi2  万俟 mo4 qi2  单于 chan2 yu2  长孙 zhang3 sun1  令狐 ling2 hu2  澹台 tan2 tai2
    诸葛 zhu1 ge3  皇甫 huang2 fu3  乐正 yue4 zheng4  子车 zi3 ju1  欧阳 ou1 yang2  司马 si1 ma3
""")
MANDARIN_GIVEN_NAMES = spellings_by_word("""
    长 chang2  子 zi3  得 de2  地 di4  都 du1  为 wei2  兴 xing1  少 shao4  柏 bo2  茜 qian4
    曾 zeng1  晟 sheng4  朝 zhao1  应 ying4  朴 pu3  乐 le4  行 xing2  传 chuan2  蒙 meng2
    似 si4  佛 fo2  奇 qi2  了 liao3  着 zhuo2  相 xiang1  干 gan4  还 huan2  将 jiang1
""")
