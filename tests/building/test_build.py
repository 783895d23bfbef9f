"""Building and speaking from recordings in which every syllable is a sine wave of its own pitch."""

import numpy as np
import pytest
import soundfile

from huiyin import HuiyinError
from huiyin.building.clips import Packing
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import MANDARIN
from huiyin.language.words import Gap
from huiyin.wavebank.storage import wavebank_bytes, wavebank_from_bytes
from tests.builders import (
    SYLLABLE_SECONDS,
    build_wavebank,
    compiled,
    frequency_of,
    joined,
    record,
    voice_of,
    write_grammar,
)

ITEMS = '<item value="1" cmn="一"/><item value="2" cmn="二"/><item value="3" cmn="三"/>'
PAIR = compiled(
    '<option from="d">a</option><pause/><option from="d">b</option>',
    definitions=f'<options id="d">{ITEMS}</options>',
)


def pieces(speech):
    return [speech.samples[take["start"] : take["stop"]] / 32768 for take in speech.explain()]


def pitch(samples, rate):
    return np.argmax(np.abs(np.fft.rfft(samples, rate)))


@pytest.mark.parametrize(("codec", "rate"), [("opus", 24_000), ("flac", 44_100)])
def test_takes_at_any_level_and_rate_keep_their_pitch_and_length_at_one_level(
    tmp_path, codec, rate
):
    record(tmp_path, "quiet", "yi1", amplitude=0.01, rate=44_100, silence=3)
    record(tmp_path, "loud", "er4", amplitude=0.9, rate=44_100, silence=0)
    record(tmp_path, "phone", "san1", rate=8_000)
    build = build_wavebank(tmp_path, PAIR, packing=Packing(codec))
    assert (build.units, build.missing, build.skipped, build.bank.synthetic) == (3, [], {}, ())
    for a, spelling in enumerate(["yi1", "er4", "san1"], start=1):
        speech = voice_of(build.bank).say("r", {"a": a, "b": 1})
        first = pieces(speech)[0]
        assert speech.rate == rate
        assert len(first) / rate == pytest.approx(SYLLABLE_SECONDS, abs=0.01)
        assert pitch(first, rate) == pytest.approx(frequency_of(spelling), abs=2)
        assert 20 * np.log10(first.std()) == pytest.approx(-22, abs=0.5)


def test_short_and_long_pauses_are_silence_of_their_lengths(tmp_path):
    record(tmp_path, "a", "hao3")
    speech = voice_of(build_wavebank(tmp_path, compiled('<fix cmn="好，好。好"/>')).bank).say(
        "r", {}
    )
    one, two, three = speech.explain()
    assert (two["start"] - one["stop"], three["start"] - two["stop"]) == (4800, 12_000)
    assert not speech.samples[one["stop"] + 100 : two["start"] - 100].any()


def test_the_bank_keeps_one_take_of_each_tonal_variant_and_nothing_unneeded(tmp_path):
    for name, spellings in enumerate(["san1 yuan2", "san1 yuan2", "wan4 yuan2", "ba1 yuan2 ma5"]):
        record(tmp_path, name, spellings)
    bank = build_wavebank(tmp_path, compiled('<fix cmn="三"/><fix cmn="元"/>')).bank
    kept = [(str(clip.variant.unit), clip.variant.left_tone) for clip in bank.clips]
    assert kept == [("0_san1_7", 0), ("1_yuan2_0", 1), ("1_yuan2_0", 4)]


def test_a_sentence_that_was_never_said_is_spliced(tmp_path):
    record(tmp_path, "a", "ni2 hao3 ma5 , zai4 lai2")
    record(tmp_path, "b", "ming2 tian1 jian4")
    build = build_wavebank(tmp_path, compiled('<fix cmn="你好，再见"/>'))
    speech = voice_of(build.bank).say("r", {})
    assert joined(build.missing) == "0_ni2-hao3_0 0_zai4-jian4_0"
    assert joined(take["chosen"] for take in speech.explain()) == "0_ni2-hao3_3 0_zai4_4 1_jian4_0"
    assert speech.explain()[1]["why"].startswith("spliced")
    assert pitch(pieces(speech)[2], speech.rate) == pytest.approx(frequency_of("jian4"), abs=2)


def test_a_syllable_that_was_never_said_is_an_error_and_not_a_silence(tmp_path):
    record(tmp_path, "a", "yi1 , er4")
    build = build_wavebank(tmp_path, PAIR)
    assert joined(build.unsaid) == "san1"
    with pytest.raises(HuiyinError, match=r'"三" can\'t be spoken: .* syllable san1'):
        voice_of(build.bank).say("r", {"a": 1, "b": 3})


def test_punctuation_is_a_pause_even_if_the_speaker_left_none(tmp_path):
    record(tmp_path, "a", "yi1 er4 san1")
    (tmp_path / "prompts.tsv").write_text("id\ttext\na\t一，二，三。\n", "utf-8")
    assert build_wavebank(tmp_path, PAIR).missing == []


