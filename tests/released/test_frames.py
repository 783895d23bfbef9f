"""A release's grammars, and the shipped ones of the same names, give the release's replies."""

import pytest

import huiyin
from tests.released.compatibility import changes
from tests.released.outputs import describe_utterance

CORRECTIONS = {}
"""Replies that a release got wrong, by `(commit, grammar, line in its file of frames, dialect)`.

Each value has the right `text`, `syllables` or `units`. Give the reason in a comment.
"""

SHIPPED_GRAMMARS = ("forex", "stocks", "transit")
SHIPPED_VOICES = ("forex", "stocks")

pytestmark = pytest.mark.parametrize("lang", ["cmn", "yue"])


def changed_replies(release, name, lang, utterance_of, *, step=1):
    found = []
    for line, frame in list(enumerate(release.frames(name), start=1))[::step]:
        recorded = frame[lang] | CORRECTIONS.get((str(release), name, line, lang), {})
        present = describe_utterance(utterance_of(frame["rule"], frame["slots"]))
        found += changes(recorded, present, f"{name}.jsonl:{line}")
    return found


def realiser(domain, lang):
    grammar = huiyin.load_grammar(domain)
    return lambda rule, slots: grammar.realise(rule, slots, lang=lang)


def speaker(voice):
    return lambda rule, slots: voice.say(rule, slots).utterance


def test_the_stored_grammars_give_the_recorded_replies(release, lang):
    for name in release.grammar_names():
        stored = release.folder / "files/grammars" / name
        assert changed_replies(release, name, lang, realiser(stored, lang)) == []


@pytest.mark.parametrize("name", SHIPPED_GRAMMARS)
def test_a_shipped_grammar_gives_the_recorded_replies(release, name, lang):
    assert huiyin.load_grammar(name).name == name
    assert changed_replies(release, name, lang, realiser(name, lang)) == []


@pytest.mark.parametrize("name", SHIPPED_VOICES)
def test_a_shipped_voice_speaks_the_recorded_replies(release, name, lang):
    """Decoding all the takes is slow, so this speaks only every tenth frame."""
    voice = huiyin.load_voice(name, lang=lang)
    assert changed_replies(release, name, lang, speaker(voice), step=10) == []


def test_a_stored_bank_keeps_every_part_of_its_grammar(release, lang):
    bank = release.folder / f"files/banks/parts-{lang}.wavebank"
    voice = huiyin.load_voice(bank, fallback="general", repair=False)
    assert changed_replies(release, "parts", lang, speaker(voice)) == []
