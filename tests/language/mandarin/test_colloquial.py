"""How free text differs from a grammar's fixed text. The expected readings are model-labelled."""

from huiyin.language import MANDARIN
from huiyin.language.utterance import utter
from huiyin.text.fixed_text import read
from tests.builders import joined
from tests.text.free_text_cases import cases, said, sounds


@cases("""
    哪儿 → nar3 | 玩儿 → wanr2 | 一点儿 → yi4 dianr3 | 一會兒 → yi2 huir4 | 小孩儿 → xiao3 hair2
    这儿的儿童 → zher4 de5 er2 tong2 | 儿子 → er2 zi5 | 女儿 → nv3 er2 | 婴儿 → ying1 er2
    大儿子 → da4 er2 zi5 | 幼儿园 → you4 er2 yuan2 | 新生儿 → xin1 sheng1 er2 | 儿 → er2
    替儿还债 → ti4 er2 huan2 zhai4 | 1儿1女 → yi1 er2 yi1 nv3
""")
def test_the_suffix_er_merges_and_the_noun_does_not(text, expected):
    assert (said(text), sounds(text)) == (text.replace("1", "一"), expected)


@cases("""
    我很好 → wo3 hen2 hao3 | 可以理解 → ke2 yi3 li2 jie3 | 可以选择 → ke2 yi2 xuan3 ze2
    展览馆 → zhan2 lan2 guan3 | 岂有此理 → qi2 you3 ci2 li3 | 好，好 → hao3 hao3
    二九九五 → er4 jiu2 jiu2 wu3
""")
def test_third_tones_rise_inside_a_foot_and_then_between_feet(text, expected):
    assert sounds(text) == expected


@cases("""
    姐姐 → jie3 jie5 | 想想 → xiang2 xiang5 | 看看 → kan4 kan5 | 天天 → tian1 tian1
    姑娘们 → gu1 niang5 men5 | 胡萝卜 → hu2 luo2 bo5 | 三个 → san1 ge5 | 好哦 → hao3 o5
""")
def test_weak_syllables_have_the_neutral_tone(text, expected):
    assert sounds(text) == expected


@cases("""
    悄悄地走 → qiao1 qiao1 de5 zou3 | 一块地 → yi2 kuai4 di4 | 他得去 → ta1 dei3 qu4
    唱得好 → chang4 de5 hao3 | 得了奖 → de2 le5 jiang3 | 路太长 → lu4 tai4 chang2
    长得高 → zhang3 de5 gao1 | 以茶为礼 → yi3 cha2 wei2 li3 | 为他加油 → wei4 ta1 jia1 you2
    几只鸟 → ji3 zhi1 niao3 | 他只看 → ta1 zhi3 kan4 | 还100元 → huan2 yi4 bai3 yuan2
""")
def test_a_character_with_two_readings_is_read_by_its_context(text, expected):
    assert sounds(text) == expected


@cases("哪儿 → na3 er2 | 可以选择 → ke2 yi3 xuan3 ze2 | 看看 → kan4 kan4 | 三个 → san1 ge4")
def test_fixed_text_keeps_the_readings_that_scripts_were_recorded_in(text, expected):
    assert joined(utter(read(text, MANDARIN), MANDARIN).syllables) == expected
