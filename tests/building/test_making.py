"""Syllables that were never recorded are made from the speaker's other takes."""

import numpy as np
import parselmouth
import pytest

from huiyin import HuiyinError, load_voice, verify_voice
from huiyin.audio.codecs import decode
from huiyin.audio.joins import Excerpt
from huiyin.audio.sound import to_pcm, write_wav
from huiyin.building.making.donors import Donors
from huiyin.building.making.grafting import Donor
from huiyin.building.making.targets import Target
from huiyin.grammar.frames.probes import characters_of
from huiyin.language import CANTONESE, DIALECTS, MANDARIN
from huiyin.language.numerals import numerals_of
from huiyin.language.phones import Manner
from huiyin.language.words import Gap
from huiyin.prosody.measures import DURATION, MEAN, PARAMETERS
from huiyin.prosody.places import Place, features_of
from huiyin.recording.labels.syllables import Label, write_labels
from huiyin.script.general import syllables_of
from huiyin.script.sounds import sentences_with_sounds
from huiyin.wavebank.storage import load_wavebank
from tests.builders import write_grammar

RATE = 24_000
HERTZ = {1: (240, 240), 2: (180, 240), 4: (260, 170)}
FORMANTS = {"a": 900, "i": 2400}
HISSES = {"s": 6000, "x": 4000, "t": 2000}
SAID = "sa1 xi1 ti1 xi2 ti2 ta2 xi4 ti4 ta4"


