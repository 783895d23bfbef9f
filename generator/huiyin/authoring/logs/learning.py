"""Learning a log's rules: grouping its replies, choosing their slots' types, and wording them."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from huiyin.authoring.cues import TEXT
from huiyin.authoring.logs.covering import ONLY_FREE_TEXT
from huiyin.authoring.logs.examples import ExampleValues
from huiyin.authoring.logs.grouping import SLOT, Group, grouped
from huiyin.authoring.logs.hints import NO_HINTS, LogHints, OwnItems, read_own_list
from huiyin.authoring.logs.lists import (
    MIN_CONSTANT,
    Filling,
    SlotPlace,
    is_a_catch_all,
    list_of,
    personal_places,
    with_readable_items,
    word_fillings,
)
from huiyin.authoring.logs.masking import ITEM, MARKS
from huiyin.authoring.logs.measuring import slots_for
from huiyin.authoring.logs.personal import PersonalWords, public_values
from huiyin.authoring.logs.rewording import Replacement, date_orders, rewordings_of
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
from huiyin.authoring.writing import problem_in, unused_name, wordings_in
from huiyin.errors import HuiyinError, listed, quoted
from huiyin.grammar.matching.lattice import written_spelling
from huiyin.language import Dialect
from huiyin.language.characters import HAN, SHORT_MARKS
from huiyin.messages import tr, tr_later
from huiyin.progress import progress

MAX_RULES = 1_000
_ORDERS = {"dmy": tr_later("the day first"), "mdy": tr_later("the month first")}


class _LearnedRule(NamedTuple):
    rule: RuleOutline
    group: Group
    types: dict[int, SlotType]
    """The type of each of the group's slots that has not become fixed text, by its index."""
    words_by_slot: dict[str, Counter[str]]
    """The log's words in each slot that holds words, and not values."""


def outline_log(
    lines: Mapping[int, str], dialect: Dialect, outline: Outline, hints: LogHints = NO_HINTS
) -> None:
    """Add to `outline` a rule for each kind of reply that recurs. `lines` is by line number.

    No personal word or value is kept, except in the slots that `hints.lists` names.
    """
    texts = progress(dict.fromkeys(lines.values()), tr_later("Tidying"), unit=tr("line"))
    cleaned = {text: plain(text) for text in texts}
    reasons = {reply: reason for reply in cleaned.values() if (reason := _fault_in(reply))}
    replies = dict.fromkeys(reply for reply in cleaned.values() if reply not in reasons)
    paths = progress(hints.items, tr_later("Reading lists"), unit=tr("file")) if hints.items else ()
    own = (read_own_list(path, replies, dialect) for path in paths)
    own_items = OwnItems([with_readable_items(each, dialect, outline.guesses) for each in own])

    order = hints.dates or _date_order(replies, dialect, outline)
    rewordings = {}
    for reply in progress(replies, tr_later("Reading marks"), unit=tr("line")):
        try:
            rewordings[reply] = rewordings_of(reply, dialect, order)
        except HuiyinError as error:
            reasons[reply] = str(error)
    counts = Counter(reply for text in lines.values() if (reply := cleaned[text]) not in reasons)
    least_lines = _least_lines(counts.total())
    reasons |= dict.fromkeys(counts, tr("fewer than {least} lines are like it.", least=least_lines))

    groups, personal = _grouped_without_names(counts, rewordings, own_items, least_lines)
    for group in groups[MAX_RULES:]:
        reasons |= dict.fromkeys(
            group.replies, tr("the log has {most:,} commoner rules.", most=MAX_RULES)
        )
    fillings = word_fillings(groups[:MAX_RULES], personal, least_lines, dialect)
    learned: list[_LearnedRule] = []
    for found in _distinct_rules(groups[:MAX_RULES], fillings, dialect):
        rule = found.rule._replace(name=f"reply{len(learned) + 1}")
        is_free = is_a_catch_all(found.group, found.types, personal)
        if not (problem := str(ONLY_FREE_TEXT) if is_free else _problem_in(rule)):
            learned.append(found._replace(rule=rule))
        reasons |= dict.fromkeys(found.group.replies, problem or "")
    examples = ExampleValues(counts, dialect)
    commented = [_commented(each, examples) for each in learned]
    rules = _with_lists(commented, hints.lists, dialect)
    outline.rules += (_with_date_order(rule, order) for rule in rules)
    outline.guesses += _unused_lists(own_items, outline.rules)
    outline.left_out += [
        LeftOut(line, text, reason)
        for line, text in lines.items()
        if (reason := reasons[cleaned[text]])
    ]


