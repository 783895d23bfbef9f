import shutil

import numpy as np
import pytest
import soundfile

from huiyin.audio.psola import psola
from huiyin.audio.sound import Sound
from huiyin.audio.tempo import stretched
from huiyin.recording.labels.textgrids import read_grid
from huiyin.synthesis.speech import syllable_spans
from huiyin.wavebank.storage import load_wavebank
from tests.quotes import MARGIN_SECONDS, joins_of, quotes, rewrite

RATE = 24_000
NOISE = np.random.default_rng(1).normal(size=30 * RATE)


def with_a_syllable(change):
    """Return a function that applies `change` to one syllable of q3's first exchange rate."""
    joins = joins_of(quotes("cmn")["q3"])
    first = [n for n in joins if n + 1 in joins][1]
    start, stop = (round(joins[n] * RATE) for n in (first, first + 1))
    return lambda s: np.concatenate([s[:start], change(s[start:stop].astype("f4")), s[stop:]])


def inside_the_last_syllable():
    return round((MARGIN_SECONDS - 0.1) * RATE) + quotes("cmn")["q3"].explain()[-1]["stop"]


def an_octave_up(samples):
    return psola(Sound(samples, RATE), length=len(samples), retune=lambda pitch, _: 2 * pitch)


def test_good_takes_are_not_flagged(report, takes):
    assert report("align takes --lang cmn -o labels")["flagged"] == []


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda s: (s * 12).clip(-1, 1), "clipped"),
        (lambda s: (s * 12).clip(-1, 1) / 3, "clipped"),
        (lambda s: s + 0.03 * NOISE[: len(s)], "noisy"),
        (lambda s: s[: inside_the_last_syllable()], "cut off at the end"),
        (lambda s: s[round(0.5 * RATE) :], "cut off at the start"),
        (lambda s: s[: RATE // 2], "too short"),
        (lambda s: s * 0, "silent"),
        (lambda s: 0.01 * NOISE[: len(s)], "steady noise"),
        (lambda s: soundfile.read("takes/q4.wav")[0], "doesn't match"),
    ],
)
def test_a_bad_take_is_flagged_and_stays_out_of_the_bank(report, takes, damage, cause):
    rewrite(takes / "q3.wav", damage)
    result = report("build takes --lang cmn --recorded-only -o bank")
    assert result["flagged"] == result["retakes"] == ["q3"]
    assert cause in " ".join(result["faults"]["q3"])
    recordings = {clip.recording for clip in load_wavebank(takes.parent / "bank").clips}
    assert recordings == quotes("cmn").keys() - {"q3"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda s: stretched(s, 4 * len(s), RATE), "times as long"),
        (an_octave_up, "semitones above"),
    ],
)
def test_a_syllable_unusual_for_its_tone_excludes_only_part_of_its_take(
    report, takes, change, cause
):
    rewrite(takes / "q3.wav", with_a_syllable(change))
    result = report("build takes --lang cmn --recorded-only -o bank")
    assert cause in result["faults"]["q3"][0]
    assert "q3" in {clip.recording for clip in load_wavebank(takes.parent / "bank").clips}


def test_takes_under_shifted_ids_make_no_bank(huiyin, takes):
    shutil.copytree(takes, "old")
    for n in range(20):
        shutil.copy(f"old/q{(n + 1) % 20}.wav", takes / f"q{n}.wav")
    code, _, err = huiyin("build takes --lang cmn --recorded-only -o bank")
    assert (code, "Check the ids" in err) == (2, True)


def test_flagged_takes_can_be_kept(report, takes):
    rewrite(takes / "q3.wav", lambda s: (s * 12).clip(-1, 1))
    assert report("build takes --lang cmn --recorded-only -o bank --keep-flagged")["retakes"] == []
    assert "q3" in {clip.recording for clip in load_wavebank(takes.parent / "bank").clips}


def test_the_script_lists_a_retake_under_its_id_until_it_is_recorded_again(report, takes):
    good = (takes / "q3.wav").read_bytes()
    rewrite(takes / "q3.wav", lambda s: s[: len(s) // 2])
    assert report("build takes --grammar forex --lang cmn -o bank")["retakes"] == ["q3"]
    assert report("script --have bank --lang cmn -o again.tsv --html a.html")["retakes"] == ["q3"]
    [row] = (takes.parent / "again.tsv").read_text("utf-8").splitlines()[1:]
    assert row.startswith(f"q3\t{quotes('cmn')['q3'].text}\t")
    assert "q3" in (takes.parent / "a.html").read_text("utf-8")

    (takes / "q3.wav").write_bytes(good)
    assert "q3" not in report("build takes --grammar forex --lang cmn -o bank")["retakes"]


def test_a_misread_digit_is_named(report, takes):
    script = takes / "prompts.tsv"
    rows = script.read_text("utf-8").splitlines()
    row = next(n for n, row in enumerate(rows) if row.count("七") == row.count("qi1") == 1)
    rows[row] = rows[row].replace("七", "八").replace("qi1", "ba1")
    script.write_text("\n".join(rows), "utf-8")
    result = report("align takes --lang cmn -o labels")
    assert result["flagged"] == [name := f"q{row - 1}"]
    assert "seems to say qi1 for ba1" in result["faults"][name][0]


def test_a_syllable_that_is_left_out_flags_its_take(report, takes):
    rewrite(takes / "q3.wav", with_a_syllable(lambda syllable: syllable[:0]))
    assert report("align takes --lang cmn -o labels")["flagged"] == ["q3"]


def test_a_take_that_stops_early_in_silence_is_flagged(report, takes):
    *_, (start, _), _ = syllable_spans(quotes("cmn")["q3"])
    stop = round(MARGIN_SECONDS * RATE + start)
    rewrite(takes / "q3.wav", lambda s: np.r_[s[:stop], s[: RATE // 4]])
    [why] = report("align takes --lang cmn -o labels")["faults"]["q3"]
    assert "lack the last 2 syllables" in why


def test_three_takes_are_enough_to_be_cut_well(report, takes):
    for n in range(3, 20):
        (takes / f"q{n}.wav").unlink()
    assert report("align takes --lang cmn -o labels")["faults"] == {}
    errors = [
        read_grid(takes.parent / f"labels/{name}.TextGrid").tiers["syllables"][n].start - time
        for name in ("q0", "q1", "q2")
        for n, time in joins_of(quotes("cmn")[name]).items()
    ]
    assert np.mean(np.abs(errors) < 0.04) > 0.8
