"""Free text as bots send it. The right readings are model-labelled."""

import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from huiyin import HuiyinError
from huiyin.language import CANTONESE, DIALECTS, MANDARIN
from huiyin.language.characters import simplified
from huiyin.language.utterance import utter
from huiyin.language.words import Grain, Pause, Phrase
from huiyin.text.free_text import read_free_text
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise.cues import cue_words
from huiyin.text.normalise.scanner import _FORMS
from huiyin.values import VERBALISERS
from tests.builders import FUNG_QUOTE, ROOT, forex
from tests.text.free_text_cases import cases, said, sounds

each_dialect = pytest.mark.parametrize("dialect", DIALECTS, ids=lambda dialect: dialect.code)


def lexicon_of(words):
    lexicon = Lexicon(MANDARIN)
    for text, spellings in words.items():
        lexicon.add(text, spellings)
    return lexicon


@each_dialect
def test_a_reply_sent_as_text_has_the_syllables_of_its_frame(dialect):
    framed = forex(dialect.code).realise("quote", FUNG_QUOTE)
    text = re.sub("七.七七四三(.*)七.七七四四", r"7.7743\g<1>7.7744", framed.text)
    read = utter(read_free_text(text, dialect), dialect)
    assert "7.7743" in text
    assert (read.text, read.syllables) == (framed.text, framed.syllables)


def test_numerals_are_the_verbalisers_own_phrases_between_whole_ones():
    first, *numerals, last = read_free_text("一共有 1200 个座位", MANDARIN)
    assert numerals == VERBALISERS["count"](MANDARIN).read(1200)
    assert [(p.text, p.grain) for p in (first, last)] == [
        ("一共有", Grain.WHOLE),
        ("个座位", Grain.WHOLE),
    ]


@cases("""
    -1,234.5 → 负一千二百三十四点五 | １，２３４．５ → 一千二百三十四点五 | 1，234 → 一，二百三十四
    .5 → 零点五 | 3.10 → 三点一零 | 2019.10 → 两千零一十九点一零 | 2.5e-03 → 零点零零二五
    2 → 二 | 2个 → 两个 | 12个 → 十二个 | 2 小时 → 两小时 | 2楼 → 二楼 | 共2层 → 共两层
    按2回到菜单 → 按二回到菜单 | 第2名 → 第二名 | 第1、2名 → 第一、二名 | 2万 → 两万
    3-5天 → 三到五天 | 3~5 → 三到五 | 1-2天 → 一到两天 | 2到3个 → 两到三个 | 3-1 → 三，一
    3天-5天 → 三天到五天 | 1000-2500 → 一千到两千五百 | 3/4 → 四分之三 | 3:1 → 三比一
    12/25 → 十二斜杠二十五 | 20 5 → 二十，五 | 5万 3个 → 五万，三个 | 1,2 → 一,二
    5% → 百分之五 | -2.5% → 负百分之二点五 | 3-5% → 百分之三到百分之五 | 2‰ → 千分之二
""")
def test_numbers(text, expected):
    assert said(text) == expected


@cases("""
    涨跌-5 → 涨跌负五 | 涨跌 -5 → 涨跌负五 | 3 -5 → 三，负五 | 3日-5℃ → 三日负五摄氏度
    9:00 -5℃ → 九点，负五摄氏度 | -5~-3℃ → 负五到负三摄氏度 | GDP-5% → GDP负百分之五
    -$5 → 负五美元 | ¥-5 → 负五元 | 5%-8% → 百分之五到百分之八 | 5-3=2 → 五减三等于二
    周一-周五 → 周一到周五 | 北京-上海 → 北京，上海
""")
def test_a_hyphen_is_a_minus_a_range_or_a_pause(text, expected):
    assert said(text) == expected


@cases("""
    13900001234 → 幺三九，零零零零，幺二三四 | 021-5555 0123 → 零二幺，五五五五，零幺二三
    拨打119 → 拨打幺幺九 | 尾号2046 → 尾号二零四六 | 验证码是 482913 → 验证码是四八二九一三
    007 → 零零七 | 2468013579 → 二四六八零一三五七九 | 20000000000 → 二百亿
    订单1234.5678 → 订单一千二百三十四点五六七八 | 订单300单 → 订单三百单
    2.10.1 → 二点十点一 | G1234次 → G一二三四次 | 3U8888 → 三U八八八八 | 12A → 十二A
    PM2.5 → PM二点五 | abc → ABC | a1@b.cn → A一艾特B点CN | 62**78 → 六二星号星号七八
""")
def test_phone_numbers_ids_and_codes(text, expected):
    assert said(text) == expected