def _date_order(replies: Collection[str], dialect: Dialect, outline: Outline) -> str | None:
    """Return `dmy` or `mdy` if some of the log's dates show that order and none shows the other."""
    if len(shown := date_orders(replies, dialect)) != 1:
        return None
    [(order, date)] = shown.items()
    outline.guesses.append(
        tr(
            "Dates have {order}, as in {date}. --dates can say otherwise.",
            order=_ORDERS[order],
            date=date,
        )
    )
    return order


def _with_date_order(rule: RuleOutline, order: str | None) -> RuleOutline:
    dates = {
        name: guess._replace(type=guess.type.but(order=order))
        for name, guess in rule.slots.items()
        if guess.type.tag == "date"
    }
    return rule._replace(slots={**rule.slots, **dates})


def _unused_lists(own_items: OwnItems, rules: Sequence[RuleOutline]) -> Iterator[str]:
    values = {value for rule in rules for g in rule.slots.values() for value, _ in g.type.items}
    for path, items in own_items.lists:
        if not values.issuperset(items):
            yield tr(
                "No rule has a slot for the items of {path}, so that list is not in the grammar.",
                path=path,
            )


def _distinct_rules(
    groups: Sequence[Group], fillings: Mapping[SlotPlace, Filling], dialect: Dialect
) -> list[_LearnedRule]:
    """Return the groups' rules, the commonest first. Groups that give the same rule are merged.

    Such groups may differ in their script or punctuation, or in writing a value as 8:00 and as
    八点.
    """
    distinct: dict[Hashable, _LearnedRule] = {}
    for group in progress(groups, tr_later("Writing rules"), unit=tr("rule")):
        found = _rule(group, fillings, dialect)
        if (first := distinct.setdefault(key := _wording(found.rule), found)) is not found:
            for at, other in zip(first.types, found.types, strict=False):
                first.group.fillers[at].update(group.fillers[other])
            first.group.replies.update(group.replies)
            distinct[key] = _rule(first.group, fillings, dialect)
    return sorted(distinct.values(), key=lambda each: -each.group.replies.total())


def _wording(rule: RuleOutline) -> Hashable:
    """Return a key that is equal for two rules that differ only in spelling or in their ranges."""

    def kind(slot: str) -> Hashable:
        tag, attributes, items = rule.slots[slot].type
        return tag, items, dict(attributes).get("style") if tag == "date" else None

    def pieces(part: list[Wording] | IfOutline) -> Iterator[Hashable]:
        for text in (text for wording in wordings_in((part,)) for text in wording.values()):
            for at, piece in enumerate(re.split("[{}]", text)):
                yield from [kind(piece)] if at % 2 else written_spelling(piece)

    return tuple((isinstance(part, IfOutline), *pieces(part)) for part in rule.body)


def _problem_in(rule: RuleOutline) -> str | None:
    """Return why a rule can't be compiled, or `None` if it can.

    Its lists have been checked already, so only the first item of each is compiled.
    """
    slots = {
        name: guess._replace(type=guess.type._replace(items=guess.type.items[:1]))
        for name, guess in rule.slots.items()
    }
    return problem_in(rule._replace(slots=slots))


def _fault_in(reply: str) -> str:
    """Return why nothing can be learned from a line, or "" if something can."""
    if re.search("[{}｛｝]", reply):
        return tr("it has a brace, as a template has.")
    if SLOT.search(reply):
        return tr("it has a private-use character.")
    return "" if HAN.search(reply) else tr("it is not in Chinese.")


