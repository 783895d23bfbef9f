"""A verification in sentences, for the terminal and for the page on which a voice is signed off."""

import json
from collections.abc import Iterable, Iterator

from huiyin.errors import listed
from huiyin.evaluation.verification import Verification
from huiyin.synthesis.gaps import RuleGaps, Substitute

_MAX_EXAMPLES = 3


def verdict_lines(verification: Verification) -> Iterator[str]:
    """Yield what is wrong and what is doubtful, and last of all the verdict."""
    rules, bank = verification.rules, verification.voice.bank
    for rule in rules:
        yield from gap_lines(rule)
    if not rules:
        yield "It has no grammar, so it speaks only text whose syllables it has."
    elif not any(rule.unsaid for rule in rules):
        yield "It can say every reply of every rule."
    substitutes = [each for rule in rules for each in rule.substitutes]
    if stand_ins := _described(each for each in substitutes if not each.is_borrowed):
        yield f"Similar syllables stand in: {stand_ins}."
    if borrowed := _described(each for each in substitutes if each.is_borrowed):
        yield f"The fallback voice says: {borrowed}."
    if bank.synthetic:
        yield "The voice is synthetic."
    if (unconfirmed := verification.unconfirmed.values()) and bank.is_judged:
        yield f"Listen to these unconfirmed numerals: {listed([*map(str, unconfirmed)])}."
    elif unconfirmed:
        yield "All its numerals are unconfirmed, since its build judged none. Build it again."
    for example in verification.lost:
        where = f'rule "{example.rule}"' if example.rule else "free text"
        yield f"Lost from {where}{'' if example.syllables else ', by the grammar'}: {example}"
    if changes := verification.changes:
        yield (
            f"Of {changes.compared} likely replies that both voices say, "
            f"{len(changes.frames)} ({changes.share:.0%}) sound different."
        )
    yield "Passed." if verification.passed else "Failed."


def gap_lines(rule: RuleGaps) -> Iterator[str]:
    if rule.unsaid:
        syllables = listed(list(map(str, rule.unsaid)))
        yield f'Rule "{rule.name}" has replies that can\'t be said. No take: {syllables}.'
    for example in rule.examples[:_MAX_EXAMPLES]:
        yield f"  {example.text}  {json.dumps(example.slots, ensure_ascii=False)}"


def _described(substitutes: Iterable[Substitute]) -> str:
    """List each syllable once: "wu3 for wu2 in 五"."""
    first = {each.syllable: each for each in substitutes}
    return listed(
        [
            f"{' '.join(map(str, instead))} for {syllable} in {text}"
            if instead != (syllable,)
            else f"{syllable} in {text}"
            for syllable, text, instead, _ in first.values()
        ]
    )
