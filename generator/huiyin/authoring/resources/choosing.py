"""Choosing the text of each key for each dialect, among the locales that some files have."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from huiyin.authoring.outline import Outline
from huiyin.authoring.resources.locales import dialect_of, distance, is_chinese
from huiyin.authoring.resources.reading import Resource
from huiyin.authoring.writing import unused_name
from huiyin.errors import listed
from huiyin.files.entries import ResourceEntry
from huiyin.language import DIALECTS, Dialect
from huiyin.language.characters import HAN
from huiyin.messages import tr


class ChosenEntry(NamedTuple):
    name: str
    dialect: Dialect | None
    """The dialect that says it, or `None` if neither the user nor any locale gives one."""
    entry: ResourceEntry
    resource: Resource


_Rivals = list[tuple[ResourceEntry, Resource]]
"""The entries that have one key, in any locale."""


def chosen_entries(
    resources: Sequence[Resource], dialect: Dialect | None, outline: Outline
) -> list[ChosenEntry]:
    """Return each key's entries in the locale that suits `dialect` best.

    With no dialect, that is done for each one that has a locale, and none borrows from another.
    """
    by_key: dict[tuple[str, str], _Rivals] = {}
    for resource in resources:
        for entry in resource.entries:
            if not entry.locale or is_chinese(entry.locale):
                by_key.setdefault((resource.namespace, entry.key), []).append((entry, resource))
    tags = dict.fromkeys(entry.locale for each in resources for entry in each.entries)
    own = {dialect_of(tag) for tag in tags if is_chinese(tag)}
    dialects = [dialect] if dialect or not own else [each for each in DIALECTS if each in own]
    chosen = [
        ChosenEntry(name, each, *pair)
        for name, rivals in zip(_names(by_key), by_key.values(), strict=True)
        for each in dialects
        for pair in _best(rivals, each, may_borrow=bool(dialect))
    ]
    for each in filter(None, dialects):
        used = Counter(c.entry.locale for c in chosen if c.dialect is each and c.entry.locale)
        if used and (len(tags) > 1 or not dialect):
            sources = listed([tag for tag, _ in used.most_common()])
            outline.guesses.append(
                tr(
                    "The replies in {dialect} are from {sources}.",
                    dialect=each.title,
                    sources=sources,
                )
            )
    if unused := list(filter(None, tags.keys() - {each.entry.locale for each in chosen})):
        outline.guesses.append(
            tr("These locales are not used: {unused}.", unused=listed(sorted(unused)))
        )
    return chosen


def _best(rivals: _Rivals, dialect: Dialect | None, *, may_borrow: bool) -> _Rivals:
    """Return the entries of the nearest locale, but prefer any that has been translated."""
    if not dialect:
        return rivals

    def cost(entry: ResourceEntry) -> tuple[bool, tuple[int, ...]]:
        is_foreign = not HAN.search(entry.text) and re.search("[a-z]{2}", entry.text)
        return bool(entry.fault or is_foreign), distance(entry.locale, dialect)

    allowed = [
        entry
        for entry, _ in rivals
        if may_borrow or not entry.locale or dialect_of(entry.locale) is dialect
    ]
    own = [entry for entry in allowed if entry.locale and dialect_of(entry.locale) is dialect]
    best = min(allowed, key=cost, default=None)
    if best and own and not HAN.search(best.text):
        best = min(own, key=cost)
    return [pair for pair in rivals if best and pair[0].locale == best.locale]


def _names(by_key: dict[tuple[str, str], _Rivals]) -> Iterator[str]:
    """Yield a rule's name for each key. One that several files have gets its file's name too."""
    files, taken = Counter(key for _, key in by_key), set[str]()
    for (namespace, key), [(entry, _), *_] in by_key.items():
        parts = (namespace if files[key] > 1 else "", entry.name or key)
        name = re.sub(r"[\s/\\]+", "_", ".".join(filter(None, parts)).strip())
        taken.add(name := name and unused_name(name, taken))
        yield name
