"""A command refuses input that is over a limit, even with its memory and CPU time capped."""

import io
import os
import resource
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
import soundfile

from huiyin import HuiyinError
from huiyin.audio.sound import read_channels

SAY = "--lang cmn -o out.wav"
QUOTE = "forex quote currency=USD base=HKD ask=1"


def capped(line, limits=(), environment=None):
    def cap():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        for kind, most in [(resource.RLIMIT_AS, 2 << 30), (resource.RLIMIT_CPU, 30), *limits]:
            resource.setrlimit(kind, (most, most))

    command = [sys.executable, "-m", "huiyin", *line.split()]
    variables = os.environ | {"OPENBLAS_NUM_THREADS": "1"} | (environment or {})
    return subprocess.run(command, preexec_fn=cap, env=variables, capture_output=True)


def grammar(body, rule="<fix cmn='好'/>"):
    Path("g.xml").write_text(f"<grammar>{body}<rule name='r'>{rule}</rule></grammar>", "utf-8")
    return "text g.xml r --lang cmn"


def endless_file():
    return f"say forex --frame /dev/zero {SAY}"


def deep_frame():
    Path("f").write_text("<a>" * 100_000)
    return f"say forex --frame f {SAY}"


def entities():
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    Path("g.xml").write_text(f'<!DOCTYPE g [<!ENTITY e0 "ha">{laughs}]><grammar a="&e12;"/>')
    return "check g.xml"


def doubling_templates():
    use = "<tmpt name='t{}'/>".format
    templates = "".join(f"<template name='t{n}'>{use(n + 1) * 2}</template>" for n in range(35))
    return grammar(f"{templates}<template name='t35'><fix cmn='好'/></template>", use(0))


def chain_of_imports():
    for n in range(500):
        Path(f"{n}.xml").write_text(f"<grammar><import src='{n + 1}.xml'/></grammar>")
    return grammar("<import src='0.xml'/>")


def long_list():
    Path("l.csv").write_text("value,cmn\n" + "a,b\n" * 100_001)
    return grammar("<options id='l' src='l.csv'/>")


def many_digits():
    return f"say {QUOTE} bid={'9' * 100_000} {SAY}"


def long_text():
    return f"say forex --text {'1' * 20_001} {SAY}"


def packed_bank():
    with (
        zipfile.ZipFile("b", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("manifest.json", "w") as member,
    ):
        for _ in range(520):
            member.write(bytes(1 << 20))
    return "inspect b"


@pytest.mark.parametrize(
    ("make", "why"),
    [
        (endless_file, "at most 4 MB"),
        (deep_frame, "depth"),
        (entities, "g.xml"),
        (doubling_templates, "10,000"),
        (chain_of_imports, "at most 100 files"),
        (long_list, "at most 100,000 rows"),
        (many_digits, "too long"),
        (long_text, "over 20,000 characters"),
        (packed_bank, "at most 512 MB"),
    ],
)
def test_input_over_a_limit_is_refused(huiyin, make, why):
    ended = capped(make())
    assert ended.returncode == 2
    assert why in ended.stderr.decode()


def test_a_small_file_of_hours_of_sound_is_refused_before_it_is_decoded():
    soundfile.write(file := io.BytesIO(), np.zeros(100), 16_000, format="FLAC")
    data = bytearray(file.getvalue())
    data[22:26] = (16_000 * 36_000).to_bytes(4)  # The count of samples, in its STREAMINFO.
    with pytest.raises(HuiyinError, match="too long"):
        read_channels(bytes(data))


@pytest.mark.parametrize("line", [f"say {QUOTE} bid=1 {SAY}", "script forex --lang yue -o out.wav"])
def test_a_full_disk_leaves_the_old_file(huiyin, line):
    Path("out.wav").write_bytes(b"old")
    ended = capped(line, [(resource.RLIMIT_FSIZE, 1_000)])
    assert b"out.wav: can't be written" in ended.stderr
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {"out.wav": b"old"}


@pytest.mark.parametrize("encoding", ["ascii", "gbk"])
def test_a_chinese_path_works_on_a_terminal_that_is_not_utf8(huiyin, encoding):
    environment = {"PYTHONIOENCODING": encoding, "LC_ALL": "C"}
    ended = capped(f"say {QUOTE} bid=1 --lang yue -o 回音/好.wav", environment=environment)
    assert ended.stdout.startswith("美元".encode(encoding, "backslashreplace"))
    assert Path("回音/好.wav").stat().st_size > 10_000
