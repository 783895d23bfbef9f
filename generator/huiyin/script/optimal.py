"""The optimal filter: the cover with the fewest syllables, as an integer flow."""

import math
import time

from huiyin.script.flow import TOLERANCE, Flow, Relaxation
from huiyin.script.greedy import greedy_cover
from huiyin.script.network import Cover, Network, Route, syllables_in
from huiyin.script.tree import tree_cover
from huiyin.script.variety import mixed

_SHARE_ROUNDED = 0.2
"""Of the prompts in a relaxation. Less gives a script hardly shorter, and takes more rounds."""
_MOST_VARIABLES = 7_000
"""On many more of equal promise, HiGHS's integer search runs on without looking at its clock."""


def optimal_cover(network: Network, *, seconds: float) -> Cover:
    """Return the shortest cover that a fixed amount of work finds, with a bound.

    The relaxation to real numbers gives the bound, and rounding it gets within a few prompts. An
    integer search closes the gap if it is small enough. The clock decides nothing until `seconds`
    run out, so the same network gives the same cover.
    """
    deadline = time.monotonic() + seconds
    best, bound = _quick(network), network.needed_syllables
    if syllables_in(best) == bound:
        return Cover(best, bound)
    flow = Flow(network)
    if relaxed := flow.relax(deadline - time.monotonic()):
        bound = math.ceil(relaxed.syllables - TOLERANCE)
        best = min(_rounded(network, flow, relaxed, deadline), best, key=syllables_in)
        promising = relaxed.reduced_costs <= syllables_in(best) - 1 - relaxed.syllables + TOLERANCE
        if syllables_in(best) > bound and promising.sum() <= _MOST_VARIABLES:
            found, is_proved = flow.search(promising, deadline - time.monotonic())
            best = min(best, found or best, key=syllables_in)
            bound = syllables_in(best) if is_proved else bound
    return Cover(mixed(best), bound, syllables_in(best) > bound and time.monotonic() >= deadline)


def _rounded(
    network: Network, flow: Flow, relaxed: Relaxation | None, deadline: float
) -> list[Route]:
    """Keep the routes that a relaxation is surest of, and relax again what they leave."""
    routes: list[Route] = []
    while relaxed:
        quota = len(routes) + max(1, int(_SHARE_ROUNDED * flow.prompts(relaxed.values)))
        for route, is_whole in flow.routes(relaxed.values):
            if not is_whole and len(routes) >= quota:
                break
            routes.append(route)
        if not any((rest := network.after(routes)).wanted):
            return routes
        flow = Flow(rest)
        relaxed = flow.relax(deadline - time.monotonic())
    return routes + _quick(network.after(routes))


def _quick(network: Network) -> list[Route]:
    return min(greedy_cover(network).routes, tree_cover(network).routes, key=syllables_in)
