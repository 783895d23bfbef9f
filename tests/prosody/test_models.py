import numpy as np
import pytest

from huiyin import load_voice
from huiyin.building.sentences import sentences_of
from huiyin.cli import main
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import MANDARIN
from huiyin.prosody.comparison import best_model
from huiyin.prosody.measures import MEAN
from huiyin.prosody.model import NAMES, fit
from huiyin.prosody.places import COLUMN
from huiyin.recording.review import review_folder
from huiyin.wavebank.storage import load_wavebank
from tests.voiced import FALL, record_sentences, semitones_over


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    record_sentences(folder := tmp_path_factory.mktemp("speaker"), 100)
    return folder


@pytest.fixture(scope="module")
def corpus(folder):
    usable = review_folder(folder, MANDARIN).usable(keep_flagged=True)
    return sentences_of(usable, CompiledGrammar("", MANDARIN, {})).corpus


@pytest.fixture(scope="module")
def bank(folder):
    assert not main(["build", str(folder), "--lang=cmn", "--keep-flagged", f"-o{folder}/bank"])
    return folder / "bank"


@pytest.mark.parametrize("name", NAMES[1:])
def test_each_model_learns_a_fall_that_the_tones_means_miss(corpus, name):
    training, test = corpus.split()
    errors = {}
    for each in (name, "tones"):
        values, spreads = fit(each, training).predict(test.features)
        errors[each] = np.std(values[:, MEAN] - test.parameters[:, MEAN])
        assert np.isfinite(values).all()
        assert spreads.min() > 0
    assert errors["tones"] == pytest.approx(FALL * np.std(range(8)), rel=0.15)
    assert errors[name] < 0.75 * errors["tones"]


def test_speakers_an_octave_apart_are_normalised_to_one_pitch(corpus):
    second = corpus._replace(contours=corpus.contours - 12, speakers=np.full(corpus.size, "him"))
    her, him = np.split(corpus.joined([corpus, second]).normalised().parameters[:, MEAN], 2)
    assert her == pytest.approx(him)
    assert her == pytest.approx(corpus.parameters[:, MEAN] - 6)


def test_too_little_speech_or_only_lone_syllables_make_no_model(corpus):
    assert best_model(corpus.where(corpus.sentences < 40)) is None
    alone = corpus.features.copy()
    alone[:, [COLUMN["in sentence"], COLUMN["left in sentence"]]] = 0
    assert best_model(corpus._replace(features=alone)) is None


def test_the_bank_keeps_the_model_that_the_command_finds_best(report, folder, bank, tmp_path):
    found = report(f"prosody {folder} --lang cmn --keep-flagged")
    errors = {name: score["contour_semitones"] for name, score in found["models"].items()}
    assert min(errors, key=errors.get) == found["best"] == report(f"inspect {bank}")["model"]
    assert (found["syllables"], len(found["boundaries"])) == (800, 100)
    assert (tmp_path / "tones.png").read_bytes().startswith(b"\x89PNG")


def test_a_stored_model_predicts_the_same_as_before_it_was_stored(corpus, bank):
    model = best_model(corpus)
    stored = model._replace(arrays=load_wavebank(bank).model[1])
    assert np.allclose(stored.predict(corpus.features), model.predict(corpus.features))


def test_pitch_falls_through_a_new_sentence_as_in_the_recordings(bank):
    speech = load_voice(bank, repair=False).say_text("三三三三三三三三")
    first, last = speech.samples[:4000], speech.samples[-4000:]
    assert semitones_over(first, 220) == pytest.approx(3, abs=1)
    assert semitones_over(last, 220) == pytest.approx(3 - 7 * FALL, abs=1)


def test_with_too_little_speech_the_command_says_so_and_still_draws(huiyin, tmp_path):
    record_sentences(tmp_path / "few", 3)
    code, out, _ = huiyin("prosody few --lang cmn --keep-flagged -o t.svg")
    assert (code, "too little" in out, (tmp_path / "t.svg").exists()) == (0, True, True)
