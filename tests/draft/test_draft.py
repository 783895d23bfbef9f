"""The draft voice, on the real model. Pitch is measured by Praat."""

import os
import shutil
from functools import partial
from pathlib import Path

import numpy as np
import parselmouth
import pytest
import soundfile

from huiyin import HuiyinError
from huiyin.draft.accents import accent_of
from huiyin.draft.draft import draft_recordings
from huiyin.draft.english import english_phones
from huiyin.language import CANTONESE, DIALECTS, MANDARIN
from huiyin.recording.review import review_folder
from huiyin.script.prompts import read_prompts
from tests.builders import build_wavebank, compiled, joined, read_labels, record, voice_of

VOICES = os.environ.get("HUIYIN_VOICES")
needs_model = pytest.mark.skipif(
    not VOICES, reason="HUIYIN_VOICES names no folder of Kokoro voices"
)


def draft(folder, rows, dialect=CANTONESE):
    script = folder.parent / "script.tsv"
    script.write_text(f"id\ttext\tsyllables\n{rows}", "utf-8")
    return draft_recordings(script, folder, dialect, voices=Path(VOICES))


def contours(folder, name, dialect):
    """Return the pitch in semitones early and late in the voiced part of each syllable."""
    pitch = parselmouth.Sound(str(folder / f"{name}.wav")).to_pitch(0.005, 60, 500)
    hz, samples = pitch.selected_array["frequency"], pitch.xs() * 24_000
    for label in read_labels(folder / f"{name}.TextGrid", dialect, 24_000):
        voiced = hz[(samples > label.start) & (samples < label.stop) & (hz > 0)]
        yield 12 * np.log2(voiced[[len(voiced) // 3, len(voiced) * 7 // 8]])


SIX_TONES = "tones\t詩史試時市事\tsi1 si2 si3 si4 si5 si6\n"
GREETING = "hello\t你好，五號。\t\n"


@pytest.fixture(scope="module")
def drafted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("draft") / "takes"
    assert draft(folder, SIX_TONES + GREETING).written == ["tones", "hello"]
    return folder


@needs_model
def test_cantonese_tones_are_imposed(drafted):
    one, two, three, four, five, six = contours(drafted, "tones", CANTONESE)
    assert one[1] > three[1] + 2 > six[1] + 3 > four[1] + 5
    assert two[1] - two[0] > 3
    assert 0.5 < five[1] - five[0] < two[1] - two[0]


@needs_model
def test_mandarin_tones_are_imposed(tmp_path):
    draft(tmp_path / "takes", "t\t八拔把爸八\tba1 ba2 ba3 ba4 ba1\n", MANDARIN)
    one, two, three, four, _ = contours(tmp_path / "takes", "t", MANDARIN)
    assert abs(one[1] - one[0]) < 1
    assert two[1] - two[0] > 2
    assert three[1] < one[1] - 6
    assert four[1] - four[0] < -3


@needs_model
def test_a_draft_builds_into_a_voice_that_says_it_is_synthetic(drafted):
    labels = read_labels(drafted / "hello.TextGrid", CANTONESE, 24_000)
    assert joined(label.syllable for label in labels) == "nei5 hou2 ng5 hou6"
    assert labels[2].start - labels[1].stop > 4800
    build = build_wavebank(drafted, compiled('<fix yue="五號，你好"/>', "yue"))
    assert build.missing == []
    assert build.bank.synthetic == ("Synthetic speech by Kokoro-82M, speaker hf_beta:3,zm_yunyang",)
    assert 1 < voice_of(build.bank).say("r", {}).seconds < 2


@needs_model
def test_a_rerun_does_only_what_is_missing_or_changed(drafted, tmp_path):
    folder = Path(shutil.copytree(drafted, tmp_path / "takes"))
    assert draft(folder, SIX_TONES + GREETING).written == []
    (folder / "hello.wav").unlink()
    resumed = draft(folder, SIX_TONES + GREETING)
    assert (resumed.reused, resumed.written) == (["tones"], ["hello"])
    assert draft(folder, "tones\t詩\tsi1\n").written == ["tones"]
    assert [p.text for p in read_prompts(folder / "prompts.tsv", CANTONESE)] == [
        "詩",
        "你好，五號。",
    ]


def test_a_persons_take_is_never_overwritten(tmp_path):
    folder = tmp_path / "takes"
    record(folder, "hello", "nei5 hou2", lang="yue")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    (tmp_path / "script.tsv").write_text("id\ttext\nhello\t你好\n", "utf-8")
    assert draft_recordings(tmp_path / "script.tsv", folder, CANTONESE).foreign == ["hello"]
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_missing_voice_file_is_named_before_anything_is_written(tmp_path):
    (tmp_path / "script.tsv").write_text("id\ttext\na\t你好\n", "utf-8")
    with pytest.raises(HuiyinError, match=r'no voice file "hf_beta\.bin"'):
        draft_recordings(tmp_path / "script.tsv", tmp_path / "takes", CANTONESE, voices=tmp_path)
    assert not (tmp_path / "takes").exists()


@needs_model
@pytest.mark.parametrize("dialect", DIALECTS, ids=str)
def test_the_model_has_tokens_for_every_syllable_of_the_dictionary(dialect):
    from huiyin.draft.kokoro import Kokoro

    characters = map(chr, range(0x4E00, 0x9FA6))
    spellings = {
        s for c in characters for s in dialect.dictionary.look_up(c, [range(1)])[0].split()
    }
    phones = {accent_of(dialect).phones(s) for s in map(dialect.parse, spellings) if s}
    assert len(phones) > 500
    if not (accent := accent_of(dialect)).own_pace:
        assert all(len(each.token_frames) == len(each.onset + each.rime) for each in phones)
    tokens = "".join({token for each in phones for token in each.onset + each.rime})
    model = Kokoro(accent.speaker, Path(VOICES), accent.blends)
    pitch, _ = model.prosody(tokens, np.ones(len(tokens) + 2, np.int64))
    assert len(pitch) == 2 * (len(tokens) + 2)


@needs_model
def test_a_syllabic_nasal_has_no_vowel(drafted):
    def share_above_800_hz(label):
        third = (label.stop - label.start) // 3
        power = np.abs(np.fft.rfft(samples[label.start + third : label.stop - third], 24_000)) ** 2
        return power[800:].sum() / power.sum()

    samples, _ = soundfile.read(drafted / "hello.wav")
    _, _, five, hou = read_labels(drafted / "hello.TextGrid", CANTONESE, 24_000)
    assert share_above_800_hz(five) < 0.01 < share_above_800_hz(hou)


@needs_model
def test_a_last_syllable_keeps_its_tone(tmp_path):
    draft(tmp_path / "takes", "t\t请您选择需要的服务类型。\t\n", MANDARIN)
    *_, (early, late) = contours(tmp_path / "takes", "t", MANDARIN)
    assert late > early + 1


def test_a_speakers_weight_is_checked(tmp_path):
    (script := tmp_path / "script.tsv").write_text("id\ttext\na\t你好\n", "utf-8")
    with pytest.raises(HuiyinError, match='the weight in "hf_beta:x" must be a whole number'):
        draft_recordings(script, tmp_path / "takes", CANTONESE, speaker="hf_beta:x")


@needs_model
def test_a_last_syllable_is_not_cut_short_at_the_closure_of_its_onset(tmp_path):
    draft(tmp_path / "takes", "t\t新加坡元匯價對人民幣\t\n")
    last = read_labels(tmp_path / "takes/t.TextGrid", CANTONESE, 24_000)[-1]
    assert (last.stop - last.start) / 24_000 > 0.3


@needs_model
@pytest.mark.parametrize(
    ("dialect", "words"), [(MANDARIN, "他今天出发"), (CANTONESE, "佢今朝開工")], ids=str
)
def test_a_question_ends_higher_than_a_clause_and_a_statement_lower(tmp_path, dialect, words):
    marks = {"statement": "。", "clause": "，", "question": "？"}
    draft(tmp_path / "takes", "".join(f"{n}\t{words}{m}\t\n" for n, m in marks.items()), dialect)
    statement, clause, question = (
        [*contours(tmp_path / "takes", n, dialect)][-1][1] for n in marks
    )
    assert statement + 0.4 < clause < question - 1


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("Causeway Bay", "kˈɑzwˌA bˈA"),
        ("MTR, line 2.", "ˈɛmtˈiˈɑɹ, lˈIn tˈu."),
        ("Mongkok", "mˈɔŋkˈɑk"),
    ],
)
def test_english_is_read_by_the_dictionary(text, phones):
    assert english_phones(text) == phones


@needs_model
def test_a_draft_says_english_and_the_other_dialect(tmp_path):
    (script := tmp_path / "script.tsv").write_text(
        "id\ttext\tsyllables\tspeak\na\t你好\t\t\nb\tOctopus\t\ten\nc\t妈骂\tma1 ma4\tcmn\n",
        "utf-8",
    )
    run = partial(draft_recordings, script, tmp_path / "takes", CANTONESE, voices=Path(VOICES))
    assert (run().written, run().reused) == (["a", "b", "c"], ["a", "b", "c"])
    review = review_folder(tmp_path / "takes", CANTONESE)
    english, mandarin = review.foreign(keep_flagged=False)
    assert 0.4 < english.seconds_of(english.labels[0]) < 1.2  # Spelled, it takes over 2 s.
    hertz = parselmouth.Sound(str(mandarin.path)).to_pitch().selected_array["frequency"]
    assert hertz[hertz > 0][-3] < 0.75 * np.median(hertz[hertz > 0])  # Tone 4 falls from the top.
