"""A release's grammars, and the shipped ones of the same names, give the release's replies."""

import re

import pytest

import huiyin
from tests.released.compatibility import changes
from tests.released.outputs import describe_utterance
from tests.released.releases import RELEASES, for_each_release_with

CORRECTIONS = {
    # A price with no currency said $5 and HK$5 as 五元, and ¥5 as 五蚊, which are other sums.
    ("95c89e1", "parts", 37, "cmn"): {"refusal": "is marked $"},
    ("95c89e1", "parts", 38, "cmn"): {"refusal": "is marked HK$"},
    ("95c89e1", "parts", 39, "yue"): {"refusal": "is marked ¥"},
    # 請 as "please" is cing2. The release said ceng2, which means to invite or to hire.
    ("e6dcd52", "shop", 2, "yue"): {
        "syllables": "cing2 heoi3 ji6 paai4",
        "units": "0_cing2-heoi3_4 9_ji6_1 9_paai4_0",
    },
}
"""Replies that a release got wrong, by `(commit, grammar, line in its file of frames, dialect)`.

Each value has the right `text`, `syllables` or `units`, or else some words of the `refusal` that
the frame now gets. Give the reason in a comment.
"""

SHIPPED_GRAMMARS = ("forex", "stocks", "transit")
SHIPPED_VOICES = ("forex", "stocks")
STORED_BANKS = [("parts", "cmn"), ("parts", "yue"), ("shop", "cmn")]

in_both_dialects = pytest.mark.parametrize("lang", ["cmn", "yue"])


def with_frames_of(name):
    releases = [release for release in RELEASES if name in release.grammar_names()]
    assert releases
    return releases


def changed_replies(release, name, lang, utterance_of, *, step=1):
    found = []
    for line, frame in list(enumerate(release.frames(name), start=1))[::step]:
        recorded = frame[lang] | CORRECTIONS.get((str(release), name, line, lang), {})
        if "refusal" in recorded:
            with pytest.raises(huiyin.HuiyinError, match=re.escape(recorded["refusal"])):
                utterance_of(frame["rule"], frame["slots"])
            continue
        present = describe_utterance(utterance_of(frame["rule"], frame["slots"]))
        found += changes(recorded, present, f"{name}.jsonl:{line}")
    return found


def realiser(domain, lang):
    grammar = huiyin.load_grammar(domain)
    return lambda rule, slots: grammar.realise(rule, slots, lang=lang)


def speaker(voice):
    return lambda rule, slots: voice.say(rule, slots).utterance


@in_both_dialects
@for_each_release_with("frames")
def test_the_stored_grammars_give_the_recorded_replies(release, lang):
    for name in release.grammar_names():
        stored = release.folder / "files/grammars" / name
        assert changed_replies(release, name, lang, realiser(stored, lang)) == []


@in_both_dialects
@pytest.mark.parametrize("name", SHIPPED_GRAMMARS)
def test_a_shipped_grammar_gives_the_recorded_replies(name, lang):
    assert huiyin.load_grammar(name).name == name
    for release in with_frames_of(name):
        assert changed_replies(release, name, lang, realiser(name, lang)) == []


@in_both_dialects
@pytest.mark.parametrize("name", SHIPPED_VOICES)
def test_a_shipped_voice_speaks_the_recorded_replies(name, lang):
    """Decoding all the takes is slow, so this speaks only every tenth frame."""
    voice = huiyin.load_voice(name, lang=lang)
    for release in with_frames_of(name):
        assert changed_replies(release, name, lang, speaker(voice), step=10) == []


@pytest.mark.parametrize(("name", "lang"), STORED_BANKS)
def test_a_stored_bank_keeps_every_part_of_its_grammar(name, lang):
    [release] = with_frames_of(name)
    bank = release.folder / f"files/banks/{name}-{lang}.wavebank"
    voice = huiyin.load_voice(bank, fallback="general", repair=False)
    assert changed_replies(release, name, lang, speaker(voice)) == []
