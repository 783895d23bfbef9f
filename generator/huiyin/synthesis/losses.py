"""The replies that an old bank can say and a new one can't."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from random import Random

from huiyin.errors import HuiyinError, listed, quoted
from huiyin.grammar.frames.probes import Need, Prober, characters_of
from huiyin.grammar.frames.samples import Fields, Sampler
from huiyin.grammar.parts import Option, Parts, Spoken, Value, Variants, slot_names, walk
from huiyin.messages import tr
from huiyin.synthesis.gaps import Example, Repertoire, failing_frames
from huiyin.wavebank.bank import Wavebank

_MAX_DRAWS = 200


def lost_replies(old: Wavebank, new: Wavebank) -> list[Example]:
    """Return a lost frame of each rule that has lost any, among those that the grammar still has.

    A new bank with no grammar, or in another dialect, has lost them all. Neither bank's fallback
    counts, since a reply that passes to another speaker is lost to this one.
    """
    before, after = Repertoire([old]), Repertoire([new])
    if old.grammar.dialect is not new.grammar.dialect or not new.grammar.rules:
        return dropped_replies(old, new) if old.grammar.rules else _lost_text(old, new, after)
    gone = {syllable[:2] for syllable in before.recorded - after.recorded}

    def is_lost(cited: Need) -> bool:
        """A bank with only wu2 could say 五 in some replies, so a loss of that counts for wu3."""
        return not after.has(cited) and (before.has(cited) or cited[:2] in gone)

    of_old, of_new = Prober(is_lost, before.has), Prober(lambda cited: not after.has(cited))
    lost: list[Example] = []
    for name, rule in old.grammar.rules.items():
        if name in new.grammar.rules:
            failing = failing_frames(new.grammar, name, of_old, after)
            if rule != new.grammar.rules[name]:
                # A new wording may need a syllable that neither has. A new slot is a new reply.
                slots = {*slot_names(rule), *_variant_slots(new.grammar.rules[name])}
                reworded = failing_frames(new.grammar, name, of_new, after)
                failing = chain(failing, (each for each in reworded if each.slots.keys() <= slots))
            lost += islice((each for each in failing if _said(old, before, name, each.slots)), 1)
    return lost


def dropped_replies(old: Wavebank, new: Wavebank) -> list[Example]:
    """Return a frame of each rule that the old bank says, and that the new grammar doesn't have.

    Its rule may be gone, a list may have lost an item, or a range may be narrower.
    """
    before, dropped = Repertoire([old]), list[Example]()
    rules = new.grammar.rules if old.grammar.dialect is new.grammar.dialect else {}
    for name, rule in old.grammar.rules.items():
        for slots in _extreme_frames(rule, rules.get(name, ())) if rule != rules.get(name) else ():
            if (text := _said(old, before, name, slots)) and not (
                name in rules and _has_reply(new, name, slots)
            ):
                dropped.append(Example(name, slots, text, ()))
                break
    return dropped


def refusal_of(lost: list[Example]) -> str:
    """Return the sentence that says why a bank may not replace another."""
    where = listed(
        [tr('rule "{rule}"', rule=each.rule) if each.rule else tr("free text") for each in lost]
    )
    text, syllables = quoted(lost[0].text), listed(list(map(str, lost[0].syllables)))
    why = (
        tr("it has no take of {syllables}", syllables=syllables)
        if syllables
        else tr("its grammar has no such reply")
    )
    return tr(
        "the new voice has lost replies of {where}. It can't say {text}, since {why}.",
        where=where,
        text=text,
        why=why,
    )


def _variant_slots(rule: Parts) -> Iterator[str]:
    """Yield the slots that only choose a wording, which a frame without them may get too."""
    return (part.slot for part in walk(rule) if isinstance(part, Variants))


def _lost_text(old: Wavebank, new: Wavebank, after: Repertoire) -> list[Example]:
    """Return what a bank with no grammar has lost, as a text with a character a syllable."""
    dialect, before = old.grammar.dialect, Repertoire([old])
    had = before.recorded | before.made
    lost = sorted(s for s in had if dialect is not new.grammar.dialect or not after.has(s))
    text = "".join(characters_of(dialect).get(each, "") for each in lost)
    return [Example(None, {"text": text}, text, tuple(lost))] if lost else []


def _extreme_frames(rule: Parts, new_rule: Parts) -> Iterator[Fields]:
    """Yield random frames, in which half the values are a range's end or an item that is gone."""
    chance = Random(0)
    kept = {part.slot: part.items for part in walk(new_rule) if isinstance(part, Option)}

    def value(part: Spoken) -> str | None:
        ends: list[str] = []
        if isinstance(part, Option):
            ends = [name for name in part.names if name not in kept.get(part.slot, ())]
        elif isinstance(part, Value) and (scale := part.verbaliser.scale):
            ends = [scale.value_at(scale.least), scale.value_at(scale.most)]
        return chance.choice(ends) if ends and chance.random() < 0.5 else None

    sampler = Sampler(rule, preferred=value)
    with suppress(HuiyinError):  # `check` reports a rule that no random frame fits.
        for _ in range(_MAX_DRAWS):
            yield sampler.sample(chance).slots


def _said(bank: Wavebank, repertoire: Repertoire, rule: str, slots: Fields) -> str:
    """Return the text of a frame's reply, or "" if the bank can't say it."""
    with suppress(HuiyinError):
        reply = bank.grammar.realise(rule, slots)
        return "" if repertoire.lacks(reply) else reply.text
    return ""


def _has_reply(bank: Wavebank, rule: str, slots: Fields) -> bool:
    with suppress(HuiyinError):
        return bool(bank.grammar.realise(rule, slots))
    return False
