"""Names in text, and words that only look like names. The readings are model-labelled."""

from huiyin.language import CANTONESE, MANDARIN
from huiyin.language.utterance import utter
from huiyin.text.fixed_text import read
from tests.builders import joined
from tests.text.free_text_cases import cases, sounds


def fixed(text, dialect=MANDARIN):
    return joined(utter(read(text, dialect), dialect).syllables)


@cases("""
    他曾任经理 → ta1 ceng2 ren4 jing1 li3 | 帮您查医生 → bang1 nin2 cha2 yi1 sheng1
    地区经理 → di4 qu1 jing1 li3 | 3区主任 → san1 qu1 zhu3 ren4 | 那先生呢 → na4 xian1 sheng5 ne5
    他曾明确说 → ta1 ceng2 ming2 que4 shuo1 | 单相思 → dan1 xiang1 si1
    小区经理 → xiao3 qu1 jing1 li3 | 华南区经理 → hua2 nan2 qu1 jing1 li3 | 小单 → xiao3 dan1
    订单某项 → ding4 dan1 mou3 xiang4
""")
def test_an_ordinary_word_is_no_surname(text, expected):
    assert sounds(text) == expected


@cases("由任老师上课 → you2 ren2 lao3 shi1 shang4 ke4")
def test_a_title_may_start_a_longer_word(text, expected):
    assert sounds(text) == expected


@cases("蔡少芬说 → cai4 shao4 fen1 shuo1 | 江一燕说 → jiang1 yi1 yan4 shuo1")
def test_a_given_name_has_its_own_readings_and_no_sandhi_of_yi(text, expected):
    assert sounds(text) == expected


@cases("""
    曾医生 → zeng1 yi1 sheng1 | 单田芳 → shan4 tian2 fang1
    请单小红来 → qing3 dan1 xiao3 hong2 lai2
    简朴 → jian2 pu3 | 乙炔 → yi3 que1 | 框 → kuang4 | 桔 → ju2 | 好喔 → hao3 o1
""")
def test_fixed_text_changes_only_where_its_reading_is_surely_wrong(text, expected):
    assert fixed(text) == expected


@cases("買到飛 → maai5 dou3 fei1 | 區太 → au1 taai3 | 房先生 → fong4 sin1 saang1")
def test_fixed_cantonese_is_not_read_by_the_learned_corrections(text, expected):
    assert fixed(text, CANTONESE) == expected


@cases("""
    使用 → si2 jung6 | 好喇 → hou2 laa3 | 三成 → saam1 sing4 | 3點到 → saam1 dim2 dou3
    25度 → ji6 sap6 ng5 dou6 | 三千零五 → saam1 cin1 ling4 ng5 | 未來 → mei6 loi4
    可以試下 → ho2 ji5 si3 haa5 | 下個月 → haa6 go3 jyut6 | 開完會議 → hoi1 jyun4 wui6 ji5
""")
def test_what_is_learned_from_chat_leaves_formal_cantonese_alone(text, expected):
    assert sounds(text, CANTONESE) == expected
