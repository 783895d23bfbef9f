"""The words for currencies, units and signs, and patterns of the words that follow a number."""

import re
from collections import defaultdict
from pathlib import Path

from huiyin.language import DIALECTS, Dialect
from huiyin.values.currencies import currencies


def _read_words() -> dict[str, dict[str, dict[str, str]]]:
    """Read vocabulary.tsv as `table[kind][spelling][dialect code]`, which gives the word to say."""
    lines = Path(__file__).with_name("vocabulary.tsv").read_text(encoding="utf-8").splitlines()
    (_, _, *codes), *rows = (line.split("\t") for line in lines if line and line[0] != "#")
    table: dict[str, dict[str, dict[str, str]]] = defaultdict(dict)
    for kind, spellings, *words in rows:
        for spelling in spellings.split():
            table[kind][spelling] = dict(zip(codes, words, strict=True))
    for currency in currencies().values():
        names = {dialect.code: currency.name(dialect) for dialect in DIALECTS}
        table["currency"] |= dict.fromkeys(currency.signs, names)
    return table


_WORDS = _read_words()


def word_for(kind: str, written: str, dialect: Dialect) -> str:
    """Return the word that vocabulary.tsv gives a spelling. `kind` is the table's first column."""
    return _WORDS[kind][written][dialect.code]


def _any_of(kind: str) -> str:
    """Return a pattern that matches any spelling of one kind, and prefers the longest."""
    longest_first = sorted(_WORDS[kind], key=len, reverse=True)
    return f"(?:{'|'.join(map(re.escape, longest_first))})"


CURRENCY = _any_of("currency")
UNIT = f"{_any_of('unit')}(?![A-Za-z])"
SIGN = _any_of("sign")
SYMBOLS = frozenset("".join(spelling for table in _WORDS.values() for spelling in table))
"""Every character that a spelling of the vocabulary has."""

CURRENCY_NAME = "(?:[美港欧日澳加韩]元|[港台澳]币|人民币|美金|英镑|元|圆|块|蚊)"
_NO_MEASURE = (
    "回[到复拨]|对[应话]|支[付持]|成[功为交]|分[别为]|点[击播]|位于|下[一载单]|本[月人次]|天气|人工"
    "|名称|只[是能要]|起飞|行驶|批准|包[含括]|排队|处理|首页|升级|类型|所[有以]|场景"
)
"""The pattern of words that only start like a measure word, such as the 回到 of 按2回到上一层."""
MEASURE = (
    f"(?!{_NO_MEASURE})(?:{CURRENCY_NAME}|小时|星期|礼拜|公[里斤分升顷尺]|[厘毫微纳千]米|平方|立方|英[里尺寸]|海里"
    "|摄氏|华氏|厘|房|加仑|盎司|工作[日天]|交易日|自然日|学[分期]|积分|百分点|周[年岁]|"
    "[个位名人口只条张件本份次回遍趟场天晚夜周年岁秒分点刻钟角毛毫仙股手笔单项种类款批套双对副组"
    "台部辆架艘节间家户栋座所处站片颗粒枚支枝根把杯瓶罐碗盘碟盒箱包袋桶卷页行列排句段篇首封集章"
    "门道题票轮局步圈倍成折度米里尺寸呎吋斤克吨磅升亩瓦伏头匹棵朵束盏幅例宗起顿餐样字声下"
    "嚿樖啖百千万亿兆])"
)
"""The pattern of a measure word, which makes the number before it a count: 2个 is 两个."""
RANKING = (
    "(?:年级|季度|单元|世纪|车厢|[站月柜]台|字楼|窗口|诊室|通道|[出入闸]口|登机口|键|月|号|楼|层|路|线|班|级|等(?!于)|档|期|区|室|环|"
    "日(?![元圆币内后游]|之内|以[内上]))"
)
"""The pattern of a word that makes the number before it an ordinal: 2楼 is 二楼."""
QUANTITY = rf" ?[多余]?(?:[%‰]|{UNIT}|{CURRENCY}|{MEASURE})"
"""The pattern of any unit, currency or measure word that makes the digits before it an amount."""
CERTAIN_QUANTITY = rf" ?(?:[%‰]|{UNIT}|{CURRENCY}|{CURRENCY_NAME}|[万亿个人股]|分钟)"
"""The pattern of the suffixes that mark an amount even where the digits look like a code."""
