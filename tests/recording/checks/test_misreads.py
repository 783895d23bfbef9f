"""No misread numeral enters a bank, by any way in."""

import shutil
from pathlib import Path
from random import Random

import numpy as np
import pytest
import soundfile

from huiyin import load_voice
from huiyin.audio.sound import read_sound
from huiyin.files.access import read_bytes
from huiyin.recording.cache import digest
from huiyin.recording.checks.marks import CONFIRMED_NAME, Mark, write_marks
from huiyin.recording.labels.textgrids import read_grid, write_tier
from huiyin.script.prompts import prompt_for, write_prompts
from huiyin.synthesis.speech import syllable_spans
from huiyin.wavebank.storage import load_wavebank
from tests.quotes import MARGIN_SECONDS, rewrite, samples_of

GRAMMAR = """<grammar name="queue">
  <slots><digits length="3">ticket</digits><number min="1" max="10">window</number></slots>
  <rule name="call" cmn="请{ticket}号到{window}号窗口。" yue="請{ticket}號到{window}號窗口。"/>
</grammar>"""
BUILD = "build takes --grammar queue.xml -o bank"
WINDOW = 6
"""The index of the window's syllable. Take n calls to window n % 10 + 1."""


def read_queue(slips, lang="cmn", takes=30):
    """Record calls at varied speeds and pitches. `slips` has the window that some takes say.

    Return when each take says its window, in seconds.
    """
    Path("queue.xml").write_text(GRAMMAR, "utf-8")
    voice, chance, prompts, spans = load_voice("queue.xml", lang=lang), Random(0), [], {}
    Path("takes").mkdir()
    for n in range(takes):
        frame = {"ticket": f"{chance.randrange(1000):03}", "window": n % 10 + 1}
        prompts.append(prompt_for(f"t{n}", voice.say("call", frame).utterance))
        how = {"speed": chance.uniform(0.9, 1.1), "pitch": chance.uniform(-1, 1)}
        speech = voice.say("call", frame | {"window": slips.get(n, frame["window"])}, **how)
        soundfile.write(f"takes/t{n}.wav", samples_of(speech), speech.rate)
        span = list(syllable_spans(speech))[WINDOW]
        spans[f"t{n}"] = [MARGIN_SECONDS + each / speech.rate for each in span]
    write_prompts(prompts, Path("takes/prompts.tsv"))
    return spans


def seconds_used(name, span):
    """Return how much of a span of a recording lies between the cuts of the bank's clips."""
    bank = load_wavebank(Path("bank"))
    clips = [clip for clip in bank.clips if clip.recording == name]
    ends = [[(clip.offset + clip.cuts[n]) / bank.rate for n in (0, -1)] for clip in clips]
    return sum(max(min(stop, span[1]) - max(start, span[0]), 0) for start, stop in ends)


def dropped(result):
    return {(each["recording"], each["numeral"]) for each in result["dropped"]}


@pytest.mark.parametrize(
    ("lang", "slips", "numerals"),
    [
        ("cmn", {9: 4, 3: 10, 0: 7, 6: 1}, "十四一七"),
        ("yue", {9: 3, 2: 10, 0: 7, 6: 1}, "十三一七"),
    ],
)
def test_similar_numerals_stay_out_and_their_neighbours_keep_none_of_them(
    report, lang, slips, numerals
):
    spans = read_queue(slips, lang)
    result = report(f"build takes --lang {lang} --recorded-only -o bank")
    assert dropped(result) >= {(f"t{n}", each) for n, each in zip(slips, numerals, strict=True)}
    assert len(result["dropped"]) <= len(slips) + 3
    assert sorted(result["flagged"]) == sorted(f"t{n}" for n in slips)
    for name in result["flagged"]:
        assert seconds_used(name, spans[name]) < 0.07
        assert seconds_used(name, (0, 9)) > 1


def test_a_slip_that_is_made_every_time_is_known_by_its_tone(report):
    read_queue({9: 4, 19: 4, 29: 4})
    result = report(f"{BUILD} --lang cmn")
    assert {(name, "十") for name in ("t9", "t19", "t29")} <= dropped(result)
    assert result["unsaid"] == ["shi2"]


