import pytest
from lxml import etree

from huiyin import shipped
from huiyin.authoring.new import new_domain
from huiyin.grammar.xml.schema import shapes

RNG = "{http://relaxng.org/ns/structure/1.0}"
TREE = etree.parse(shipped.SCHEMA)
SCHEMA = etree.RelaxNG(TREE)


def declared(pattern):
    """Yield the attributes and elements directly inside a pattern."""
    for child in pattern:
        if child.tag in (f"{RNG}attribute", f"{RNG}element"):
            yield child.tag.removeprefix(RNG), child.get("name")
        elif child.tag == f"{RNG}ref":
            yield from declared(TREE.find(f"{RNG}define[@name='{child.get('name')}']"))
        else:
            yield from declared(child)


def test_the_schema_allows_just_what_the_reader_does():
    assert {each.get("name"): set(declared(each)) for each in TREE.iter(f"{RNG}element")} == {
        tag: {("attribute", name) for name in (*shape.required, *shape.optional, "lang")}
        | {("element", name) for name in shape.children}
        for tag, shape in shapes().items()
    }


def test_the_shipped_grammars_and_the_starter_are_valid(tmp_path):
    new_domain(tmp_path)
    for folder in (tmp_path, *shipped.grammars().values()):
        grammar = etree.parse(folder / "grammar.xml")
        assert SCHEMA.validate(grammar), SCHEMA.error_log
        assert (folder / grammar.xpath("/processing-instruction()")[0].get("href")).is_file()


@pytest.mark.parametrize(
    "body", ["<number/>", '<price max="a">v</price>', '<pause length="1"/>', "<tmpt/>", "元"]
)
def test_the_schema_rejects_a_mistake(body):
    assert not SCHEMA.validate(etree.fromstring(f'<grammar><rule name="r">{body}</rule></grammar>'))
