import pytest

from huiyin import HuiyinError
from huiyin.language import CANTONESE, MANDARIN, dialect_named
from tests.builders import compiled, joined


@pytest.mark.parametrize(
    ("lang", "codes"),
    [
        ("yue", "0_cat1_2 2_dim2_2 1_cat1_2 2_cat1_2 2_sei3_2 9_saam1_0"),
        ("cmn", "0_qi1_1 4_dian3_6 1_qi1_6 4_qi1_1 4_si4_1 4_san1_0"),
    ],
)
def test_fungs_example_exchange_rate_has_the_context_codes_that_she_gives(lang, codes):
    grammar = compiled('<number decimals="4">v</number>', lang)
    assert joined(grammar.realise("r", {"v": "7.7743"}).units) == codes


@pytest.mark.parametrize(
    ("dialect", "table"),
    [
        (MANDARIN, "san1:11 gang1:22 bu4:35 lv4:45 er4:53 jie2:64 ye4:74 yue4:74 ri4:83 shi2:83"),
        (MANDARIN, "si4:14 yao1:75 liu4:45 wo3:75 hui4:26 mai3:36 e2:57 xia4:67 wanr1:73 ng2:52"),
        (CANTONESE, "sap6:21 waan4:12 gwok3:33 jat1:42 luk6:53 haa6:99 ou3:99 m4:11 ng5:33"),
        (CANTONESE, "ngo5:39 naam4:21 ling4:53 zyu6:29 ceoi4:29 hng6:93"),
    ],
)
def test_onset_and_coda_classes(dialect, table):
    for spelling, classes in (entry.split(":") for entry in table.split()):
        syllable = dialect.syllable(spelling)
        assert (str(syllable), f"{syllable.onset_class}{syllable.coda_class}") == (
            spelling,
            classes,
        )


def test_one_sound_has_one_spelling():
    assert joined(MANDARIN.syllables("lü4 lu:4 LV4 jv3 nue4 nüe4")) == "lv4 lv4 lv4 ju3 nve4 nve4"


@pytest.mark.parametrize(
    ("dialect", "spelling"),
    [
        (MANDARIN, "ma"),
        (MANDARIN, "ma6"),
        (MANDARIN, "cat1"),
        (CANTONESE, "xia4"),
        (CANTONESE, "sm1"),
    ],
)
def test_the_error_quotes_a_misspelled_syllable(dialect, spelling):
    with pytest.raises(HuiyinError, match=f'"{spelling}" is not a {dialect.name} syllable'):
        dialect.syllable(spelling)


def test_a_dialect_is_found_by_its_code_name_or_locale():
    assert {dialect_named(name) for name in ("cmn", "Mandarin", "zh-CN")} == {MANDARIN}
    assert {dialect_named(name) for name in ("yue", "cantonese", "zh_hk")} == {CANTONESE}
    with pytest.raises(HuiyinError, match='unknown language "fr"'):
        dialect_named("fr")
