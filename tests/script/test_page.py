import pytest
from lxml import html

from huiyin.script.domain import domain_script
from huiyin.script.needs import Goal
from huiyin.script.page import write_page
from tests.builders import compiled

LEXICON = """<lexicon><word lang="cmn" text="哪儿" say="nar3"/>
  <word lang="yue" text="A&amp;&lt;B" say="ei1 bi1"/></lexicon>"""


@pytest.mark.parametrize(
    ("lang", "text", "shown", "above"),
    [
        ("cmn", "你好，“绿”的", "你好，“绿”的。", ["你ní", "好hǎo", "绿lǜ", "的de"]),
        ("cmn", "去哪儿", "去哪儿。", ["去qù", "哪儿nǎr"]),
        ("cmn", "女儿", "女儿。", ["女nǚ", "儿ér"]),
        ("yue", "去A&amp;&lt;B站", "去A&<B站。", ["去heoi3", "A&<Bei1 bi1", "站zaam6"]),
    ],
)
def test_each_syllable_stands_above_its_character(tmp_path, lang, text, shown, above):
    grammar = compiled(f'<fix {lang}="{text}"/>', lang, LEXICON)
    script = domain_script(grammar, Goal())
    write_page("<b>shop", script.prompts, grammar.dialect, tmp_path / "page.html")
    page = html.parse(tmp_path / "page.html")
    assert [ruby.text_content() for ruby in page.iter("ruby")] == above
    assert "".join(page.xpath("//li/p//text()[not(parent::rt)]")) == shown
    assert page.findtext(".//small") == f"1. {script.prompts[0].id}"
    assert page.findtext(".//h1").startswith("<b>shop")
