"""Progress bars, on standard error."""

import sys
from collections.abc import Iterable, Sequence
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")


def progress(items: Sequence[Item], doing: str, *, even_in_logs: bool = False) -> Iterable[Item]:
    is_terminal = sys.stderr.isatty()
    return tqdm(
        items,
        desc=doing,
        unit="prompt",
        disable=not (is_terminal or even_in_logs),
        mininterval=0.1 if is_terminal else 10,
    )
