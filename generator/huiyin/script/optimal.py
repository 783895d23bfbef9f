"""The optimal filter, which finds the cover with the fewest syllables as an integer flow."""

import math
import time

from huiyin.script.flow import TOLERANCE, Flow, Relaxation
from huiyin.script.greedy import greedy_cover
from huiyin.script.network import Cover, Network, Route, syllables_in
from huiyin.script.tree import tree_cover
from huiyin.script.variety import mixed

_SHARE_ROUNDED = 0.2
"""The fraction of a relaxation's prompts that each round of rounding keeps, at least.

A smaller fraction takes more rounds, and the script is hardly shorter.
"""
_MOST_VARIABLES = 7_000
"""The most variables for which the integer search is tried.

With many more that are equally promising, HiGHS runs on without checking its time limit.
"""


def optimal_cover(network: Network, *, seconds: float) -> Cover:
    """Return the shortest cover that a fixed amount of work finds, with a lower bound.

    The linear relaxation gives the bound, and rounding it comes within a few prompts of that. An
    integer search then closes the gap, if the search is small enough. Time affects the result only
    if `seconds` run out, so otherwise the same network gives the same cover.
    """
    deadline = time.monotonic() + seconds
    best, bound = _heuristic_routes(network), network.needed_syllables
    if syllables_in(best) == bound:
        return Cover(best, bound)
    flow = Flow(network)
    if relaxed := flow.relax(deadline - time.monotonic()):
        bound = math.ceil(relaxed.syllables - TOLERANCE)
        best = min(_rounded(network, flow, relaxed, deadline), best, key=syllables_in)
        # Reduced-cost fixing: only these variables can be part of a shorter script.
        promising = relaxed.reduced_costs <= syllables_in(best) - 1 - relaxed.syllables + TOLERANCE
        if syllables_in(best) > bound and promising.sum() <= _MOST_VARIABLES:
            found, is_proved = flow.search(promising, deadline - time.monotonic())
            best = min(best, found or best, key=syllables_in)
            bound = syllables_in(best) if is_proved else bound
    return Cover(mixed(best), bound, syllables_in(best) > bound and time.monotonic() >= deadline)


def _rounded(
    network: Network, flow: Flow, relaxed: Relaxation | None, deadline: float
) -> list[Route]:
    """Round a relaxation to a cover: keep its fullest routes, solve for the rest, and repeat."""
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
    return routes + _heuristic_routes(network.after(routes))


def _heuristic_routes(network: Network) -> list[Route]:
    """Return the shorter of the greedy and the tree filter's covers."""
    return min(greedy_cover(network).routes, tree_cover(network).routes, key=syllables_in)
