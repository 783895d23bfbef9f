"""Outlining a grammar from a log: group its replies, type their slots, and word the rules."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from huiyin.authoring.cues import TEXT
from huiyin.authoring.logs.grouping import SLOT, Group, grouped
from huiyin.authoring.logs.items import ITEM, are_names
from huiyin.authoring.logs.masking import MARKS
from huiyin.authoring.logs.measuring import slots_for
from huiyin.authoring.outline import (
    IfOutline,
    LeftOut,
    Outline,
    RuleOutline,
    SlotGuess,
    SlotType,
    Wording,
)
from huiyin.authoring.placeholders import plain
from huiyin.authoring.writing import problem_in, unused_name
from huiyin.language import Dialect
from huiyin.language.characters import HAN, SHORT_MARKS

MOST_RULES = 1_000
_LEAST_OPEN_SET = 20
"""The fewest different words that can show a slot to be free text, and not a list."""
_MOST_NAMES_LISTED = 100
_LEAST_CONSTANT = 3
"""The fewest lines with the same value that show it to be fixed text."""

_Place = tuple[Group, int]
"""A rule, and the index of one of its slots."""
_Filling = str | tuple[str, SlotGuess]
"""Fixed text, or a slot's name and type."""


def outline_log(lines: Mapping[int, str], dialect: Dialect, outline: Outline) -> None:
    """Add to `outline` a rule for each kind of reply that recurs. `lines` is by line number."""
    cleaned = {text: plain(text) for text in set(lines.values())}
    reasons = {reply: reason for reply in cleaned.values() if (reason := _fault_in(reply))}
    counts = Counter(reply for text in lines.values() if (reply := cleaned[text]) not in reasons)
    least_lines = _least_lines(counts.total())
    rare = f"fewer than {least_lines} lines are like it."
    reasons |= dict.fromkeys(counts, rare)

    groups = grouped(counts, least_lines)
    for group in groups[MOST_RULES:]:
        reasons |= dict.fromkeys(group.replies, f"the log has {MOST_RULES:,} commoner rules.")
    lists = _lists(groups[:MOST_RULES], least_lines, dialect)
    for group in groups[:MOST_RULES]:
        rule = _rule(f"reply{len(outline.rules) + 1}", group, lists, dialect)
        if not (problem := problem_in(rule)):
            outline.rules.append(rule)
        reasons |= dict.fromkeys(group.replies, problem or "")
    outline.left_out += [
        LeftOut(line, text, reason)
        for line, text in lines.items()
        if (reason := reasons[cleaned[text]])
    ]


def _fault_in(reply: str) -> str:
    if re.search("[{}｛｝]", reply):
        return "it has a brace, as a template has."
    if SLOT.search(reply):
        return "it has a private-use character."
    return "" if HAN.search(reply) else "it is not in Chinese."


