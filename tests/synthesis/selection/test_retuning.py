import numpy as np
import pytest

from huiyin import HuiyinError, load_voice
from tests.builders import FUNG_QUOTE
from tests.voiced import praat_hertz, record_glides, semitones_over


@pytest.fixture
def banks(report, tmp_path):
    """The voice's first tone is at 220 Hz. The fallback has a take near that, and one far below."""
    record_glides(tmp_path / "a", "a", [("san1", [220]), ("ling2", [170, 230])])
    record_glides(tmp_path / "a", "b", [("jiu3", [180, 150])])
    record_glides(tmp_path / "b", "a", [("qi1", [228]), ("ba1", [130])])
    for name in "ab":
        report(f"build {name} --lang cmn --recorded-only --keep-flagged --lossless -o {name}.bank")


def takes(text, **how):
    speech = load_voice("a.bank", fallback="b.bank", **how).say_text(text)
    return [(t["retuned"], speech.samples[t["start"] : t["stop"]]) for t in speech.explain()]


@pytest.mark.parametrize("select", ["features", "viterbi"])
def test_only_a_take_that_is_far_from_its_target_is_repaired(banks, select):
    own, near, far = takes("三，七，八", select=select)
    untouched = takes("三，七，八", select=select, repair=False)
    assert [own[0], near[0], far[0]] == [None, None, pytest.approx(9.1, abs=0.3)]
    assert semitones_over(far[1], 220) == pytest.approx(0, abs=0.3)
    assert semitones_over(untouched[2][1], 130) == pytest.approx(0, abs=0.3)
    assert np.array_equal(own[1], untouched[0][1])
    assert np.array_equal(near[1], untouched[1][1])


@pytest.mark.parametrize(
    ("name", "lang", "text"),
    [
        ("forex", "cmn", "猫太多了。"),
        ("stocks", "yue", "熊猫有两个儿子。"),
    ],
)
def test_a_borrowed_syllable_leaves_the_voices_own_takes_as_recorded(name, lang, text):
    speech = load_voice(name, lang=lang, select="features").say_text(text)
    own = [t for t in speech.explain() if not t["fallback"] and "in place of" not in t["why"]]
    assert 0 < len(own) < len(speech.explain())
    assert {take["retuned"] for take in own} == {None}


def test_a_third_tone_that_stands_in_for_a_second_is_made_to_rise(banks):
    (_, first), (retuned, _) = takes("久久")
    pitch = praat_hertz(first)
    assert (pitch[-3] > 1.15 * pitch[2], retuned) == (True, None)


def test_the_baseline_puts_every_syllable_on_its_target(banks):
    for retuned, samples in takes("三七八", select="psola"):
        assert retuned is not None
        assert semitones_over(samples, 220) == pytest.approx(0, abs=0.3)


@pytest.mark.parametrize(("speed", "pitch"), [(1.5, 0), (0.6, 3), (1, -4)])
def test_speed_and_pitch_are_changed_independently(speed, pitch):
    voice = load_voice("forex", lang="yue")
    plain, changed = (
        voice.say("quote", FUNG_QUOTE, speed=s, pitch=p) for s, p in [(1, 0), (speed, pitch)]
    )
    assert len(changed.samples) == round(len(plain.samples) / speed)
    assert changed.explain()[-1]["stop"] == pytest.approx(
        plain.explain()[-1]["stop"] / speed, abs=0.02 * voice.rate
    )
    usual = np.median(praat_hertz(plain.samples, plain.rate))
    assert semitones_over(changed.samples, usual, changed.rate) == pytest.approx(pitch, abs=0.3)
    streamed = voice.stream("quote", FUNG_QUOTE, speed=speed, pitch=pitch)
    assert np.array_equal(np.concatenate(list(streamed)), changed.samples)


@pytest.mark.parametrize("how", [{"speed": 0}, {"speed": "2"}, {"pitch": 13}, {"pitch": np.nan}])
def test_a_speed_or_pitch_out_of_range_is_refused(how):
    with pytest.raises(HuiyinError, match="must be a number from"):
        load_voice("forex", lang="yue").say("quote", FUNG_QUOTE, **how)


def test_a_batch_is_spoken_again_at_another_speed_or_by_another_method(report, tmp_path):
    (tmp_path / "f.csv").write_text("id,text\na,買入7.7743\n", "utf-8")
    sizes = []
    for option in ("", "--speed 2", "--speed 2 --select viterbi"):
        assert report(f"batch forex f.csv --lang yue -o out --workers 1 {option}")["written"] == 1
        sizes.append((tmp_path / "out/a.wav").stat().st_size)
    assert sizes[1] == pytest.approx(sizes[0] / 2, abs=44)
