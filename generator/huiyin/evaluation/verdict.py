"""A verification in sentences, for the terminal and for the page on which a voice is signed off."""

import json
from collections.abc import Iterable, Iterator

from huiyin.errors import listed
from huiyin.evaluation.verification import Verification
from huiyin.messages import tr
from huiyin.synthesis.gaps import RuleGaps, Substitute

_MAX_EXAMPLES = 3


def verdict_lines(verification: Verification) -> Iterator[str]:
    """Yield what is wrong and what is doubtful, and last of all the verdict."""
    rules, bank = verification.rules, verification.voice.bank
    for rule in rules:
        yield from gap_lines(rule)
    if not rules:
        yield tr("It has no grammar, so it speaks only text whose syllables it has.")
    elif not any(rule.unsaid for rule in rules):
        yield tr("It can say every reply of every rule.")
    substitutes = [each for rule in rules for each in rule.substitutes]
    if made := _described(each for each in substitutes if each.kind == "made"):
        yield tr("These are made from parts of other takes: {made}.", made=made)
    if stand_ins := _described(each for each in substitutes if each.kind == "stand-in"):
        yield tr("Similar syllables stand in: {stand_ins}.", stand_ins=stand_ins)
    if borrowed := _described(each for each in substitutes if each.kind == "borrowed"):
        yield tr("The fallback voice says: {borrowed}.", borrowed=borrowed)
    if bank.synthetic:
        yield tr("The voice is synthetic.")
    if (unconfirmed := verification.unconfirmed.values()) and bank.is_judged:
        yield tr(
            "Listen to these unconfirmed numerals: {names}.", names=listed([*map(str, unconfirmed)])
        )
    elif unconfirmed:
        yield tr("All its numerals are unconfirmed, since its build judged none. Build it again.")
    for example in verification.lost:
        where = tr('rule "{rule}"', rule=example.rule) if example.rule else tr("free text")
        if example.syllables:
            yield tr("Lost from {where}: {example}", where=where, example=example)
        else:
            yield tr("Lost from {where}, by the grammar: {example}", where=where, example=example)
    if changes := verification.changes:
        yield (
            tr(
                "Of {compared} likely replies that both voices say, "
                "{changed} ({share:.0%}) sound different.",
                compared=changes.compared,
                changed=len(changes.frames),
                share=changes.share,
            )
        )
    yield tr("Passed.") if verification.passed else tr("Failed.")


def gap_lines(rule: RuleGaps) -> Iterator[str]:
    if rule.unsaid:
        syllables = listed(list(map(str, rule.unsaid)))
        yield tr(
            'Rule "{rule}" has replies that can\'t be said. No take: {syllables}.',
            rule=rule.name,
            syllables=syllables,
        )
    for example in rule.examples[:_MAX_EXAMPLES]:
        yield f"  {example.text}  {json.dumps(example.slots, ensure_ascii=False)}"


def _described(substitutes: Iterable[Substitute]) -> str:
    """List each syllable once: "wu3 for wu2 in 五"."""
    first = {each.syllable: each for each in substitutes}
    return listed(
        [
            tr(
                "{instead} for {syllable} in {text}",
                instead=" ".join(map(str, instead)),
                syllable=syllable,
                text=text,
            )
            if instead != (syllable,)
            else tr("{syllable} in {text}", syllable=syllable, text=text)
            for syllable, text, instead, _ in first.values()
        ]
    )
