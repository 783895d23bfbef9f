"""Files in which programs keep their replies by key, and folders of them."""

import json

import pytest

from huiyin import HuiyinError, load_grammar
from huiyin.authoring.new import domain_from, outline_of
from huiyin.language import dialect_named
from tests.authoring.outlines import outline_for, templates_in


def android(body):
    namespace = 'xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2"'
    return f'<?xml version="1.0" encoding="utf-8"?>\n<resources {namespace}>\n{body}\n</resources>'


def string(name, text):
    return android(f'<string name="{name}">{text}</string>')


PO_HEADER = (
    'msgid ""\nmsgstr ""\n"Language: zh_CN\\n"\n"Plural-Forms: nplurals=1; plural=0;\\n"\n\n'
)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.json", '{"pay": {"on time": "请付{fee}元", "n": 3}}', {"pay.on_time": "请付{fee}元"}),
        ("a.json", json.dumps({"a": {"hi": ["您好", "欢迎"]}}), {"a.hi": "您好|欢迎"}),
        ("a.json", '{"message": "留言", "bye": "再见"}', {"message": "留言", "bye": "再见"}),
        ("a.json", '{"hi": {"message": "$WHO$您好", "description": "问候"}}', {"hi": "{WHO}您好"}),
        ("a.json", '{"en": {"bye": "Bye"}, "zh-CN": {"bye": "再见"}}', {"bye": "再见"}),
        ("a.json", '{"bye": {"ja": "再会", "zh": "再见"}}', {"bye": "再见"}),
        (
            "a.json",
            '[{"id": "a", "text": "共{n}件"}, {"id": "b", "text": "好"}]',
            {"a": "共{n}件", "b": "好"},
        ),
        (
            "a.arb",
            '{"@@locale": "zh", "hi": "{who}好", "@hi": {"description": "问候"}}',
            {"hi": "{who}好"},
        ),
        (
            "a.yml",
            "zh-CN:\n  door:\n    on: 开了%{n}扇\n    off: 关了",
            {"door.on": "开了{n}扇", "door.off": "关了"},
        ),
        (
            "a.yaml",
            "language: zh-CN\nresponses:\n  lamp:\n    lit: >\n      灯亮了\n",
            {"responses.lamp.lit": "灯亮了"},
        ),
        (
            "a.yml",
            "a: &a\n  hi: 您好\nb:\n  <<: *a\n---\nbye: 再见",
            {"a.hi": "您好", "b.hi": "您好", "bye": "再见"},
        ),
        (
            "a.yml",
            "version: 2\nlist:\n- id: a\n  text: 您好\n- id: b\n  text: 再见",
            {"list.a": "您好", "list.b": "再见"},
        ),
        (
            "a.po",
            PO_HEADER + '#: a.py:3\nmsgid "Pay %(fee)s now"\nmsgstr ""\n"请付"\n"%(fee)s元"',
            {"pay_now": "请付{fee}元"},
        ),
        (
            "a.po",
            PO_HEADER + 'msgctxt "cart"\nmsgid "item"\nmsgid_plural "items"\nmsgstr[0] "%d件"',
            {"cart.item": "{value1}件"},
        ),
        (
            "a.pot",
            'msgid "请稍候"\nmsgstr ""\n\n#~ msgid "旧"\n#~ msgstr "旧的"',
            {"请稍候": "请稍候"},
        ),
        (
            "typed.txt",
            'msgid "Open"\nmsgstr "打开"\nmsgid "Open!"\nmsgstr "开门"',
            {"Open": "打开", "open": "开门"},
        ),
        (
            "a.xml",
            string("left", '"还剩<xliff:g id="n" example="3">%1$d</xliff:g>件"'),
            {"left": "还剩{n}件"},
        ),
        ("a.xml", string("a", r"请按\'确定\'\n\u518d<b>继续</b>"), {"a": "请按'确定'。再继续"}),
        (
            "a.xml",
            string("a", "<![CDATA[<font color='red'>%s</font>已满]]>"),
            {"a": "{value1}已满"},
        ),
        (
            "a.xml",
            android(
                '<plurals name="p"><item quantity="other">%d首歌</item></plurals>'
                '<string name="s">左转</string>'
                '<string-array name="t">'
                "<item>@string/s</item><item>右转</item></string-array>"
            ),
            {"p": "{value1}首歌", "s": "左转", "t.1": "左转", "t.2": "右转"},
        ),
        (
            "a.properties",
            "! note\npay.now : \\u8bf7\\u4ed8\\\n    {0}\\u5143",
            {"pay.now": "请付{value1}元"},
        ),
        ("a.properties", "a 删除''{0}''吗\nb=按'是'键", {"a": "删除'{value1}'吗", "b": "按'是'键"}),
        ("typed.txt", "bye=\\u518D\\u89C1", {"bye": "再见"}),
    ],
    ids=lambda value: "",
)
def test_a_resource_files_keys_name_its_rules(name, text, expected):
    outline = outline_for(text, name)
    assert (templates_in(outline), outline.left_out) == (expected, [])


