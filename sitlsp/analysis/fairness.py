"""What made a comparison of searches uneven: their time, their processor, or the cost of an evaluation.

A search had more time, or less of its core, if it differs by over 10% and 0.25 s. One that ended on a proof
does not count as the shortest, and the share of a core is measured only on one worker, and not for mip.
"""

from collections.abc import Mapping

from sitlsp.analysis import words
from sitlsp.methods.result import Result, Search

GENETIC_HANDICAP = (
    "The genetic algorithm decodes every child in full, while tabu search and annealing decode only what a "
    "move changed. In equal time it prices fewer plans: on a large plant, about a third as many. "
    "A budget of evaluations is free of this handicap."
)
_NOTICED_SHARE = 0.1  # by which time or processor must differ
_NOTICED_SECONDS = 0.25  # above the jitter of a short search, and Windows's coarse processor clock


def uneven_budgets(results: Mapping[str, Result]) -> list[str]:
    """Sentences on the searches that got more time, more cores or less of a core than others."""
    searched = {name: result for name, result in results.items() if _is_searched(result.search)}
    searches = {name: result.search for name, result in searched.items()}
    return [*_more_time(searched), *_more_cores(searches), *_less_processor(searches)]


def genetic_handicap(results: Mapping[str, Result]) -> str | None:
    """Where the genetic algorithm stands beside another method, with the pace that each kept here."""
    searches = {name: result.search for name, result in results.items() if _is_searched(result.search)}
    methods = {search.method for search in searches.values()}
    if "ga" not in methods or len(methods) == 1:
        return None
    paces = [
        f"{name} {_pace(search):,.0f}"
        for name, search in searches.items()
        if search.method in ("ts", "sa", "ga")
    ]
    return GENETIC_HANDICAP + f" Plans priced a second here: {'; '.join(paces)}." * (len(paces) > 1)


def _pace(search: Search) -> float:
    """Plans a second, without the time of a last step, which counts none."""
    seconds: float = search.notes.get("last_step", {}).get("seconds_before", search.seconds)
    return search.evaluations / seconds


def _is_searched(search: Search) -> bool:
    return search.seconds > 0 and search.method not in (words.OWN_METHOD, words.EDIT_METHOD)


def _more_time(results: Mapping[str, Result]) -> list[str]:
    """A search that ended on a proof wanted no more time."""
    wanting = {name: result.search.seconds for name, result in results.items() if not result.proven_optimal}
    if not wanting:
        return []
    shortest = min(wanting, key=wanting.__getitem__)
    even = wanting[shortest] + max(_NOTICED_SECONDS, _NOTICED_SHARE * wanting[shortest])
    longer = [
        f"{name} had {result.search.seconds:,.1f} s"
        for name, result in results.items()
        if result.search.seconds > even
    ]
    if not longer:
        return []
    return [f"{words.listed(longer, len(longer))}, against {wanting[shortest]:,.1f} s for {shortest}."]


def _more_cores(searches: Mapping[str, Search]) -> list[str]:
    fewest = min(searches, key=lambda name: searches[name].workers, default="")
    return [
        f"{name} had {search.workers} workers, against {searches[fewest].workers} for {fewest}."
        for name, search in searches.items()
        if search.workers > searches[fewest].workers
    ]


def _less_processor(searches: Mapping[str, Search]) -> list[str]:
    """Several workers may wait for each other, so only lone ones are compared."""
    shares = {
        name: share
        for name, search in searches.items()
        if search.workers == 1 and isinstance(share := search.notes.get("processor_share"), float)
    }
    most = max(shares, key=shares.__getitem__, default="")
    less = [
        f"{name} got {share:.0%}"
        for name, share in shares.items()
        if share < (1 - _NOTICED_SHARE) * shares[most]
        and (shares[most] - share) * searches[name].seconds > _NOTICED_SECONDS
    ]
    if not less:
        return []
    return [
        f"{words.listed(less, len(less))} of a core, against {shares[most]:.0%} for {most}: "
        "other work shared the processor."
    ]
