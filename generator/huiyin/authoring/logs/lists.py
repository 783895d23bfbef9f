"""Choosing the type of each slot that holds words: a list, a name or free text."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from huiyin.authoring.cues import TEXT
from huiyin.authoring.logs.covering import is_covered, size_of
from huiyin.authoring.logs.grouping import Group
from huiyin.authoring.logs.hints import OwnList
from huiyin.authoring.logs.people import has_no_ordinary_word
from huiyin.authoring.logs.personal import PersonalKind, PersonalWords
from huiyin.authoring.outline import RuleOutline, SlotGuess, SlotType
from huiyin.authoring.writing import problem_in
from huiyin.errors import listed, quoted
from huiyin.language import Dialect
from huiyin.language.characters import simplified
from huiyin.messages import Message, tr, tr_later
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise.forms import text_of
from huiyin.text.normalise.scanner import scan

_MIN_OPEN_SET = 20
"""A slot can be taken for free text only if it has at least this many different words."""
_SHARE_OF_OWN_ITEMS = 1 / 3
"""If this share of a slot's lines have the user's own items, the slot takes the user's lists."""
MIN_CONSTANT = 3
"""A value or item that never changes becomes fixed text if it is in at least this many lines."""
_CONTENTS: Mapping[PersonalKind, Message] = {
    "name": tr_later("people's names"),
    "address": tr_later("addresses"),
    "email": tr_later("e-mail addresses"),
    "text": tr_later("words that may be a caller's"),
}

SlotPlace = tuple[Group, int]
"""A rule, and the index of one of its slots."""
Filling = str | tuple[str, SlotGuess]
"""Fixed text, or a slot's name and type."""


def personal_places(
    groups: Iterable[Group], personal: PersonalWords
) -> dict[SlotPlace, PersonalKind]:
    """Return the slots that hold personal words, each with what it holds."""
    return {
        (group, at): kind
        for group in groups
        for at in group.word_slots
        if not _has_own_items(group.fillers[at], personal)
        and (kind := personal.kind_of(group.fillers[at], *group.words_around(at)))
    }


def word_fillings(
    groups: Sequence[Group], personal: PersonalWords, least_lines: int, dialect: Dialect
) -> dict[SlotPlace, Filling]:
    """Return a name and a type for each slot that holds words."""
    kinds = personal_places(groups, personal)
    places = {
        (group, at): personal.public_words(group.fillers[at], *group.words_around(at))
        for group in groups
        for at in group.word_slots
        if (group, at) not in kinds
    }
    own = {place: words for place, words in places.items() if _has_own_items(words, personal)}
    others = {place: words for place, words in places.items() if place not in own}
    fillings = _lists(others, least_lines, dialect) | _own_lists(own, personal, dialect)
    for place, kind in kinds.items():
        reason = tr_later("the log has {things} here, which are not kept", things=_CONTENTS[kind])
        fillings[place] = kind, SlotGuess(SlotType("name") if kind == "name" else TEXT, reason)

    # Where free text would take most of a rule's lines, only the wordings that recur are kept.
    for (group, at), words in others.items():
        types = {index: _type_of(fillings[group, index]) for index in group.word_slots}
        if types[at] == TEXT and is_a_catch_all(group, types, personal):
            usual = [word for word, count in words.most_common() if count >= max(least_lines, 2)]
            if usual := [word for word in usual if not has_no_ordinary_word(simplified(word))]:
                guess = SlotGuess(list_of(usual, dialect), tr_later("these wordings recur"))
                fillings[group, at] = usual[0] if len(usual) == 1 else ("wording", guess)
    return fillings


def is_a_catch_all(
    group: Group, types: Mapping[int, SlotType | None], personal: PersonalWords
) -> bool:
    """Return whether a rule would leave most of its lines' words to free text.

    `types` has each slot's type, by its index. In a rule with free text, the words of lists are not
    counted, since any lines can be split into {list}{text}.
    """
    sizes: Counter[str] = Counter()
    for at, type in types.items():
        if type and type.tag in ("name", "text", "option"):
            for word, count in group.fillers[at].items():
                is_personal = type.tag == "text" and personal.has_hidden(word)
                sizes["name" if is_personal else type.tag] += count * size_of(word)
    whole = sum(count * size_of(reply) for reply, count in group.replies.items())
    whole -= sizes["option"] if sizes["text"] else 0
    return not is_covered(whole, free=sizes["text"], personal=sizes["name"])


def list_of(words: Collection[str], dialect: Dialect) -> SlotType:
    """Return a list of the words, without any that can't be read."""
    firsts: dict[str, str] = {}  # 请 and 請 are one item.
    for word in words:
        firsts.setdefault(simplified(word).upper(), word)
    pairs = [(word, word.upper()) for word in firsts.values()]
    return SlotType("option", items=tuple(_readable(pairs, dialect) or pairs))