def replace_in(path, old, new):
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda wav, grid: wav.unlink(), "no such recording"),
        (lambda wav, grid: wav.write_text("RIFF"), "not a sound file"),
        (lambda wav, grid: soundfile.write(wav, np.zeros(19_200), 24_000), "silent"),
        (lambda wav, grid: soundfile.write(wav, np.ones(2400) / 2, 24_000), "lasts 0.10 s"),
        (lambda wav, grid: grid.write_text("words"), "not a TextGrid"),
        (lambda wav, grid: replace_in(grid, "syllables", "notes"), "no interval tier"),
        (lambda wav, grid: replace_in(grid, "er4", "ji6"), 'at 0.300 s: "ji6" is not'),
    ],
)
def test_a_bad_take_is_reported_and_the_rest_are_built(tmp_path, damage, cause):
    record(tmp_path, "good", "yi1")
    record(tmp_path, "bad", "er4")
    damage(tmp_path / "bad.wav", tmp_path / "bad.TextGrid")
    build = build_wavebank(tmp_path, PAIR)
    assert cause in build.skipped["bad"]
    assert [clip.recording for clip in build.bank.clips] == ["good"]


def test_recordings_of_another_domain_make_no_bank(tmp_path):
    record(tmp_path, "a", "hao3")
    with pytest.raises(HuiyinError, match="no recording has a syllable"):
        build_wavebank(tmp_path, PAIR)


def test_a_compact_bank_keeps_a_carrier_once_and_a_lower_bitrate_is_smaller(report, tmp_path):
    for name in ("ma1", "mi1", "mao1"):
        record(tmp_path / "a", name, f"qing3 xian1 shuo1 {name}")
    found = []
    for option in ("", "--compact", "--compact --bitrate 16"):
        report(f"build a --lang cmn -o bank {option}")
        found.append(report("inspect bank"))
    assert [each["seconds"] for each in found] == pytest.approx([2.4, 1.2, 1.2], abs=0.03)
    assert found[2]["bytes"] < found[1]["bytes"]
    assert found[2]["made"].endswith("from 3 recordings, as Opus at 16 kbit/s")


def test_a_take_from_inside_a_phrase_fades_out_before_a_pause(tmp_path):
    record(tmp_path, "a", "san1 si4")
    ends = []
    for text in "三四":
        speech = voice_of(build_wavebank(tmp_path, compiled(f'<fix cmn="{text}"/>')).bank).say(
            "r", {}
        )
        stop = speech.explain()[0]["stop"]
        ends.append(speech.samples[stop - 400 : stop - 150].std() / speech.samples.max())
    assert ends[0] < 0.3 < 0.55 < ends[1]


def test_a_phrase_that_was_never_recorded_whole_keeps_its_longest_runs(tmp_path):
    record(tmp_path, "a", "da4 chuang1 kou3 kai1")
    record(tmp_path, "b", "san1 hao4")
    record(tmp_path, "c", "hao3 chuang1 ke1 , chang2 kou3")
    speech = voice_of(build_wavebank(tmp_path, compiled('<fix cmn="号窗口"/>')).bank).say("r", {})
    assert [take["chosen"].split("_")[1] for take in speech.explain()] == ["hao4", "chuang1-kou3"]


@pytest.mark.parametrize(("text", "gap"), [("你好。", Gap.SENTENCE), ("……你好，", Gap.PAUSE)])
def test_a_clause_is_stored_with_its_place_in_the_sentence(tmp_path, text, gap):
    record(tmp_path, "a", "ni2 hao3")
    (tmp_path / "prompts.tsv").write_text(f"id\ttext\na\t{text}\n", "utf-8")
    gaps = build_wavebank(tmp_path, compiled('<fix cmn="你好"/>')).bank.acoustics.gaps
    assert (gaps[0, 0], gaps[-1, 1]) == (gap, gap)


def test_stray_files_are_not_counted_as_prompts(huiyin, takes):
    for n in range(20):
        (takes / f"q{n}.wav").rename(takes / f"{n + 1}.wav")
    err = huiyin("build takes --lang cmn -o bank")[2]
    assert all(part in err for part in ("none of the 20 prompts", "an id: 20", "huiyin import"))


def test_a_folders_grammar_and_its_bank_are_mentioned_when_they_are_not_used(huiyin, tmp_path):
    record(tmp_path / "shop", "a", "da4 men2")
    write_grammar(tmp_path / "shop", '<fix cmn="大门"/>').rename("shop/grammar.xml")
    assert "--grammar shop/grammar.xml" in huiyin("build shop --lang cmn -o shop/voice.wavebank")[2]
    assert (
        "grammar.xml"
        not in huiyin("build shop --lang cmn --grammar shop -o shop/voice.wavebank")[2]
    )
    err = huiyin("say shop r --lang cmn -o a.wav")[2]
    assert all(part in err for part in ("synthetic", "shop/voice.wavebank"))
    assert huiyin("say shop/voice.wavebank r -o a.wav")[2] == ""


