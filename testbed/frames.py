"""Random frames for the `forex` grammar."""

from datetime import date, timedelta
from functools import cache
from random import Random

from huiyin.grammar.xml.document import read_document


@cache
def _currencies() -> list[str]:
    return [element["value"] for element in read_document("forex").walk() if element.tag == "item"]


def random_frame(rng: Random, *, decimals: range = range(5)) -> dict[str, str]:
    """Return a frame that suits both of the grammar's rules.

    Each rate has one to four digits before the point, and a number from `decimals` after it.
    """

    def rate() -> str:
        whole = str(rng.randrange(10 ** rng.randint(1, 4)))
        fraction = "".join(rng.choices("0123456789", k=rng.choice(decimals)))
        return f"{whole}.{fraction}" if fraction else whole

    currency, base = rng.sample(_currencies(), 2)
    return {
        "currency": currency,
        "base": base,
        "bid": rate(),
        "ask": rate(),
        "date": str(date(2000, 1, 1) + timedelta(rng.randrange(36_525))),
        "time": f"{rng.randrange(24):02}:{rng.randrange(60):02}",
    }