def _least_lines(total: int) -> int:
    """Return how many lines make a rule. In a longer log, stray lines recur by chance."""
    return 1 if total < 100 else 2 if total < 500 else max(3, total // 5_000)


def _lists(groups: Sequence[Group], least_lines: int, dialect: Dialect) -> dict[_Place, _Filling]:
    """Return a name and a type for each slot that holds words.

    Slots that have words in common share one list, unless a slot has clearly had all of its own.
    """
    places = {
        (group, at): group.fillers[at]
        for group in groups
        for at, slot in enumerate(SLOT.findall(group.shape))
        if slot == ITEM
    }
    classes: list[Counter[str]] = []
    members: dict[int, list[_Place]] = defaultdict(list)
    for place in sorted(places, key=lambda place: -len(places[place])):
        words = places[place]
        shares = [sum(words[w] for w in words.keys() & each.keys()) for each in classes]
        if 2 * max(shares, default=0) < words.total():
            shares.append(words.total())
            classes.append(Counter())
        classes[index := shares.index(max(shares))].update(words)
        members[index].append(place)

    found = {}
    for index, all_words in enumerate(classes):
        shared = _list_type(all_words, least_lines, dialect)
        for place in members[index]:
            words = places[place]
            is_own = min(words.values()) >= 2 * max(least_lines, 3) and words != all_words
            is_own = is_own and 2 * len(words) <= len(shared.type.items or all_words)
            found[place] = _list_type(words, least_lines, dialect) if is_own else shared
    lists = dict.fromkeys(type for place in places if len((type := found[place].type).items) > 1)
    names = {type: f"list{number}" for number, type in enumerate(lists, start=1)}
    return {
        place: guess.type.items[0][0]
        if len(guess.type.items) == 1
        else (names.get(guess.type, guess.type.tag), guess)
        for place, guess in found.items()
    }


def _list_type(words: Counter[str], least_lines: int, dialect: Dialect) -> SlotGuess:
    """Return a list of the words or, if more are sure to come, a type that takes any."""
    once = sum(count == 1 for count in words.values())
    unseen = once / words.total()  # Good and Turing's estimate of the chance of a new word.
    if are_names(words) and (unseen > 0.02 or len(words) > _MOST_NAMES_LISTED):
        return SlotGuess(SlotType("name"), f"the log has {len(words):,} names here")
    if len(words) >= _LEAST_OPEN_SET and unseen > 0.5:
        return SlotGuess(TEXT, f"the log has {len(words):,} words here, and most come only once")
    rarest_sure = min((count for count in words.values() if count >= least_lines), default=0)
    # A few lines among many are typing errors, unless the counts fall gradually to theirs.
    least = least_lines if rarest_sure >= 4 * least_lines else 1
    items = {word.upper(): word for word, count in words.most_common() if count >= least}
    pairs = [(word, said) for said, word in items.items()]
    if _problem_with(pairs, dialect):
        pairs = [pair for pair in pairs if not _problem_with([pair], dialect)] or pairs
    return SlotGuess(SlotType("option", items=tuple(pairs)), "these words take each other's place")


def _problem_with(items: Sequence[tuple[str, str]], dialect: Dialect) -> str | None:
    slots = {"list": SlotGuess(SlotType("option", items=tuple(items)), "it is a trial")}
    return problem_in(RuleOutline("reply", ([{dialect: "{list}"}],), slots))


def _rule(
    name: str, group: Group, lists: Mapping[_Place, _Filling], dialect: Dialect
) -> RuleOutline:
    slots: dict[str, SlotGuess] = {}
    words = SLOT.split(group.shape)
    fillings = []
    for at, fillers in enumerate(group.fillers):
        if (group, at) in lists:
            parts: list[_Filling] = [lists[group, at]]
        elif len(fillers) == 1 and fillers.total() >= _LEAST_CONSTANT:
            parts = [*fillers]
        else:
            found = slots_for(fillers, words[at], words[at + 1], dialect)
            found = found or [SlotGuess(TEXT, "no one type reads its values")]
            parts = [each if isinstance(each, str) else (each.type.tag, each) for each in found]
        filling = ""
        for part in parts:
            if not isinstance(part, str):
                slots[slot := unused_name(part[0], slots)] = part[1]
                part = f"{{{slot}}}"
            filling += part
        fillings.append(filling)

    remaining = iter(fillings)
    clauses = [SLOT.sub(lambda _: next(remaining), clause) for clause in group.clauses]
    clauses[-1] += group.endings.most_common(1)[0][0]
    lines, example = group.replies.total(), group.replies.most_common(1)[0][0]
    comment = f"{lines:,} line{'s' * (lines != 1)}" + f", such as {example}" * bool(slots)
    return RuleOutline(name, tuple(_parts(clauses, group.omissions, dialect)), slots, comment)


def _parts(
    clauses: Sequence[str], omissions: Sequence[frozenset[int]], dialect: Dialect
) -> Iterator[list[Wording] | IfOutline]:
    """Yield a rule's parts. Clauses that some replies lack depend on their first slot."""
    runs = groupby(range(len(clauses)), lambda at: [at in each for each in omissions])
    texts = [(any(lacks), "".join(clauses[at] for at in run)) for lacks, run in runs]
    if len(texts) > 1 and texts[-1][0] and texts[-2][1][-1] in SHORT_MARKS:
        # The comma goes with the optional ending, and the full stop stays.
        (is_optional, before), (_, last) = texts[-2:]
        bare = last.rstrip(MARKS)
        texts[-2:] = (is_optional, before[:-1]), (True, before[-1] + bare)
        texts += [(False, last[len(bare) :])] * (bare != last)
    flags: list[str] = []
    for is_optional, text in texts:
        if not is_optional:
            yield [{dialect: text}]
            continue
        if not (slots := re.findall(r"\{(.*?)}", text)):
            flags.append(unused_name("more", flags))
        yield IfOutline((slots or flags[-1:])[0], "", ([{dialect: text}],))
