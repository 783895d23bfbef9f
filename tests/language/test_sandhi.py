import pytest

from tests.builders import spoken


@pytest.mark.parametrize(
    ("body", "value", "expected"),
    [
        ("<digits>v</digits>", "5959", "wu2 jiu2 wu2 jiu3"),
        ('<number decimals="1">v</number>', "9.5", "jiu2 dian2 wu3"),
        ('<count>v</count><fix cmn="股"/>', "500", "wu2 bai2 gu3"),
        ('<count>v</count><fix cmn="美元"/>', "2", "liang2 mei3 yuan2"),
        ('<fix cmn="有"/><count>v</count>', "5", "you2 wu3"),
        ('<fix cmn="每股"/><price>v</price>', "5", "mei2 gu3 wu3 yuan2"),
        ("<time>v</time>", "09:00", "shang4 wu3 jiu2 dian3"),
        ("<digits>v</digits><pause/><digits>v</digits>", "9", "jiu3 jiu3"),
        ('<fix cmn="好，好"/>', "", "hao3 hao3"),
        ('<fix cmn="展览馆"/>', "", "zhan2 lan2 guan3"),
    ],
)
def test_third_tones_rise_within_a_prosodic_word(body, value, expected):
    assert spoken(body, v=value) == expected


@pytest.mark.parametrize(
    ("body", "value", "expected"),
    [
        ("<number>v</number>", "1111", "yi4 qian1 yi4 bai3 yi1 shi2 yi1"),
        ("<number>v</number>", "110000", "shi2 yi1 wan4"),
        ('<count>v</count><fix cmn="个"/>', "21", "er4 shi2 yi1 ge4"),
        ('<count>v</count><fix cmn="天"/>', "1", "yi4 tian1"),
        ('<count>v</count><pause/><fix cmn="天"/>', "1", "yi1 tian1"),
        ('<number decimals="1">v</number><fix cmn="倍"/>', "1.1", "yi1 dian3 yi1 bei4"),
        ('<percent>v</percent><fix cmn="到"/>', "1", "bai3 fen1 zhi1 yi1 dao4"),
        ('<number>v</number><fix cmn="月"/>', "1", "yi1 yue4"),
        ('<number>v</number><fix cmn="號窗口"/>', "1", "yi1 hao4 chuang1 kou3"),
        ("<digits>v</digits>", "114", "yi1 yi1 si4"),
        ("<price>v</price>", "1.1", "yi4 yuan2 yi4 jiao3"),
        ('<fix cmn="不"/><fix cmn="对"/>', "", "bu2 dui4"),
        ('<fix cmn="不"/><fix cmn="行"/>', "", "bu4 xing2"),
        ('<fix cmn="每一"/><fix cmn="次"/>', "", "mei3 yi2 ci4"),
    ],
)
def test_bu_and_a_quantity_yi_change_tone_with_the_next_syllable(body, value, expected):
    assert spoken(body, v=value) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("一月一号", "yi1 yue4 yi1 hao4"),
        ("第一次", "di4 yi1 ci4"),
        ("十一个", "shi2 yi1 ge4"),
        ("统一办理", "tong3 yi1 ban4 li3"),
        ("一千一百", "yi4 qian1 yi4 bai3"),
        ("一点五", "yi1 dian2 wu3"),
        ("一共", "yi2 gong4"),
        ("不一定", "bu4 yi2 ding4"),
        ("星期一见", "xing1 qi1 yi1 jian4"),
    ],
)
def test_yi_in_fixed_text(text, expected):
    assert spoken(f'<fix cmn="{text}"/>') == expected