def with_sound(path, change):
    samples, rate = soundfile.read(path)
    soundfile.write(path, change(samples, np.arange(len(samples)) / rate), rate)


def ringing(samples, time):
    """Let a syllable from 0.3 s to 0.5 s swell for 0.1 s before its label, and ring on after it."""
    outside = np.maximum(0.3 - time, time - 0.5)
    ring = 0.02 * np.exp(-outside / 0.1) * np.sin(2 * np.pi * 1234.5 * time)
    return samples + ring * (outside > 0) * (outside < 0.2)


def level(speech, start, stop):
    """Return the level of some samples in dBFS, or -200 for digital silence."""
    return 20 * np.log10(speech.samples[start:stop].std() / 32768 + 1e-10)


@pytest.mark.parametrize("how", [{}, {"speed": 1.25}, {"pitch": 2}])
@pytest.mark.parametrize("rate", [8000, 24_000])
def test_a_take_keeps_its_attack_and_decay_within_the_pauses_beside_it(tmp_path, rate, how):
    record(tmp_path, "a", "hao3")
    with_sound(tmp_path / "a.wav", ringing)
    bank = build_wavebank(tmp_path, compiled('<fix cmn="好。好"/>')).bank
    speech = voice_of(bank, rate=rate).say("r", {}, **how)
    (one, two), ms = speech.explain(), rate / 1000 / how.get("speed", 1)
    assert two["start"] - one["stop"] == pytest.approx(500 * ms, abs=10 * ms)
    for take in (one, two):
        before, after = (round(take["start"] - 25 * ms), round(take["stop"] + 40 * ms))
        assert level(speech, before, before + round(10 * ms)) > -45
        assert level(speech, after, after + round(10 * ms)) > -45
    end = one["stop"] + round(130 * ms)
    assert level(speech, end - round(10 * ms), end) < -60
    assert level(speech, end + round(20 * ms), two["start"] - round(80 * ms)) == -200


def test_a_brief_pause_is_not_lengthened_by_a_decay(tmp_path):
    record(tmp_path, "a", "hao3")
    with_sound(tmp_path / "a.wav", ringing)
    grammar = compiled('<fix cmn="好"/><pause length="50ms"/><fix cmn="好"/>')
    speech = voice_of(build_wavebank(tmp_path, grammar).bank).say("r", {})
    one, two = speech.explain()
    assert two["start"] - one["stop"] == 1200
    assert level(speech, one["stop"] + 100, two["start"] - 100) == -200


def test_a_decay_has_none_of_the_next_word_and_a_take_with_none_is_faded(tmp_path):
    record(tmp_path, "a", "yi1 er4 san1")
    (tmp_path / "prompts.tsv").write_text("id\ttext\na\t一，二，三。\n", "utf-8")
    speech = voice_of(build_wavebank(tmp_path, PAIR).bank).say("r", {"a": 1, "b": 3})
    one, two = speech.explain()
    assert level(speech, one["stop"] - 300, one["stop"] - 100) < -22 - 10
    assert level(speech, one["stop"] + 100, two["start"] - 100) == -200


@pytest.mark.parametrize("rate", [8000, 24_000])
@pytest.mark.parametrize(("noise_db", "pause_db"), [(-55, -55), (-85, -200)])
def test_pauses_have_the_rooms_tone_if_it_can_be_heard(tmp_path, rate, noise_db, pause_db):
    chance = np.random.default_rng(0)
    for name, syllable in enumerate(["yi1", "er4", "san1"]):
        record(tmp_path, name, syllable, amplitude=2**0.5 * 10 ** (-22 / 20), rate=8000)
        cough = 0.002 * (name == 0)
        with_sound(
            tmp_path / f"{name}.wav",
            lambda x, t, c=cough: x + chance.normal(0, 10 ** (noise_db / 20) + c * (t < 0.1)),
        )
    grammar = compiled('<fix cmn="一，二"/><pause length="5s"/><fix cmn="三"/>')
    bank = wavebank_from_bytes(wavebank_bytes(build_wavebank(tmp_path, grammar).bank))
    speech = voice_of(bank, rate=rate).say("r", {})
    _, two, three = speech.explain()
    starts = range(two["stop"] + rate // 5, three["start"] - rate // 5, rate // 10)
    levels = [level(speech, start, start + rate // 10) for start in starts]
    assert levels == pytest.approx([pause_db] * 46, abs=2)
    assert len(speech.encode("ulaw", rate=8000)) == pytest.approx(speech.seconds * 8000, abs=1)


def test_a_compact_bank_keeps_a_new_word_in_one_piece(tmp_path):
    record(tmp_path, "a", "qing3 shuo1 ma1")
    record(tmp_path, "b", "qing3 shuo1 mi4 ma3")
    bank = build_wavebank(
        tmp_path, CompiledGrammar("", MANDARIN, {}), Packing(is_compact=True)
    ).bank
    kept = [joined(clip.variant.unit.syllables) for clip in bank.recorded]
    assert kept == ["qing3 shuo1 ma1", "shuo1 mi4 ma3"]
