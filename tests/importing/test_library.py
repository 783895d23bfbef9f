from decimal import Decimal
from pathlib import Path, PurePosixPath
from random import Random

import numpy as np
import pytest
import soundfile

import huiyin as library
from huiyin.audio.sound import Sound
from huiyin.importing.clip_names import clip_texts
from huiyin.importing.sources import SourceFile
from huiyin.language import CANTONESE, MANDARIN
from huiyin.script.prompts import read_prompts
from tests.builders import joined, write_workbook
from tests.importing.sessions import RATE, contents, talk

NAMES = "0 1 2 3 4 5 6 7 8 9 ten hundred thousand ten_thousand hundred_million dot yuan"
CLIPS = dict(zip(NAMES.split(), "零一二三四五六七八九十百千万亿点元", strict=True))
GRAMMAR = """<grammar name="pay"><slots><number max="999999999" decimals="2">sum</number></slots>
<rule name="paid" cmn="%s{sum}元"/></grammar>"""


def write_clip(path, text, gain=1):
    """Write 8 kHz A-law that is trimmed to within 20 dB of its peak."""
    samples = Sound(talk(text).astype("f4"), RATE).at_rate(8000)
    power = np.convolve(samples**2, np.ones(80), "same")
    first, last = np.flatnonzero(power > power.max() / 100)[[0, -1]]
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    format = "RAW" if path.endswith(".alaw") else "WAV"
    soundfile.write(path, (samples[first:last] * gain).clip(-1, 1), 8000, "ALAW", format=format)


@pytest.fixture
def clips(huiyin):
    for name, text in CLIPS.items():
        write_clip(f"clips/tts_{name}.alaw", text)
    Path("pay.xml").write_text(GRAMMAR % "", "utf-8")


def texts(folder="voice"):
    return {each.id: each.text for each in read_prompts(Path(folder, "prompts.tsv"), MANDARIN)}


@pytest.mark.parametrize(
    ("name", "dialect", "text"),
    [
        ("digits/20.gsm", MANDARIN, "二十"),
        ("十.wav", MANDARIN, "十"),
        ("03_欢迎光临_take2.wav", MANDARIN, "欢迎光临"),
        ("num7.wav", MANDARIN, "七"),
        ("Fifteen.wav", MANDARIN, "十五"),
        ("ninety.wav", MANDARIN, "九十"),
        ("liang.wav", MANDARIN, "两"),
        ("wan4.wav", MANDARIN, "万"),
        ("letters/a.wav", MANDARIN, "A"),
        ("baak3.wav", CANTONESE, "百"),
        ("tts_dollar.wav", CANTONESE, "蚊"),
        *((name, MANDARIN, "") for name in ("005.wav", "digits/day-1.wav", "tts_success.wav")),
    ],
)
def test_a_clips_name_gives_its_words(name, dialect, text):
    clip = SourceFile(name, PurePosixPath(name), Path(name))
    assert clip_texts({clip: 0.3}, dialect) == {clip: text}


def test_the_other_clips_settle_what_a_name_leaves_open():
    lengths = {"1": 0.3, "5": 0.3, "100": 0.32, "1000": 0.55, "yi": 0.3}
    clips = {SourceFile(n, PurePosixPath(f"lily_{n}.wav"), Path(n)): s for n, s in lengths.items()}
    assert list(clip_texts(clips, MANDARIN).values()) == ["一", "五", "百", "一千", "亿"]


def test_seventeen_trimmed_clips_say_any_sum(report, clips):
    assert len(report("import voice clips --lang cmn")["imported"]) == 17
    assert texts() == {f"tts_{name}": text for name, text in CLIPS.items()}
    assert report("build voice --lang cmn --grammar pay.xml -o pay.wavebank")["faults"] == {}
    voice, chance = library.load_voice("pay.wavebank"), Random(0)
    for _ in range(200):
        amount = Decimal(chance.randrange(10 ** chance.randint(1, 10))) / 100
        assert voice.say("paid", {"sum": amount}).seconds > 0.2
    takes = voice.say("paid", {"sum": "12500.5"}).explain()
    names = joined(take["recording"].removeprefix("tts_") for take in takes)
    assert names == "1 ten_thousand 2 thousand 5 hundred dot 5 yuan"


def test_the_script_lists_only_the_words_that_the_library_lacks(report, clips):
    report("import voice clips --lang cmn")
    Path("pay.xml").write_text(GRAMMAR % "收款，", "utf-8")
    report("build voice --lang cmn --grammar pay.xml -o pay.wavebank")
    script = "script pay.xml --lang cmn --have pay.wavebank -o more/prompts.tsv"
    assert report(script)["prompts"] == 1
    assert "收款" in joined(texts("more").values())

    write_clip("new/收款.wav", "收款")
    report("import voice new --lang cmn")
    report("build voice --lang cmn --grammar pay.xml -o pay.wavebank")
    assert report(script)["prompts"] == 0


def test_a_doubtful_clip_that_the_voice_needs_is_named_first(huiyin, report, clips):
    write_clip("clips/tts_4.alaw", "四", gain=20)
    report("import voice clips --lang cmn")
    build = "build voice --lang cmn --grammar pay.xml -o pay.wavebank"
    first = huiyin(build)[2].partition("warning:")[2].splitlines()[0]
    assert all(
        part in first for part in ("tts_4.wav", "can't say si4", "clipped", "--keep-flagged")
    )
    assert report(f"{build} --keep-flagged")["lost"] == {}


@pytest.mark.parametrize(
    ("name", "content", "encoding"),
    [
        ("clips/words.csv", "文件名,内容\r\na/1.wav,您好\r\n2,再见\r\n", "gb18030"),
        ("words.tsv", "a\\1.wav\t您好\n002.wav\t再见", "utf-16"),
        ("clips/core-sounds.txt", "; A comment\na/1: 您好\n002: 再见\n", "utf-8"),
        ("words.xlsx", [["text", "file"], ["您好", "a/1"], ["再见", 2]], None),
    ],
)
def test_a_table_gives_the_words(report, huiyin, name, content, encoding):
    write_clip("clips/a/1.wav", "您好")
    write_clip("clips/002.wav", "再见")
    Path("clips/readme.txt").write_text("Recorded in 2009.")
    if encoding:
        Path(name).write_bytes(content.encode(encoding))
    else:
        write_workbook(name, Sheet=content)
    report(f"import voice clips {'' if '/' in name else name} --lang cmn")
    assert texts() == {"a-1": "您好", "002": "再见"}


def test_a_corrected_row_stays_and_a_sentence_is_no_digit(report, clips):
    report("import voice clips --lang cmn")
    script = Path("voice/prompts.tsv")
    script.write_text(script.read_text("utf-8").replace("元\tyuan2", "块\tkuai4"), "utf-8")
    write_clip("clips/12.wav", "欢迎致电，我们的服务时间是九点到五点")
    assert report("import voice clips --lang cmn")["unmatched"] == ["clips/12.wav"]
    assert texts()["tts_yuan"] == "块"


def test_a_library_can_become_a_folder_of_recordings_where_it_is(report, clips):
    before = contents("clips")
    report("import clips clips --lang cmn")
    assert contents("clips") == before | {(path := Path("clips/prompts.tsv")): path.read_bytes()}
    assert report("build clips --lang cmn -o bank")["takes"] == 17
