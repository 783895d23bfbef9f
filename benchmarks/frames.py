"""Random FOREX frames."""

from datetime import date, timedelta
from functools import cache
from random import Random

from huiyin.grammar.xml.document import read_document


@cache
def _currencies() -> list[str]:
    return [node["value"] for node in read_document("forex").walk() if node.tag == "item"]


def random_frame(chance: Random, *, decimals: range = range(5)) -> dict[str, str]:
    """Return a frame for either rule, whose rates have one to four digits before the point."""

    def rate() -> str:
        whole = str(chance.randrange(10 ** chance.randint(1, 4)))
        fraction = "".join(chance.choices("0123456789", k=chance.choice(decimals)))
        return f"{whole}.{fraction}" if fraction else whole

    currency, base = chance.sample(_currencies(), 2)
    return {
        "currency": currency,
        "base": base,
        "bid": rate(),
        "ask": rate(),
        "date": str(date(2000, 1, 1) + timedelta(chance.randrange(36_525))),
        "time": f"{chance.randrange(24):02}:{chance.randrange(60):02}",
    }