@cases("""
    余额95588 → 余额九万五千五百八十八 | 客服95588元 → 客服九万五千五百八十八元
    查询10000积分 → 查询一万积分 | 密码6-8位 → 密码六到八位 | 3500 4800 → 三千五百，四千八百
    1280是您的积分 → 一千二百八十是您的积分 | 总价(300500) → 总价(三十万零五百)
    2栋楼 → 两栋楼 | 共2栋 → 共两栋 | 按2次 → 按两次 | 按2个月 → 按两个月 | 100路 → 一百路
    转528给他 → 转五百二十八给他 | 5楼128人 → 五楼一百二十八人 | 按1#键 → 按一井号键
    满90后 → 满九十后 | 2折 → 两折 | USD 1234 → 一千二百三十四美元 | 100.00 → 一百点零零
    成绩9:30公布 → 成绩九点三十分公布 | 云A 20000元 → 云A两万元
""")
def test_an_amount_near_the_words_of_a_label_stays_an_amount(text, expected):
    assert said(text) == expected


@cases("""
    时长03:25 → 时长三分二十五秒 | 历时04:28 → 历时四小时二十八分钟 | PT1H5M → 一小时五分钟
    (021) 5555-0123 → 零二幺，五五五五，零幺二三 | 75-85折 → 七五到八五折 | 0.00元 → 零元
    5² → 五的平方 | 10⁻³ → 十的负三次方 | 10^4 → 十的四次方 | 1½ → 一又二分之一 | CO₂ → CO二
    ⅩⅣ → 十四 | ①5元 → 一，五元 | 第①步 → 第一步 | ٣٤元 → 三十四元 | 5㎖ → 五毫升
    ➖5 → 负五 | 💲5 → 五美元 | 3✖️4 → 三乘四 | ↓3% → 下降百分之三 | √2 → 根号二
    余额--5 → 余额，负五 | 气温—5度 → 气温负五度 | 张*三 → 张某三 | 以#结束 → 以井号结束
""")
def test_a_number_or_sign_in_any_notation_keeps_its_meaning(text, expected):
    assert said(text) == expected


@cases("""
    R$500 → 五百巴西雷亚尔 | 5mW → 五毫瓦 | 5MW → 五兆瓦 | 🔻3% → 下降百分之三 | HIV(-) → HIV(阴性)
    A123456(7) → A一二三四五六，括号七 | 售價$350 → 售價三百五十元 | 98:95 → 九十八比九十五
    17:23，欢迎兑换 → 十七点二十三分，欢迎兑换
    15/08/2026-14/09/2026 → 二零二六年八月十五日到二零二六年九月十四日
    日期20240520 → 日期二零二四年五月二十日 | 0930hrs → 九点三十分 | 零下-5度 → 零下五度
""")
def test_a_sign_or_a_letter_is_read_by_its_evidence(text, expected):
    assert said(text) == expected


@cases("""
    东风-17 → 东风杠十七 | 红烧肉-38元 → 红烧肉杠三十八元 | 余额 - 500元 → 余额杠五百元
    口径.303 → 口径点三零三 | 12,5% → 十二逗号百分之五 | 完成度9/12 → 完成度九斜杠十二
    方案2 500元 → 方案二，五百元 | 100😊200元 → 一百，二百元 | XY$5 → XY五元
""")
def test_without_evidence_a_mark_is_said_as_it_is_written(text, expected):
    assert said(text) == expected


def test_a_day_and_a_month_that_cantonese_may_swap_are_said_as_written():
    assert said("請於3/5前繳費", CANTONESE) == "請於三斜線五前繳費"
    assert said("請於25/12前繳費", CANTONESE) == "請於十二月二十五日前繳費"


@given(st.integers(0, 199), st.integers(0, 199), st.sampled_from(["{}", "主队{}", "以{}获胜"]))
def test_a_score_is_never_an_error(left, right, context):
    assert said(context.format(f"{left}:{right}"))


