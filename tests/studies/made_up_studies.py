"""Studies with totals given by the test, so that their statistics can be worked out on paper."""

from sitlsp.studies.records import Outline, StudyResults, TrialRecord, Yardstick


def record(plant, variant, seed, total):
    """A total of 1,000 or more has unmet demand, and None is a failed run."""
    if total is None:
        return TrialRecord(plant, variant, seed, error="too large")
    curve, moves = ((0.1, 2.0 * total), (seed, total)), (("swap", 10, 3, 0.25), ("merge", 10, 1, 0.75))
    return TrialRecord(plant, variant, seed, total, float(total >= 1000), curve=curve, moves=moves)


def results(totals, floor=100.0, bundled_name=None):
    """`totals[plant][variant]` lists the totals by seed."""
    records = tuple(
        record(plant, variant, seed, total)
        for plant, variants in totals.items()
        for variant, by_seed in variants.items()
        for seed, total in enumerate(by_seed, 1)
    )
    variants = tuple(dict.fromkeys(run.variant for run in records))
    plants = dict.fromkeys(totals, Yardstick(floor, bundled_name))
    return StudyResults(
        Outline("Made up", plants, variants, max(r.seed for r in records), 1.0, None), records
    )