def with_readable_items(own: OwnList, dialect: Dialect, guesses: list[str]) -> OwnList:
    """Return a user's list without the items that can't be read, and name those in `guesses`."""
    readable = dict(_readable(_spoken(own.items, dialect), dialect))
    items = {value: words for value, words in own.items.items() if value in readable}
    if unread := [quoted(words) for value, words in own.items.items() if value not in items]:
        guesses.append(
            tr(
                "These items of {path} can't be read: {unread}.",
                path=own.path,
                unread=listed(unread),
            )
        )
    return own._replace(items=items)


def _spoken(items: Mapping[str, str], dialect: Dialect) -> list[tuple[str, str]]:
    """Return each item's value and words. A list has no small letters, so 5ml becomes 五毫升."""

    def said(words: str) -> str:
        parts = scan(words, dialect, Lexicon(dialect))
        return "".join(text_of(p.said) if p.said else words[p.start : p.stop] for p in parts)

    return [
        (value, said(words).upper().replace(" ", "") if re.search("[a-z]", words) else words)
        for value, words in items.items()
    ]


def _readable(items: Sequence[tuple[str, str]], dialect: Dialect) -> list[tuple[str, str]]:
    """Return the items that can be read. The others are found by bisection, since they are few."""
    if not items or not _problem_with(items, dialect):
        return list(items)
    half = len(items) // 2
    return _readable(items[:half], dialect) + _readable(items[half:], dialect) if half else []


def _type_of(filling: Filling) -> SlotType | None:
    return None if isinstance(filling, str) else filling[1].type


def _has_own_items(words: Counter[str], personal: PersonalWords) -> bool:
    lines = sum(count for word, count in words.items() if word in personal.own_items)
    return lines > 0 and lines >= _SHARE_OF_OWN_ITEMS * words.total()


def _own_lists(
    places: Mapping[SlotPlace, Counter[str]], personal: PersonalWords, dialect: Dialect
) -> dict[SlotPlace, Filling]:
    """Return, for each slot, the user's whole lists and any other words that recur in that slot.

    An item that never changes becomes fixed text, as the station 香港 does in 欢迎乘坐香港铁路. It
    stays a slot if its list would otherwise be in no rule.
    """
    items = personal.own_items
    members: dict[tuple[int, ...], list[SlotPlace]] = defaultdict(list)
    for place, words in places.items():
        members[items.lists_with(words)].append(place)
    varied = {at for ats in members for at in ats if any(len(places[p]) > 1 for p in members[ats])}
    fillings: dict[SlotPlace, Filling] = {}
    for indexes, own in members.items():
        lists = [items.lists[at] for at in indexes]
        pairs = dict(pair for each in lists for pair in _spoken(each.items, dialect))
        seen = sum((places[place] for place in own), Counter[str]())
        more = [word for word, count in seen.most_common() if count > 1 and word not in items]
        pairs |= _readable([(word, word) for word in more if word not in pairs], dialect)
        files = listed([each.path.name for each in lists])
        reason = tr_later("these are the items of {files}", files=files)
        if more:
            reason = tr_later(
                "{reason}, and {more:,} more from the log", reason=reason, more=len(more)
            )
        name = re.sub(r"^(?=\d|$)", "items_", re.sub(r"\W+", "_", lists[0].path.stem).strip("_"))
        guess = SlotGuess(SlotType("option", items=tuple(pairs.items())), reason)
        for place in own:
            is_fixed = len(places[place]) == 1 and places[place].total() >= MIN_CONSTANT
            is_fixed = is_fixed and varied.issuperset(indexes)
            fillings[place] = next(iter(places[place])) if is_fixed else (name, guess)
    return fillings


def _lists(
    places: Mapping[SlotPlace, Counter[str]], least_lines: int, dialect: Dialect
) -> dict[SlotPlace, Filling]:
    """Return a list for each slot, or free text or fixed text where a list doesn't suit.

    A slot shares a list with others if at least half of its lines have words of that list. It keeps
    a list of its own if it has at most half of the shared items, and each of them often.
    """
    classes: list[Counter[str]] = []
    members: dict[int, list[SlotPlace]] = defaultdict(list)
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
    """Return a list of the words, or free text if the next word would probably be a new one."""
    once = sum(count == 1 for count in words.values())
    unseen = once / words.total()  # Good and Turing's estimate of the chance of a new word.
    if len(words) >= _MIN_OPEN_SET and unseen > 0.5:
        return SlotGuess(
            TEXT, tr_later("the log has {n:,} words here, and most come only once", n=len(words))
        )
    rarest_sure = min((count for count in words.values() if count >= least_lines), default=0)
    # A few lines among many are typing errors, unless the counts fall gradually to theirs.
    least = least_lines if rarest_sure >= 4 * least_lines else 1
    kept = [word for word, count in words.most_common() if count >= least]
    return SlotGuess(list_of(kept, dialect), tr_later("these words take each other's place"))


def _problem_with(items: Sequence[tuple[str, str]], dialect: Dialect) -> str | None:
    slots = {
        "list": SlotGuess(SlotType("option", items=tuple(items)), Message("it is a trial", ()))
    }
    return problem_in(RuleOutline("reply", ([{dialect: "{list}"}],), slots))
