"""What a listening test has shown, in plain words."""

from collections.abc import Iterator, Sequence

from huiyin.listening.analysis import Pair, QuestionResults
from huiyin.listening.plan import Plan
from huiyin.messages import tr

_ENOUGH_LISTENERS = 5


def conclusions(plan: Plan, analyses: Sequence[QuestionResults]) -> Iterator[str]:
    """Yield a sentence on each pair of conditions. One wins if the 95% interval is all for it."""
    for question, _, means, pairs, _ in analyses:
        quality = tr("more natural") if question == "naturalness" else tr("clearer")
        for pair in pairs:
            yield _on_pair(pair, quality)
        if not pairs:
            asked = tr("naturalness") if question == "naturalness" else tr("clearness")
            for name, mean in means.items():
                yield tr(
                    "For {asked}, {name} scores {mean:.1f} out of {top}.",
                    asked=asked,
                    name=name,
                    mean=mean.mean,
                    top=plan.scale,
                )
    if analyses and max(each.listeners for each in analyses) < _ENOUGH_LISTENERS:
        yield tr(
            "Fewer than {n} people took the test, so others may judge differently.",
            n=_ENOUGH_LISTENERS,
        )


def _on_pair(pair: Pair, quality: str) -> str:
    first, second, difference, votes = pair
    low, high = 0.0, 0.0
    if difference and difference.interval:
        low, high = difference.interval
    elif votes and votes.preference:
        low, high = (end - 0.5 for end in votes.preference.interval)
    if low <= 0 <= high:
        return tr(
            "The answers don't show whether {first} or {second} is {quality}.",
            first=first,
            second=second,
            quality=quality,
        )
    better, worse = (first, second) if low > 0 else (second, first)
    return tr("{better} is {quality} than {worse}.", better=better, quality=quality, worse=worse)
