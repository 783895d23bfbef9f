import os
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from huiyin.files.tables import read_records
from huiyin.language import DIALECTS, MANDARIN
from huiyin.recording.aligner.seed import _clips
from huiyin.recording.aligner.states import SILENCE, Link
from huiyin.recording.aligner.viterbi import best_edges
from huiyin.recording.labels.textgrids import read_grid
from huiyin.synthesis.loading import general_bank
from tests.quotes import joins_of, quotes, rewrite, say_quotes

CORPUS = os.environ.get("HUIYIN_STUDIO_SPEECH")
LINKS = st.builds(Link, st.just(SILENCE), st.none(), st.integers(1, 2), st.sampled_from([None, 1]))


def intervals(path):
    return read_grid(Path(path)).tiers["syllables"]


@given(st.lists(LINKS, min_size=1, max_size=4), st.integers(0, 99))
def test_the_search_finds_the_best_of_all_divisions(chain, seed):
    scores = np.random.default_rng(seed).normal(size=(len(chain), 8))

    def score(lengths):
        total, frame = 0, 0
        for link, row, length in zip(chain, scores, lengths, strict=True):
            if length < link.fewest_frames and (length or link.cost is None):
                return -np.inf
            total += row[frame : frame + length].sum() - (link.cost or 0) * bool(length)
            frame += length
        return total

    best = max(score(each) for each in product(range(9), repeat=len(chain)) if sum(each) == 8)
    assert score(np.diff(best_edges(chain, scores, range(len(chain))))) == pytest.approx(best)


@pytest.mark.parametrize("lang", ["cmn", "yue"])
def test_twenty_takes_are_enough_to_find_the_joins_of_spliced_speech(report, tmp_path, lang):
    say_quotes(tmp_path / "takes", lang)
    assert report(f"align takes --lang {lang} -o labels")["aligned"] == 20
    errors = []
    for name, speech in quotes(lang).items():
        found = intervals(f"labels/{name}.TextGrid")
        assert [each.text for each in found] == list(map(str, speech.utterance.syllables))
        errors += (abs(found[n].start - seconds) for n, seconds in joins_of(speech).items())
    assert np.median(errors) < 0.025
    assert np.quantile(errors, 0.95) < 0.1


def test_a_pause_that_the_text_does_not_mark_is_found(report, takes):
    speech = quotes("cmn")["q0"]
    syllable, seconds = list(joins_of(speech).items())[-1]
    cut = round(seconds * speech.rate)
    rewrite(takes / "q0.wav", lambda s: np.insert(s, cut, s[: speech.rate // 4]))
    report("align takes --lang cmn -o labels")
    before, after = intervals("labels/q0.TextGrid")[syllable - 1 : syllable + 1]
    assert (before.stop, after.start) == pytest.approx((seconds, seconds + 0.25), abs=0.06)


def test_a_script_of_bare_text_is_read_with_its_digits(report, takes):
    rows = [f"{name}\t{speech.text}" for name, speech in quotes("cmn").items()]
    rows[0] = "q0\t美元汇价对港元，买入7.8，卖出120。"
    (takes / "prompts.tsv").write_text("\n".join(["id\ttext", *rows]), "utf-8")
    report("align takes --lang cmn -o labels")
    said = " ".join(each.text for each in intervals("labels/q0.TextGrid"))
    assert said.endswith("mai3 ru4 qi1 dian3 ba1 mai4 chu1 yi4 bai3 er4 shi2")


def test_a_latin_word_is_labelled_as_other_speech_and_reported(report, takes):
    rows = [f"{name}\t{s.text}" for name, s in quotes("cmn").items()]
    rows[0] = rows[0].replace("汇价", " Exchange ")
    (takes / "prompts.tsv").write_text("\n".join(["id\ttext", *rows]), "utf-8")
    assert report("align takes --lang cmn -o labels")["unused"] == {"q0": ["Exchange"]}
    assert [each.text for each in intervals("labels/q0.TextGrid")].count("spn") == 1


@pytest.mark.skipif(not CORPUS, reason="HUIYIN_STUDIO_SPEECH names no corpus")
def test_a_persons_syllables_are_found_where_the_reference_has_them(report):
    report(f"align {CORPUS} --lang cmn -o labels")
    times = read_records(Path(CORPUS) / "reference_times.tsv", ("id", "start", "end", "syllable"))
    reference = [row for row in times.values() if MANDARIN.parse(row["syllable"])]
    names = dict.fromkeys(row["id"] for row in reference)
    found = [each for name in names for each in intervals(f"labels/{name}.TextGrid")]
    errors = [
        (each.start - float(row["start"]), each.stop - float(row["end"]))
        for each, row in zip(found, reference, strict=True)
    ]
    assert np.mean(np.abs(errors) <= 0.025) >= 0.88
    assert np.median(np.abs(errors)) <= 0.009


@pytest.mark.parametrize("dialect", DIALECTS, ids=lambda dialect: dialect.code)
def test_the_first_model_learns_every_syllable_from_a_few_clips(dialect):
    def syllables(clips):
        return [(s.onset, s.rime) for clip in clips for s in clip.variant.unit.syllables]

    learned, in_bank = syllables(_clips(dialect)), set(syllables(general_bank(dialect).clips))
    assert set(learned) == in_bank
    assert len(learned) < 4 * len(in_bank)
