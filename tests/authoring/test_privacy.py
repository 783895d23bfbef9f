"""No caller's name or number from a log reaches a grammar, its backups or a script."""

import re
from pathlib import Path

import pytest

from huiyin import load_grammar, make_script
from huiyin.authoring.writing import wordings_in
from testbed.running import running
from tests.authoring.callers import LISTS, TEMPLATES, caller_log, leaks
from tests.authoring.test_from_logs import outlined

SLIPS = ["张伟先生，您尾号8842的卡余额为5,230.17元。", "李娜女士，您尾号1937的卡余额为86.45元。"]
SECRETS = {"张伟", "李娜", "8842", "1937", "5,230.17", "86.45"}


def write(name, lines):
    Path(name).write_text("\n".join(lines), "utf-8")


def stored(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file() and path.suffix != ".rng")
    return "\n".join(path.read_text("utf-8") for path in files)


def templates(lines, lang="cmn"):
    bodies = (wordings_in(rule.body) for rule in outlined(lines, lang).rules)
    return ["".join(text for wording in body for text in wording.values()) for body in bodies]


@pytest.mark.parametrize(("callers", "lines"), [(1, 60), (3, 9), (14, 40), (60, 420)])
@pytest.mark.parametrize(("trade", "lang"), TEMPLATES)
def test_a_grammar_says_its_log_and_has_nothing_of_the_callers(report, trade, lang, callers, lines):
    log, secrets = caller_log(trade, lang, callers=callers, lines=lines, seed=7)
    write("bot.log", log)
    made = report(f"new g --from bot.log --lang {lang}")
    assert leaks(secrets, "\n".join(log)) == secrets
    assert leaks(secrets, stored("g")) == set()
    assert made["said"] == 1
    if callers == 60:
        used = [key for key in LISTS[lang] if f"{{{key}}}" in "".join(TEMPLATES[trade, lang])]
        items = set(re.findall('<item value="(.*?)"', stored("g")))
        assert items == {item for key in used for item in LISTS[lang][key]}
        assert made["rules"] == len(TEMPLATES[trade, lang])


@pytest.mark.parametrize(
    ("lang", "line", "template"),
    [
        ("cmn", "王先生，您的余额为8元。", "{name}，您的余额为{price}。"),
        ("cmn", "于洋的快递到了。", "{name}的快递到了。"),
        ("cmn", "收到李四转来的500元。", "收到{name}转来的{price}。"),
        ("cmn", "请*三到窗口。", "请{name}到窗口。"),
        ("cmn", "请欧阳**到窗口。", "请{name}到窗口。"),
        ("cmn", "阿卜杜拉·买买提，请到前台。", "{name}，请到前台。"),
        ("cmn", "欢迎回来，婷婷。", "欢迎回来，{name}。"),
        ("cmn", "转账给国家电网成功。", "转账给{name}成功。"),
        ("cmn", "您的余额是一万二千三百四十五元六角。", "您的余额是{price}。"),
        ("cmn", "金额为壹万贰仟叁佰元整。", "金额为{text}整。"),
        ("cmn", "如有疑问请致电13912345678。", "如有疑问请致电{phone}。"),
        ("cmn", "您的预订编号是XKQZPL。", "您的预订编号是{code}。"),
        ("cmn", "账号zhangsan已登录。", "账号{text}已登录。"),
        ("cmn", "您的地址已改为南山区科技园。", "您的地址已改为{address}。"),
        ("yue", "陳生你好，黃太嘅預約已確認。", "{name}你好，{name_2}嘅預約已確認。"),
        ("yue", "包裹會送到觀塘秀茂坪邨秀明樓1203室。", "包裹會送到{address}。"),
        ("yue", "請送去Flat B, 12/F, 100 Nathan Road。", "請送去{address}。"),
    ],
)
def test_what_never_varies_is_a_slot_if_it_may_be_a_callers(lang, line, template):
    assert templates([line] * 30, lang) == [template]


@pytest.mark.parametrize(
    ("lang", "line"),
    [
        ("cmn", "请在ATM上输入6位密码，24小时内有效，客服热线400-820-8820。"),
        ("cmn", "营业时间是9:00到17:30，查询请按1，人工请按0。"),
        ("cmn", "各位旅客您好，现在是高峰时段，请向医生咨询。"),
        ("cmn", "尊敬的客户您好，客户经理马上为您服务，请给司机好评。"),
        ("cmn", "你好，Visa卡和5G套餐已开通，请登录www.example.com查询。"),
        ("yue", "你仲有三個包裹未攞，請去何文田分行。"),
    ],
)
def test_what_is_the_same_for_every_caller_stays_fixed_text(lang, line):
    assert templates([line] * 30, lang) == [line]


def test_a_number_that_is_logged_a_digit_at_a_time_is_not_fixed_text():
    [template] = templates(["请记下1 3 8 2 7 6 4 5。"] * 30)
    assert re.sub(r"\{.*?}", "", template) == "请记下，，，，，，，。"


def test_a_name_that_a_slot_shows_is_hidden_where_nothing_else_does():
    lines = ["尼玛先生，您好。", "王芳女士，您好。", "本月冠军就是尼玛了。"]
    assert templates(lines * 3) == ["{name}，您好。", "本月冠军就是{name}了。"]


def test_a_few_callers_with_their_own_products_do_not_each_get_a_rule():
    owned = {"张伟": ["基金", "保险"], "王芳": ["理财", "国债"]}
    lines = [f"已为{name}办好{each}的手续。" for name in owned for each in owned[name]]
    assert templates(lines * 10) == ["已为{name}办好{list1}的手续。"]