def test_saved_labels_and_keeping_flagged_takes_let_no_misread_in(report):
    spans = read_queue({9: 4})
    report("align takes --lang cmn -o takes")
    for path in Path("takes").glob("*.TextGrid"):
        grid = read_grid(path)
        first, *others = grid.tiers["syllables"]
        moved = [first._replace(start=first.start - 0.005), *others]
        write_tier(path, "syllables", moved, grid.seconds)
    for flags in ("", "--keep-flagged"):
        result = report(f"build takes --lang cmn --recorded-only -o bank {flags}")
        assert (result["flagged"], ("t9", "十") in dropped(result)) == (["t9"], True)
        assert "seems to say si4 for shi2" in result["faults"]["t9"][0]
        assert seconds_used("t9", spans["t9"]) < 0.07


def test_only_a_confirmation_of_that_sound_and_syllable_overrules_a_doubt(report):
    start, stop = read_queue({9: 4})["t9"]
    right = Mark("t9", start, stop, digest(read_bytes(Path("takes/t9.wav"))), "shi2")
    for mark, is_dropped in [
        (right._replace(syllable="si4"), True),
        (right._replace(sound="0" * 32), True),
        (right, False),
    ]:
        write_marks(Path("takes", CONFIRMED_NAME), [mark])
        assert (("t9", "十") in dropped(report(f"{BUILD} --lang cmn"))) == is_dropped


def test_a_numeral_with_one_take_stays_in_and_is_listed(report):
    read_queue({}, takes=19)
    result = report(f"{BUILD} --lang cmn")
    assert ("十", "t9") in [(each["numeral"], each["recording"]) for each in result["unconfirmed"]]
    assert not {each["numeral"] for each in result["unconfirmed"]} & set("零一二三四")
    verdict = report("verify bank")
    assert (verdict["passed"], verdict["unconfirmed"]) == (True, result["unconfirmed"])


def test_a_quarter_of_the_takes_misread_leaves_the_others_in_use(report):
    slips = {0: 7, 3: 10, 6: 1, 9: 4, 15: 9, 18: 6}
    read_queue(slips, takes=24)
    result = report("build takes --lang cmn --recorded-only -o bank")
    assert sorted(result["flagged"]) == sorted(f"t{n}" for n in slips)
    assert len({clip.recording for clip in load_wavebank(Path("bank")).clips}) == 24


def test_the_same_sounds_give_the_same_voice_whatever_their_headers_and_order(report):
    read_queue({9: 4}, takes=20)
    shutil.copytree("takes", "other", ignore=shutil.ignore_patterns("*.wav"))
    header, *rows = Path("takes/prompts.tsv").read_text("utf-8").splitlines()
    renamed = [row.replace("t", "z", 1) for row in reversed(rows)]
    Path("other/prompts.tsv").write_text("\n".join([header, *renamed]), "utf-8")
    for n in range(20):
        samples, rate = soundfile.read(f"takes/t{n}.wav", dtype="int16")
        soundfile.write(f"other/z{n}.flac", samples, rate)
    for name in ("takes", "other"):
        report(f"build {name} --grammar queue.xml --lang cmn --lossless -o {name}.wavebank")
    first, second = (load_wavebank(Path(f"{name}.wavebank")).clips for name in ("takes", "other"))
    assert [(c.variant, c.cuts, c.audio) for c in first] == [
        (c.variant, c.cuts, c.audio) for c in second
    ]


def test_a_change_far_below_hearing_moves_no_cut(report, takes):
    report("align takes --lang cmn -o first")
    samples = read_sound(takes / "q3.wav").samples
    samples[1000] += 1e-4
    rewrite(takes / "q3.wav", lambda _: samples)
    report("align takes --lang cmn -o second")
    for name in (f"q{n}.TextGrid" for n in range(20)):
        first, second = (read_grid(Path(each, name)).tiers for each in ("first", "second"))
        assert np.array_equal(first["syllables"], second["syllables"])