def test_every_class_of_cues_is_used_and_every_used_class_exists():
    package = ROOT / "generator/huiyin/text/normalise"
    source = "".join(path.read_text("utf-8") for path in package.rglob("*.py"))
    classes = set().union(*cue_words().values(), {"share sign"})
    calls = re.findall(
        r'(?:follows|precedes|near|listed_as)\(\s*((?:(?:"[a-z ]+"|\*\w+),?\s*)+)', source
    )
    assert set(re.findall('"(.*?)"', "".join(calls))) <= classes
    assert not [name for name in classes if f'"{name}"' not in source]
    assert not [
        word
        for word in cue_words()
        if word != simplified(word) and "period" not in cue_words()[word]
    ]


@cases("""
    连WiFi → lian2 wai1 fai1 | OK了 → ou1 kei4 le5 | E-mail → yi1 mei4 er5 | APP → ai4 pu5
    iPhone15 → ai4 feng4 shi2 wu3 | IN → ai4 en1 | app.cn → ei1 pi4 pi4 dian3 xi1 en1
""")
def test_a_common_english_word_is_said_as_a_word(text, expected):
    assert sounds(text) == expected


@cases("""
    2019年 → 二零一九年 | 5000年 → 五千年 | 距今1200年 → 距今一千二百年
    2019-2022 → 二零一九到二零二二 | 2019-03-09 → 二零一九年三月九日 | 2019/03 → 二零一九年三月
    25/12/2019 → 二零一九年十二月二十五日 | 03月02号 → 三月二号 | 2月29日 → 二月二十九日
    14:05 → 十四点零五分 | 2:30 PM → 下午两点三十分 | 下午2:30pm → 下午两点三十分
    9am-5pm → 上午九点到下午五点 | 00:00-24:00 → 零点到二十四点 | 比分21:19 → 比分二十一比十九
    2019-03-09T08:30:05.5+08:00 → 二零一九年三月九日八点三十分五点五秒，UTC加八小时
""")
def test_dates_and_times(text, expected):
    assert said(text) == expected


@cases("""
    ￥3.5 → 三点五元 | ¥5元 → 五元 | $2 → 两美元 | 港币$5 → 港币五元 | HK$20 → 二十港元
    €3万 → 三万欧元 | £9 → 九英镑 | USD 10 → 十美元 | 10 RMB → 十人民币 | $10 USD → 十美元
    $1.5k → 一千五百美元 | 25℃ → 二十五摄氏度 | 2kg → 两公斤 | 5g → 五克 | 5G → 五G
    80km/h → 八十公里每小时 | 5元/斤 → 五元每斤 | 美元/港元 → 美元，港元 | A&B → A和B
    1+1=2 → 一加一等于二 | 3x4 → 三乘四 | 按#号键 → 按井号键
""")
def test_money_units_and_signs(text, expected):
    assert said(text) == expected


@cases("""
    $2 → 兩蚊 | 2000 → 二千 | 3万 → 三萬 | 3-5日 → 三至五日 | 住2日 → 住兩日 | 本月2日 → 本月二日
    3:05pm → 下午三點零五分 | 25℃ → 二十五攝氏度 | 致電2555 0123 → 致電二五五五，零一二三
""")
def test_cantonese_has_its_own_words(text, expected):
    assert said(text, CANTONESE) == expected


@cases("""
    19蚊 → sap6 gau2 man1 | 2只 → loeng5 zek3 | 3行 → saam1 hong4 | 1/3 → saam1 fan6 zi1 jat1
    價格為3 → gaa3 gaak3 wai4 saam1 | 长3米 → coeng4 saam1 mai5 | atm → ei1 ti1 em1
""")
def test_cantonese_words_beside_a_number(text, expected):
    assert sounds(text, CANTONESE) == expected


@cases("""
    1个 → yi2 ge4 | 1天 → yi4 tian1 | 1万 → yi2 wan4 | 第1天 → di4 yi1 tian1 | 1月 → yi1 yue4
    按1查询 → an4 yi1 cha2 xun2 | 1.1倍 → yi1 dian3 yi1 bei4 | 5米 → wu2 mi3 | 有5 → you2 wu3
    5米远 → wu2 mi2 yuan3 | 价格为3 → jia4 ge2 wei2 san1 | 3只猫 → san1 zhi1 mao1
    为3位客人服务 → wei4 san1 wei4 ke4 ren2 fu2 wu4 | 长 3米 → chang2 san1 mi3
    增长3倍 → zeng1 zhang3 san1 bei4 | 共3行 → gong4 san1 hang2
""")
def test_mandarin_words_beside_a_number(text, expected):
    assert sounds(text) == expected