def test_a_name_among_other_things_is_left_out_of_their_list():
    items = ["天气预报", "新闻联播", "体育频道", "轻音乐", "相声", "赵淑芬"]
    [rule] = outlined([f"正在为您查找{item}，请稍等一下。" for item in items] * 3).rules
    assert [value for value, _ in rule.slots["list1"].type.items] == items[:-1]


def test_the_example_is_made_up_and_the_grammar_says_it(report):
    write("张伟.log", SLIPS)
    report("new g --from 张伟.log --lang cmn")
    [example] = re.findall(r"2 lines\. A made-up example: (\S+)", stored("g"))
    assert load_grammar("g").match(example, lang="cmn").slots["name"] == "某某"
    assert leaks(SECRETS, stored("g")) == set()


@pytest.mark.parametrize(
    ("flag", "kept"),
    [
        ("reply2.name", {"王建国医生", "李医生"}),
        ("name", {"王建国医生", "李医生", "张伟先生", "李娜女士"}),
    ],
)
def test_a_list_of_people_is_kept_only_for_the_slot_that_is_named(report, flag, kept):
    write("bot.log", [*SLIPS, *SLIPS, "今天由王建国医生出诊。", "今天由李医生出诊。"])
    assert report(f"new g --from bot.log --lang cmn --list {flag}")["said"] == 1
    assert set(re.findall('<item value="(.*?)"', stored("g"))) == kept
    assert leaks(SECRETS - {"张伟", "李娜"}, stored("g")) == set()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--from bot.log --list price", "Those that can are reply1.name."),
        ("--from bot.log --as templates --list name", "--list is only for a log."),
        ("--list name", "Name one with --from."),
    ],
)
def test_a_list_that_cannot_be_made_is_refused(huiyin, flags, message):
    write("bot.log", SLIPS)
    status, _, error = huiyin(f"new g --lang cmn {flags}")
    assert (status, message in error, Path("g").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("a.csv", [f"call{n},{line.replace(',', '')}" for n, line in enumerate(SLIPS)]),
        ("a.txt", ["u13800138000: 还有8842分。", "u13912345678: 还有1937分。"]),
        ("a.txt", [*SLIPS, "{name}，您好。"]),
        ("a.txt", [SLIPS[0], "{name}，您好。", "共{fee}元。"]),
    ],
)
def test_a_log_that_looks_like_templates_is_not_copied(report, name, lines):
    write(name, lines)
    assert report(f"new g --from {name} --lang cmn")["rules"]
    assert leaks({*SECRETS, "13800138000"}, stored("g")) == set()


def test_a_template_that_names_a_person_is_listed_unless_the_file_is_called_templates(report):
    write("a.txt", ["fee: 共{fee}元。", "help: 请致电28881234。", "boss: 请联系王经理。"])
    assert [each["line"] for each in report("new g --from a.txt --lang cmn")["left_out"]] == [3]
    assert report("new h --from a.txt --lang cmn --as templates")["rules"] == 3


def test_the_studio_keeps_nothing_of_a_typed_or_a_dropped_log(tmp_path):
    log, secrets = caller_log("courier", "cmn", callers=3, lines=40)
    with running("studio", str(tmp_path), "--lang", "cmn", "--port", "0") as studio:
        dropped = studio.ask("/api/replies/file?name=8842.log", "\n".join(log).encode())
        assert len(dropped.json["added"]) == 5
        assert studio.ask("/api/replies", {"text": "\n".join(SLIPS)}).json["added"] == ["reply6"]
    assert len(list(tmp_path.glob("earlier/*.xml"))) == 2
    assert leaks(secrets | SECRETS, stored(tmp_path)) == set()


@pytest.mark.parametrize(("trade", "lang"), [("courier", "cmn"), ("bank", "yue")])
def test_a_script_quotes_nothing_of_a_few_frequent_callers(report, trade, lang):
    log, secrets = caller_log(trade, lang, callers=2, lines=120)
    write("bot.log", log)
    report(f"new g --from bot.log --lang {lang}")
    flags = "--minutes 8 --traffic bot.log -o g/prompts.tsv --html g/prompts.html"
    assert report(f"script g --lang {lang} {flags}")["free_text"] == 1
    page = re.sub("<rt>.*?</rt>|<.*?>", "", Path("g/prompts.html").read_text("utf-8"))
    assert leaks(secrets, stored("g") + page) == set()


def test_a_script_is_the_same_whatever_the_digits_of_a_callers_numbers(tmp_path):
    (grammar := tmp_path / "g.xml").write_text(
        '<grammar name="g"><rule name="r" cmn="尾号{tail}，余额{sum}"><slots>'
        '<digits length="4">tail</digits><price max="9999.99">sum</price></slots>'
        '<repeat slot="days"><date min="1950" max="2000">day</date></repeat></rule></grammar>',
        "utf-8",
    )

    def script(row):
        (log := tmp_path / "a.csv").write_text("tail,sum,days\n" + f"{row}\n" * 50)
        make_script(grammar, tmp_path / "s.tsv", lang="cmn", minutes=2, traffic=log)
        return (tmp_path / "s.tsv").read_text("utf-8")

    first = script("8842,5230.17,1984-03-09")
    assert script("1937,5861.42,1971-12-25") == first
    assert script("1937,20,1971-12-25") != first


def test_a_code_that_is_part_of_each_item_in_a_long_list_stays_with_it():
    firms = [
        "汇丰",
        "恒生",
        "渣打",
        "腾讯",
        "美团",
        "小米",
        "网易",
        "百度",
        "京东",
        "联想",
        "携程",
        "快手",
    ]
    items = [f"{700 + 13 * n:04}{firm}" for n, firm in enumerate(firms)]
    [rule] = outlined([f"{item}，现价{n}元。" for item in items for n in range(3, 9)]).rules
    assert {value for value, _ in rule.slots["list1"].type.items} == set(items)
