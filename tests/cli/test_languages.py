"""The commands speak the locale's language to people, and English to programs and files."""

import json
from pathlib import Path

import pytest

from huiyin import HuiyinError, load_voice
from huiyin.cli import _COMMANDS
from testbed.running import running

QUOTE = "forex quote currency=USD base=HKD ask=7.7744 --lang cmn"


@pytest.fixture(autouse=True)
def in_chinese(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "")
    monkeypatch.setenv("LC_ALL", "zh_CN.UTF-8")


@pytest.mark.parametrize(
    ("locale", "error"),
    [
        ("zh_CN.UTF-8", '槽位“bid”: "x" 不是数字。请写成 1234.5 或 -1,234.5 的形式。'),
        ("zh_TW.UTF-8", '槽位“bid”: "x" 不是數字。請寫成 1234.5 或 -1,234.5 的形式。'),
    ],
)
def test_an_error_is_in_the_locales_script(huiyin, monkeypatch, locale, error):
    monkeypatch.setenv("LC_ALL", locale)
    assert huiyin(f"text {QUOTE} bid=x") == (2, "", f"huiyin: {error}\n")


def test_the_errors_of_argparse_and_of_the_system_are_translated(huiyin):
    assert huiyin("inspect")[2] == "huiyin: 缺少必需的参数：VOICE。参见 huiyin inspect --help。\n"
    missing = huiyin(f"text {QUOTE} --frame none.json")[2]
    assert missing == "huiyin: none.json: 无法读取：没有这个文件或文件夹。\n"


def test_the_list_of_commands_is_translated(huiyin):
    assert "  verify   上线之前，检查声音能否读出所有答复。\n" in huiyin("--help")[1]


@pytest.mark.parametrize("command", _COMMANDS.split())
def test_each_commands_help_is_translated(huiyin, capsys, command):
    with pytest.raises(SystemExit):
        huiyin(f"{command} --help")
    text = capsys.readouterr().out
    assert text.startswith(f"用法： huiyin {command}")
    assert "输出一个 JSON 对象" in text
    assert " the " not in text


def test_json_and_its_errors_stay_english(huiyin, report):
    Path("g.xml").write_text('<grammar><rule name="a"><option>city</option></rule></grammar>')
    assert "但它没有定义" in huiyin("check g.xml")[1]
    _, out, err = huiyin("check g.xml --json")
    assert "which is not defined" in json.loads(out)["errors"][0]
    assert (out + err).isascii()


def test_a_batchs_workers_speak_the_locales_language(huiyin):
    Path("rows.csv").write_text("currency,base,bid,ask\nUSD,HKD,x,7.8\n")
    err = huiyin("batch forex rows.csv --rule quote --lang cmn --workers 1 -o out")[2]
    assert '"x" 不是数字' in err
    assert "1 行中有 1 行失败" in err


def test_a_grammar_is_written_the_same_in_every_language(huiyin, monkeypatch):
    Path("replies.txt").write_text("pay: 请付{amount}元。", "utf-8")
    assert "它后面是“元”" in huiyin("new zh/shop --from replies.txt --lang cmn")[1]
    monkeypatch.setenv("LANGUAGE", "en")
    assert "元 follows it" in huiyin("new en/shop --from replies.txt --lang cmn")[1]
    assert Path("zh/shop/grammar.xml").read_bytes() == Path("en/shop/grammar.xml").read_bytes()


def test_the_library_stays_english(huiyin):
    huiyin("--version")
    with pytest.raises(HuiyinError, match="is neither a file nor a shipped voice"):
        load_voice("none")


def test_a_server_answers_in_english_except_to_its_own_page():
    frame, of_page = {"grammar": "none"}, {"Huiyin-Language": "zh-Hans"}
    with running("serve", "forex", "--lang=cmn") as server:
        assert "没有普通话规则" in server.ask("/api/try/forex-cmn", frame, of_page).error[1]
        for headers in {}, of_page, {"Accept-Language": "zh-CN"}:
            assert "has no rule" in server.ask("/v1/say/forex-cmn", frame, headers).error[1]