def test_a_line_break_ends_a_sentence_unless_punctuation_does():
    pieces = read_free_text("# 提示\r\n\n- **请注意**:\n1.\n5个\n", MANDARIN)
    assert "".join(piece.text for piece in pieces) == "提示。请注意:一.五个"
    assert [piece.is_long for piece in pieces if isinstance(piece, Pause)] == [True, False, True]


@cases("""
    用app → yong4 ai4 pu5 | APP2个 → ai4 pu5 liang3 ge4 | appx → ei1 pi4 pi4 ai2 ke5 si5
    去7-11 → qu4 qi1 shi2 yi1 | 7-110 → qi1 dao4 yi4 bai3 yi1 shi2 | 👍 → zan4
    App120 → ai4 pu5 yi1 er4 ling2 | 哪儿 → na3 er2 | 爷爷 → ye2 ye2 | ❤️😊 → ai4
""")
def test_a_whole_word_of_the_lexicon_wins(text, expected):
    words = {
        "App": "ai4 pu5",
        "7-11": "qi1 shi2 yi1",
        "👍": "zan4",
        "❤️": "ai4",
        "儿": "er2",
        "爷": "ye2",
    }
    assert sounds(text, lexicon=lexicon_of(words)) == expected


@each_dialect
@cases(r"""
    好ж → "ж" \(U\+0436\) in "好ж" has no .* Take it out
    ₿5 → U\+20BF | да → "да" | ∑x → U\+2211 | 好� → U\+FFFD
    2023-02-29 → no such date as "2023-02-29" | 4月31日 → no such date | 25:00 → no such time
    13pm → no such time | 下午24:30 → no such time | 上午3pm → no such time
    3/4/2019 → order of day, month and year
""")
def test_what_has_no_reading_is_named(text, expected, dialect):
    with pytest.raises(HuiyinError, match=expected):
        read_free_text(text, dialect)


@pytest.mark.parametrize("character", ["\0", "\ud83d", "\ufdd0"], ids=ascii)
def test_what_is_not_text_is_named_in_a_message_that_can_be_printed(character):
    with pytest.raises(HuiyinError, match=f"U\\+{ord(character):04X}") as error:
        read_free_text(f"好{character}", MANDARIN)
    str(error.value).encode()


FRAGMENTS = [
    *"0123456789-+~.,:/%$¥*#@ \n()“。，年月日点第万个只为儿一不好地ekmxTZ℃",
    *("2019", "12", "00", "pm", "HK$", "USD", "km", "电话", "下午", "9" * 17),
]


@each_dialect
@given(st.lists(st.sampled_from(FRAGMENTS) | st.characters(), max_size=12).map("".join))
def test_any_text_is_read_or_refused(dialect, text):
    with suppress(HuiyinError):
        pieces = read_free_text(text, dialect)
        assert all(piece.words for piece in pieces if isinstance(piece, Phrase))
        written = utter(pieces, dialect).text
        assert not any(map(str.isdecimal, written))
        assert written or not any(map(str.isalnum, text))


@given(
    st.sampled_from(["", "余额", "余额 ", "为：", "（", "3 ", "合计\n"]),
    st.decimals(-(10**9) + 1, 10**9 - 1, places=2).filter(bool),
)
def test_a_decimal_is_said_as_the_number_verbaliser_says_it(before, number):
    phrases = VERBALISERS["number"](MANDARIN, min="-999999999", decimals="2").read(number)
    for written in (f"{number}", f"{number:,}"):
        assert said(before + written).endswith("".join(phrase.text for phrase in phrases))


def test_no_form_has_a_possessive_group_which_early_python_3_11_misreads():
    assert not [
        form
        for form in _FORMS
        if re.search(r"(?<!\\)\)(?:[?*+]|\{[0-9,]*})\+", form.pattern.pattern)
    ]


def test_the_manuals_forms_are_said_as_it_shows():
    forms = (ROOT / "docs/text.md").read_text("utf-8").partition("## Ambiguities")[0]
    rows = re.findall(r"^\| [^|]+ \| (`.*`) \| (.*) \|$", forms, re.MULTILINE)
    assert rows
    for written, expected in rows:
        assert ", ".join(map(said, re.findall("`(.*?)`", written))) == expected