def _least_lines(total: int) -> int:
    """Return the fewest lines that make a rule. In a longer log, stray lines recur by chance."""
    return 1 if total < 100 else 2 if total < 500 else max(3, total // 5_000)


def _grouped_without_names(
    counts: Mapping[str, int],
    rewordings: Mapping[str, Sequence[Replacement]],
    own_items: OwnItems,
    least_lines: int,
) -> tuple[list[Group], PersonalWords]:
    """Group a log's replies, so that no person's name is left in fixed text or in a list.

    If a name from a personal slot also occurs elsewhere, it is hidden everywhere, and the replies
    are grouped again.
    """
    groups = grouped(counts, rewordings, personal := PersonalWords(own_items), least_lines)
    kinds = personal_places(groups, personal)
    names = {word for group, at in kinds for word in group.fillers[at] if word not in own_items}
    texts = {group.shape for group in groups}
    for group in groups:
        texts.update(*(group.fillers[at] for at in group.word_slots if (group, at) not in kinds))
    if personal.has_missed(names, texts):
        groups = grouped(counts, rewordings, personal, least_lines)
    return groups, personal


def _with_lists(
    learned: Sequence[_LearnedRule], wanted: Collection[str], dialect: Dialect
) -> Iterator[RuleOutline]:
    """Yield the rules, with a list of the log's words in each slot that the user has named.

    "name" is that slot in every rule, and "reply2.name" is the one in that rule.
    """
    choices = [f"{each.rule.name}.{slot}" for each in learned for slot in each.words_by_slot]
    for name in wanted:
        if not any(name in (choice, choice.partition(".")[2]) for choice in choices):
            advice = (
                tr("Those that can are {names}.", names=listed(choices))
                if choices
                else tr("Leave it out.")
            )
            raise HuiyinError.tr(
                "--list {name} names no slot that can become a list. {advice}",
                name=quoted(name),
                advice=advice,
            )
    pooled: dict[str, Counter[str]] = defaultdict(Counter)
    asked = [
        [
            slot
            for slot in each.words_by_slot
            if slot in wanted or f"{each.rule.name}.{slot}" in wanted
        ]
        for each in learned
    ]
    for each, slots in zip(learned, asked, strict=True):
        for slot in slots:
            pooled[slot].update(each.words_by_slot[slot])
    reason = tr_later("--list asked for the log's own words here")
    guesses = {slot: SlotGuess(list_of(words, dialect), reason) for slot, words in pooled.items()}
    for (rule, *_), slots in zip(learned, asked, strict=True):
        yield rule._replace(slots={**rule.slots, **{slot: guesses[slot] for slot in slots}})


def _commented(learned: _LearnedRule, examples: ExampleValues) -> _LearnedRule:
    """Give a rule a comment with its number of lines and, if it has slots, a made-up example."""
    rule, lines = learned.rule, learned.group.replies.total()
    comment = "1 line" if lines == 1 else f"{lines:,} lines"
    if rule.slots:
        template = "".join(text for wording in wordings_in(rule.body) for text in wording.values())
        words = {slot: examples.words_for(guess.type) for slot, guess in rule.slots.items()}
        comment += f". A made-up example: {template.format_map(words)}"
    return learned._replace(rule=rule._replace(comment=comment))


def _rule(group: Group, lists: Mapping[SlotPlace, Filling], dialect: Dialect) -> _LearnedRule:
    """Return a group's rule. `lists` has what has been decided for each slot that holds words."""
    types: dict[int, SlotType] = {}
    words_by_slot: dict[str, Counter[str]] = {}
    slots: dict[str, SlotGuess] = {}
    words = SLOT.split(group.shape)
    usual = [
        ITEM if (group, at) in lists else fillers.most_common(1)[0][0]
        for at, fillers in enumerate(group.fillers)
    ]
    fillings, are_public = [], public_values(words, usual)
    for at, fillers in enumerate(group.fillers):
        if (group, at) in lists:
            parts: list[Filling] = [lists[group, at]]
        elif len(fillers) == 1 and fillers.total() >= MIN_CONSTANT and are_public[at]:
            parts = [*fillers]
        else:
            found = slots_for(fillers, words[at], words[at + 1], dialect)
            found = found or [SlotGuess(TEXT, tr_later("no one type reads its values"))]
            parts = [each if isinstance(each, str) else (each.type.tag, each) for each in found]
        filling = ""
        for part in parts:
            if not isinstance(part, str):
                slots[slot := unused_name(part[0], slots)] = part[1]
                types[at] = part[1].type
                if (group, at) in lists:
                    words_by_slot[slot] = fillers
                part = f"{{{slot}}}"
            filling += part
        fillings.append(filling)

    remaining = iter(fillings)
    clauses = [SLOT.sub(lambda _: next(remaining), clause) for clause in group.clauses]
    clauses[-1] += group.endings.most_common(1)[0][0]
    rule = RuleOutline("reply", tuple(_parts(clauses, group.omissions, dialect)), slots)
    return _LearnedRule(rule, group, types, words_by_slot)


def _parts(
    clauses: Sequence[str], omissions: Sequence[frozenset[int]], dialect: Dialect
) -> Iterator[list[Wording] | IfOutline]:
    """Yield a rule's parts.

    Clauses that some replies lack go in an `if` on their first slot, or on a new one if they have
    none.
    """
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