@pytest.mark.parametrize(
    ("name", "text", "line", "reason"),
    [
        ("a.json", '{"a": {\n"b": "好",\n"c": "Fine"}}', 3, "not in Chinese"),
        ("a.json", '{\n"a": "旧",\n"a": "新"}', 2, "a later line"),
        ("a.yml", "a: 好\nb:", 2, "no text"),
        ("a.properties", "a=好\nb=", 2, "no text"),
        ("a.yml", "a:\n  b: 好\n  c: {who}", 3, "needs quotation marks"),
        ("a.po", 'msgid "a"\nmsgstr "好"\n\nmsgid "Wait"\nmsgstr ""', 4, "no translation"),
        ("a.po", 'msgid "a"\nmsgstr "好"\n\n#, fuzzy\nmsgid "b"\nmsgstr "坏"', 4, "fuzzy"),
        ("a.xml", string("a", "@android:string/ok"), 3, "another resource"),
        ("a.properties", "a=好\\\n  的\nb=删除'{0}'吗", 3, "apostrophe"),
        ("a.properties", "a={0,choice,0#没有|1#有}票", 1, "chooses between"),
    ],
    ids=lambda value: "",
)
def test_an_entry_that_cannot_be_said_is_listed_with_its_line(name, text, line, reason):
    [left_out] = outline_for(text, name).left_out
    assert (left_out.line, reason in left_out.reason) == (line, True)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{\n"a": "好",\n}', "a.json:3: the JSON is malformed"),
        ("a.json", '{"a":' * 70 + '"好"' + "}" * 70, "nested more than 64 deep"),
        ("a.yml", "a: &a\n  b: *a", "nested more than 64 deep"),
        ("a.po", 'msgid "a"\nmsgstr "好"\n坏', "a.po:3: the gettext file is malformed"),
        ("a.xml", "<grammar/>", "are in <resources>"),
        ("a.properties", "a=好\nb=\\u4e", "a.properties:2: a"),
        ("a.properties", "a=" + "好" * 4_000_000, "at most 4,000,000 characters"),
    ],
    ids=lambda value: "",
)
def test_a_malformed_or_huge_file_is_refused(name, text, message):
    with pytest.raises(HuiyinError, match=message):
        outline_for(text, name)


def folder_of(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, "utf-8")
    return root


RES = {
    "values/strings.xml": string("bye", "Bye"),
    "values-ja/strings.xml": string("bye", "再会"),
    "values-zh-rCN/strings.xml": string("bye", "再见"),
    "values-zh-rHK/strings.xml": string("bye", "拜拜"),
    "values-zh-rTW/strings.xml": string("bye", "再會囉"),
    "layout/main.xml": '<TextView text="测试"/>',
}


@pytest.mark.parametrize(
    ("files", "lang", "expected"),
    [
        (RES, "cmn", {"bye": "再见"}),
        (RES, "yue", {"bye": "拜拜"}),
        (RES, None, {"bye": "再见|拜拜"}),
        ({"m.properties": "a=Hi\nb=Bye", "m_zh_TW.properties": "a=您好"}, None, {"a": "您好"}),
        (
            {"m.properties": "a=您好\nb=再见", "m_zh_HK.properties": "a=哈囉"},
            "yue",
            {"a": "哈囉", "b": "再见"},
        ),
        (
            {"zh_CN/LC_MESSAGES/m.po": 'msgid "a"\nmsgstr "好"', "m.pot": 'msgid "a"\nmsgstr ""'},
            None,
            {"a": "好"},
        ),
        (
            {"zh/cart.json": '{"t": "购物车", "n": "{n}件"}', "zh/me.json": '{"t": "我的"}'},
            "cmn",
            {"cart.t": "购物车", "n": "{n}件", "me.t": "我的"},
        ),
        (
            {
                "en.json": '{"a": "Hi"}',
                "zh-Hant.json": '{"a": "您好嗎"}',
                "zh-Hans.json": '{"a": "您好吗"}',
            },
            "cmn",
            {"a": "您好吗"},
        ),
    ],
    ids=lambda value: "",
)
def test_a_folder_gives_each_key_in_the_locale_that_suits(tmp_path, files, lang, expected):
    outline, _, _ = outline_of(None, folder_of(tmp_path, files), lang and dialect_named(lang), None)
    assert (templates_in(outline), outline.left_out) == (expected, [])


def test_a_folder_names_all_that_it_does_not_use(tmp_path):
    files = RES | {"values-zh/more.xml": string("odd", "颜色%06x"), "zh.json": "{坏"}
    outline, _, _ = outline_of(None, folder_of(tmp_path, files), dialect_named("cmn"), None)
    assert outline.guesses == [
        "These files are not read as Chinese replies: "
        "layout/main.xml, values/strings.xml, values-ja/strings.xml.",
        "The replies in Mandarin are from zh, zh-CN.",
        "These locales are not used: zh-HK, zh-TW.",
    ]
    places = [each.reason.split(":")[0] for each in outline.left_out]
    assert places == ["zh.json", "values-zh/more.xml"]


def test_a_grammar_from_two_locales_speaks_both_and_a_default_is_optional(tmp_path):
    files = {
        "zh-CN.yml": "lamp:\n  lit: \"{{ room|default('') }}灯开了\"\nhi: [您好, 欢迎]",
        "zh-HK.yml": "lamp:\n  lit: \"{{ room | default('全屋') }}開咗燈\"\nhi: 哈囉",
    }
    made = domain_from(folder_of(tmp_path / "in", files), tmp_path / "out", None)
    grammar = load_grammar(made.files[0])
    said = [
        grammar.realise("lamp.lit", slots, lang=lang).text
        for lang in ("cmn", "yue")
        for slots in ({"room": "走廊"}, {})
    ]
    assert said == ["走廊灯开了", "灯开了", "走廊開咗燈", "全屋開咗燈"]
    assert grammar.realise("hi", {}, lang="yue").text == "哈囉"
