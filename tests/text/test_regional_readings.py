"""Readings that fixed and free text must both get right. They are model-labelled."""

import pytest

from huiyin.language import CANTONESE, MANDARIN
from huiyin.language.utterance import utter
from huiyin.text.doubts import doubts
from huiyin.text.fixed_text import read
from huiyin.text.free_text import read_free_text
from huiyin.text.lexicon import Lexicon
from tests.builders import joined, spoken

READINGS = [
    (MANDARIN, "著", "zhe5", "接著請輸入 沿著中山路 請帶著健保卡 門還開著 上面寫著名字 標誌著成功"),
    (MANDARIN, "著", "zhao2", "別著急 他睡著了 小心著涼 找不著"),
    (MANDARIN, "著", "zhuo2", "即將著陸 正著手處理 他很執著"),
    (MANDARIN, "著", "zhu4", "有著名的夜市 效果顯著 著作權 以溫泉著稱 魯迅著 著有《家》 在家著书"),
    (MANDARIN, "弄", "long4", "二十五巷三弄八號 七弄口 七弄之間 十二支弄 巷弄很窄"),
    (MANDARIN, "弄", "nong4", "別弄丟了 弄一下 梅花三弄 他一弄就坏"),
    (MANDARIN, "调", "tiao2", "温度已调到二十度 调到最大 调到静音 座椅调到合适的位置 调回默认设置"),
    (MANDARIN, "调", "diao4", "他被调到北京 她调到三楼办公 借调到总部 他调到二组了"),
    (MANDARIN, "一", "yi1", "请按一确认 按一返回 请按一或二 回复一退订 请到一站台候车 请到一窗口"),
    (MANDARIN, "一", "yi1", "中山路一段五號 三栋一单元 请前往一航站楼"),
    (MANDARIN, "一", "yi2", "请按一下 一站式服务 下一站台北 按一定比例"),
    (MANDARIN, "一", "yi4", "按一年计算 每一窗口 落了一层灰"),
    (CANTONESE, "請", "cing2", "請按一字 請稍候 如有查詢請致電 請緊握扶手 請唔好收線 請客戶留意"),
    (CANTONESE, "請", "cing2", "請你等一等 請到三號窗口 我想請問 申請 聯絡我哋請按零字"),
    (CANTONESE, "請", "ceng2", "我請你食飯 今晚我請客 公司請緊人 我想請兩日假 請唔到人"),
    (CANTONESE, "樂", "lok6", "樂富 下一站樂富 樂華邨 樂民"),
    (CANTONESE, "長", "coeng4", "下一站長洲 終點站長康"),
    (CANTONESE, "地", "dei2", "往油麻地方向"),
]


@pytest.mark.parametrize(("dialect", "character", "syllable", "texts"), READINGS)
@pytest.mark.parametrize("reader", [read, read_free_text])
def test_a_character_is_read_by_its_neighbours(reader, dialect, character, syllable, texts):
    said = {
        text: str(utter(reader(text, dialect), dialect).syllables[text.index(character)])
        for text in texts.split()
    }
    assert said == dict.fromkeys(said, syllable)


def test_a_lane_is_long4_beside_digits_and_slots():
    assert "san1 long4" in joined(utter(read_free_text("25巷3弄8號", MANDARIN), MANDARIN).syllables)
    rule = '<label>a</label><fix cmn="弄"/><label>b</label>'
    assert spoken(rule, a=3, b=8) == "san1 long4 ba1"


@pytest.mark.parametrize(
    ("dialect", "text"), [(CANTONESE, "樂富"), (CANTONESE, "請稍候"), (MANDARIN, "接著")]
)
def test_check_has_no_doubt_of_a_settled_reading(dialect, text):
    assert list(doubts(text, dialect, Lexicon(dialect))) == []
