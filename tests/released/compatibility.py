"""Finding what the present code has lost or changed since a recording. Additions are allowed.

Each function yields one sentence for each break, so a test expects an empty list.
"""

import pytest

SIZE_TOLERANCE = 0.2
"""The share by which sound with no header may change in size. A wrong rate changes it by more."""


def changes(recorded, present, where=""):
    """Compare two JSON values. An object may gain keys, and a float may differ by rounding."""
    if isinstance(recorded, dict) and isinstance(present, dict):
        for key, value in recorded.items():
            if key not in present:
                yield f"{where}/{key} is gone."
            else:
                yield from _COMPARISONS.get(key, changes)(value, present[key], f"{where}/{key}")
    elif isinstance(recorded, list) and isinstance(present, list) and len(recorded) == len(present):
        for index, (old, new) in enumerate(zip(recorded, present, strict=True)):
            yield from changes(old, new, f"{where}/{index}")
    elif present != (pytest.approx(recorded) if isinstance(recorded, float) else recorded):
        yield f"{where} was {recorded!r}, and is {present!r}."


def _key_changes(recorded, present, where):
    """Compare the types of JSON keys. A key that was null may now have any type."""
    for key, json_type in recorded.items():
        if key not in present:
            yield f"{where}/{key} is gone."
        elif json_type not in ("null", present[key]):
            yield f"{where}/{key} was of type {json_type}, and is of type {present[key]}."


def _parameter_changes(recorded, present, where):
    """Compare parameters. One may become optional, and a new one must be optional."""
    for name, old in recorded.items():
        if name not in present:
            yield f"{where}/{name} is gone."
        else:
            # A parameter with no choices takes any value, so it has lost none.
            new = {"choices": old.get("choices")} | present[name]
            yield from changes(old, new, f"{where}/{name}")
            if new["choices"] and "choices" not in old:
                yield f"{where}/{name} took any value, and now takes only some."
    for name, new in present.items():
        if name not in recorded and "default" not in new:
            yield f"{where}/{name} is new, and has no default."


def _lost_items(recorded, present, where):
    yield from (f"{where} has lost {item!r}." for item in recorded if item not in present)


def _size_changes(recorded, present, where):
    if present != pytest.approx(recorded, rel=SIZE_TOLERANCE):
        yield f"{where} was {recorded}, and is {present}."


_COMPARISONS = {
    "json_keys": _key_changes,
    "parameters": _parameter_changes,
    "choices": _lost_items,
    "columns": _lost_items,
    "series": _lost_items,
    "headerless_bytes": _size_changes,
}
"""The keys of a recording whose values need not stay equal, and how each is compared."""
