"""Measures what each of our changes to the thesis's methods gains, by taking it out of the improved form.

python -m benchmarks.changes [--methods ts,sa] [--seeds 12] [--plants S1-I2=50000,S3-I5=300000,B1=60000]

Each plant has its budget of evaluations. A cell is the mean gap to the best-known total over the runs that
meet demand, with the number of the others in brackets. It is bold where the totals differ from the improved
form's by Wilcoxon's signed-rank test, at 5% and without correction.
"""

import argparse
from collections.abc import Collection
from statistics import mean

from scipy import stats

from sitlsp import Instance, Settings
from sitlsp.bundled import best_known, load
from sitlsp.methods.thesis import new_engine
from sitlsp.model.costs import floor_cost, gap
from sitlsp.search.plant import build_plant
from sitlsp.search.start_state import start_state_of
from sitlsp.search.thesis.changes import CHANGES

Outcomes = list[tuple[float, float]]  # each seed's total and unmet units

FORMS: dict[str, Collection[str]] = {
    "improved": CHANGES,
    **{f"without {change}": set(CHANGES) - {change} for change in CHANGES},
    "printed": (),
}


def outcomes(
    instance: Instance, method: str, changes: Collection[str], evaluations: int, seeds: int
) -> Outcomes:
    plant, found = build_plant(instance, start_state_of(instance)), []
    for seed in range(1, seeds + 1):
        engine = new_engine(plant, method, seed, 0, Settings(), changes)
        engine.advance(2**60, evaluations)
        found.append(engine.best)
    return found


def cell(name: str, found: Outcomes, improved: Outcomes) -> str:
    gaps = [gap(total, best_known(name), floor_cost(load(name))) for total, unmet in found if not unmet]
    text = f"{mean(gaps):z.1%}" if gaps else "none"
    if len(gaps) < len(found):
        text += f" ({len(found) - len(gaps)})"
    differences = [own[0] - other[0] for own, other in zip(found, improved, strict=True)]
    differences = [difference for difference in differences if abs(difference) > 0.01]
    return f"**{text}**" if len(differences) > 1 and stats.wilcoxon(differences).pvalue < 0.05 else text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--methods", default="ts,sa")
    parser.add_argument("--seeds", type=int, default=12)
    parser.add_argument("--plants", default="S1-I2=50000,S3-I5=300000,B1=60000")
    options = parser.parse_args()
    budgets = dict(plant.split("=") for plant in options.plants.split(","))
    columns = [(name, method) for name in budgets for method in options.methods.split(",")]
    print("| Form |", *(f"{name} `{method}` |" for name, method in columns))
    print("|---" * (len(columns) + 1) + "|")
    improved: dict[tuple[str, str], Outcomes] = {}
    for form, changes in FORMS.items():
        cells = []
        for name, method in columns:
            found = outcomes(load(name), method, changes, int(budgets[name]), options.seeds)
            cells.append(cell(name, found, improved.setdefault((name, method), found)))
        print(f"| {form} |", *(f"{text} |" for text in cells), flush=True)


if __name__ == "__main__":
    main()