def sound_of(syllable):
    """A hiss whose frequency tells the onset, and then a buzz with one formant for the vowel."""
    noise = np.fft.rfft(np.random.default_rng(0).normal(size=RATE // 10))
    hiss = np.fft.irfft(noise * (abs(np.arange(len(noise)) * 10 - HISSES[syllable.onset]) < 900))
    pitch = np.linspace(*HERTZ[syllable.tone], RATE // 5)
    phase, harmonics = 2 * np.pi * np.cumsum(pitch) / RATE, np.arange(1, 20)[:, None]
    levels = 0.3 / harmonics + np.exp(-(((harmonics * pitch - FORMANTS[syllable.rime]) / 250) ** 2))
    return np.r_[0.03 * hiss, 0.1 * (levels * np.cos(harmonics * phase)).sum(axis=0)]


@pytest.fixture
def folder(huiyin, tmp_path):
    (folder := tmp_path / "takes").mkdir()
    syllables, edge, length = MANDARIN.syllables(SAID), np.zeros(RATE // 2), 3 * RATE // 10
    samples = np.concatenate([edge, *map(sound_of, syllables), edge]).astype(np.float32)
    starts = len(edge) + length * np.arange(len(syllables))
    labels = [Label(each, at, at + length) for each, at in zip(syllables, starts, strict=True)]
    write_wav(folder / "a.wav", to_pcm(samples), RATE)
    write_labels(folder / "a.TextGrid", labels, length=len(samples), rate=RATE)
    (folder / "prompts.tsv").write_text("id\ttext\na\t文\n", "utf-8")
    return folder


def peak_hertz(samples):
    return np.abs(np.fft.rfft(samples * np.hanning(len(samples)), RATE)).argmax()


@pytest.mark.parametrize(("spelling", "donors"), [("sa4", {"sa", "ta"}), ("ta1", {"ta", "sa"})])
def test_a_made_syllable_has_its_onset_vowel_and_tone(report, folder, spelling, donors):
    assert spelling in report("build takes --lang cmn -o bank")["made"]
    syllable, bank = MANDARIN.syllable(spelling), load_wavebank(folder.parent / "bank")
    [clip] = (clip for clip in bank.clips if clip.variant.unit.syllables == (syllable,))
    assert {str(each)[:-1] for each in clip.made_from} <= donors
    samples = decode(clip.audio)[slice(*clip.cuts)]
    assert len(samples) / RATE == pytest.approx(0.3, abs=0.03)
    assert peak_hertz(samples[600:1800]) == pytest.approx(HISSES[syllable.onset], abs=900)
    assert peak_hertz(samples[-3000:-600]) == pytest.approx(FORMANTS["a"], abs=150)
    pitch = parselmouth.Sound(samples[-RATE // 5 :], RATE).to_pitch()
    heard = [pitch.get_value_at_time(seconds) for seconds in (0.05, 0.15)]
    assert heard == pytest.approx(np.interp((1, 3), (0, 4), HERTZ[syllable.tone]), rel=0.06)


def test_no_recorded_syllable_numeral_or_unheard_tone_is_made(report, folder):
    made = set(report("build takes --lang cmn -o bank")["made"])
    assert {"sa4", "ta1"} <= made
    assert not made & {*SAID.split(), "ta3", "ba1", "qi1"}
    assert report("build takes --lang cmn -o other --recorded-only")["made"] == []


def test_a_name_is_spoken_and_shown_as_made(huiyin, report, folder, tmp_path):
    write_grammar(tmp_path, "<name>n</name>")
    report("build takes --grammar test.xml --lang cmn -o bank")
    made, recorded = load_voice("bank").say("r", {"n": "萨西"}).explain()
    assert (made["made"], made["fallback"], recorded["made"]) == (True, False, False)
    assert "made from sa1" in made["why"]
    assert "sa4" in [each["syllable"] for each in verify_voice("bank")["rules"][0]["made"]]
    assert "made from parts of other takes" in huiyin("inspect bank")[1]


def test_without_free_text_only_a_lists_items_are_made(report, folder, tmp_path):
    items = '<options id="l"><item value="a" cmn="萨"/><item value="b" cmn="西"/></options>'
    write_grammar(tmp_path, '<option from="l">n</option><if slot="x"><fix cmn="他"/></if>', items)
    built = report("build takes --grammar test.xml --lang cmn -o bank")
    assert (built["made"], built["unsaid"]) == (["sa4"], ["ta1"])
    assert load_voice("bank").say("r", {"n": "a"}).explain()[0]["made"]
    with pytest.raises(HuiyinError, match="no take of the syllable ta1"):
        load_voice("bank").say("r", {"n": "b", "x": True})


def test_a_script_does_not_count_a_made_syllable_as_recorded(report, folder):
    report("build takes --lang cmn -o made")
    report("build takes --lang cmn -o recorded --recorded-only")
    made, recorded = (
        report(f"script --general --have {bank} --lang cmn -o {bank}.tsv")
        for bank in ("made", "recorded")
    )
    assert made == recorded


def donors_of(syllables, dialect):
    parameters = np.zeros((len(syllables), len(PARAMETERS)))
    parameters[:, [MEAN, DURATION]] = 90, 0.25
    features = features_of([Place(each, "", Gap.WORD) for each in syllables], dialect)
    return Donors(syllables, features, parameters, dialect)


TARGET = Target(np.array([90, 0, 0, 0]), 0.25, 0)


@pytest.mark.parametrize(
    ("dialect", "wanted", "recorded", "best"),
    [
        (MANDARIN, "guang3", "guang1 guo1 kuang1", "guang1 guang1"),
        (MANDARIN, "guang3", "ge1 guo1 kuang1 bang1", "guo1 kuang1"),
        (MANDARIN, "shi3", "sha1 si1 zhi1", "sha1 zhi1"),
        (MANDARIN, "wanr2", "wa1 er2", "wa1 er2"),
        (CANTONESE, "sap1", "sam1 saap3 gap1", "sam1 gap1"),
        (CANTONESE, "hm1", "haa1 sam1 m4", "haa1 m4"),
    ],
)
def test_donors_share_the_syllables_phones(dialect, wanted, recorded, best):
    syllables = dialect.syllables(recorded)
    recipe = donors_of(syllables, dialect).recipes(dialect.syllable(wanted), TARGET)[0]
    assert f"{syllables[recipe.head]} {syllables[recipe.tail]}" == best


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_sentences_of_sounds_let_a_voice_say_every_syllable(dialect):
    said = [each for sentence in sentences_with_sounds(dialect, ()) for each in sentence.syllables]
    donors, numerals = donors_of(said, dialect), numerals_of(dialect)
    makeable = syllables_of(dialect) - numerals.keys()
    has = {*said, *(each for each in makeable if donors.recipes(each, TARGET))}
    lacking = [
        str(each)
        for each in syllables_of(dialect) | numerals.keys()
        if not any(map(has.issuperset, [(each,)] if each in numerals else dialect.stand_ins(each)))
    ]
    assert lacking == []


@pytest.mark.parametrize(("lang", "minutes"), [("cmn", 5), ("yue", 7)])
def test_a_short_script_for_names_leaves_no_reply_unsaid(report, tmp_path, lang, minutes):
    write_grammar(tmp_path, '<name>n</name><number max="99">room</number>')
    script = report(f"script test.xml --lang {lang} --minutes {minutes} -o s.tsv")
    assert (script["free_text"], script["unsaid"]) == (1, [])


def test_a_budget_that_is_too_short_for_a_list_leaves_its_items_to_be_made(report, tmp_path):
    characters = list(characters_of(MANDARIN).values())
    items = (f'<item value="{n}" cmn="{text}"/>' for n, text in enumerate(characters[:500]))
    write_grammar(
        tmp_path, '<option from="l">n</option>', f'<options id="l">{"".join(items)}</options>'
    )
    least = report("script test.xml --lang cmn --minutes 60 -o long.tsv")["least_minutes"]
    short = report(f"script test.xml --lang cmn --minutes {least - 1} -o short.tsv")
    assert short["minutes"] <= least - 1
    assert short["unsaid"] == []


@pytest.mark.parametrize("echo", [0, 0.25])
def test_a_rime_starts_after_the_hiss_even_if_the_last_syllables_voice_rings_on(echo):
    said = sound_of(MANDARIN.syllable("sa1"))
    said[: RATE // 10] *= 8
    said[: RATE // 10] += echo * said[RATE // 10 : RATE // 5]
    excerpt = Excerpt(np.pad(said, 480).astype(np.float32), 480, 480 + len(said))
    start, _ = Donor(excerpt, RATE, Manner.SIBILANT).rime
    assert (start - 480) / RATE == pytest.approx(0.1, abs=0.015)
