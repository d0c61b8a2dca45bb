"""The thesis's worked example: Table 1, and the five steps in which §3.2.1 decodes its first solution.

The thesis gives amounts and rules. The hours, rates and tank sizes are ours, chosen to fit what it supposes.

The thesis writes a pair as (line, beta). With two tanks, beta = 1 or 2 opens a batch in that tank, and 3 or 4
joins the batch in K1 or K2.

- Gene 1, pair (1, 4): L1, 15-20 h, new batch in K2; K2 is empty, so there is nothing to join.
- Gene 2, pair (1, 1): L1, 11-14 h, new batch in K1; it ends one changeover before gene 1's run.
- Gene 3, pair (1, 2): L1, 6.5-10 h, new batch in K2; the pair asks for a new batch.
- Gene 4, pair (2, 3): L2, 7.25-10 h, joins gene 2's batch; the batch grows to 230 l and is ready earlier, so
  120 l are held over the period's end.
- Gene 5, pair (1, 4): 50 units on L1, 2-4.5 h, new batch in K2; gene 3's batch has room for only 40; between
  the two preparations there is time for 50.
- Gene 5, pair (2, 3): 30 units on L2, 3.75-5.25 h, new batch in K1; K1's batch is of the other syrup.
"""

from math import inf

import pytest

from sitlsp import Instance, Settings, check
from sitlsp.methods.gene_trace import trace_genes
from sitlsp.methods.thesis import new_engine
from sitlsp.search.board import MOST_RUNS
from sitlsp.search.plant import build_plant
from sitlsp.search.reading import read_board
from sitlsp.search.start_state import start_state_of

DEMAND = {("P1", "T1"): 150, ("P1", "T2"): 100, ("P2", "T1"): 110, ("P2", "T2"): 120}
# In decoding order: period, product, units, and the pairs (α, β) as the thesis numbers them.
SOLUTION = [
    (2, 1, 100, [(1, 4)]),
    (2, 2, 120, [(1, 1)]),
    (1, 1, 70, [(1, 2)]),
    (1, 2, 110, [(2, 3)]),
    (1, 1, 80, [(1, 4), (2, 3)]),
]
LINES, TANKS, PRODUCTS, SYRUPS = ("L1", "L2"), ("K1", "K2"), ("P1", "P2"), ("X1", "X2")
PLANT = Instance(
    {
        "format": 1,
        "name": "Worked example",
        "periods": [{"period": period, "hours": 10} for period in ("T1", "T2")],
        "syrups": [{"syrup": syrup, "holding_cost": 1} for syrup in SYRUPS],
        "products": [
            {"product": product, "syrup": syrup, "litres_per_unit": 1}
            for product, syrup in zip(PRODUCTS, SYRUPS, strict=True)
        ],
        "lines": [{"line": line, "last_product": "P1"} for line in LINES],
        "tanks": [
            {"tank": tank, "max_litres": litres, "last_syrup": "X1"}
            for tank, litres in zip(TANKS, (250, 110), strict=True)
        ],
        "rates": [
            {"line": line, "product": product, "units_per_hour": speed}
            for line in LINES
            for product, speed in zip(PRODUCTS, (20, 40), strict=True)
        ],
        "tank_syrups": [{"tank": tank, "syrup": syrup} for tank in TANKS for syrup in SYRUPS],
        "line_changeovers": [
            {"line": line, "from": before, "to": after, "hours": 1}
            for line in LINES
            for before, after in (PRODUCTS, PRODUCTS[::-1])
        ],
        "tank_changeovers": [
            {"tank": tank, "from": before, "to": after, "hours": 2}
            for tank in TANKS
            for before in SYRUPS
            for after in SYRUPS
        ],
        "demand": [
            {"product": product, "period": period, "units": units}
            for (product, period), units in DEMAND.items()
        ],
    }
)


def decoded(solution, form="printed"):
    """The plan, and each gene's runs as (pair, line, tank, batch, units, start, end)."""
    start_state = start_state_of(PLANT)
    plant = build_plant(PLANT, start_state)
    engine = new_engine(plant, "ts", 1, 0, Settings(form=form, rule_pairs=2))
    engine.work.control["best_count"] = len(solution)
    rates = plant.rates[["line", "product"]].tolist()
    for gene, (period, product, units, pairs) in zip(engine.best_genes, solution, strict=True):
        gene["period"], gene["product"], gene["units"] = period - 1, product - 1, units
        gene["patience_hours"], gene["most_runs"] = inf, MOST_RUNS
        for pair, (alpha, beta) in enumerate((pairs * 2)[:2]):
            joins, tank = divmod(beta - 1, len(TANKS))
            gene["rates"][pair] = rates.index((alpha - 1, product - 1))
            gene["tank_rules"][pair] = 2 * tank + joins
    board = engine.best_board()
    runs = [
        [tuple(run.values()) for run in gene["became"]] for gene in trace_genes(PLANT, plant, engine, board)
    ]
    return read_board(PLANT, start_state, plant, board), runs


def test_each_gene_becomes_the_runs_that_the_thesis_describes():
    assert decoded(SOLUTION)[1] == [
        [(1, "L1", "K2", "new", 100, 15, 20)],  # nothing to join yet
        [(1, "L1", "K1", "new", 120, 11, 14)],  # a changeover before the first
        [(1, "L1", "K2", "new", 70, 6.5, 10)],
        [(1, "L2", "K1", "joined", 110, 7.25, 10)],
        # Too little room to join, and time for only 50. Then another syrup is in the tank.
        [(1, "L1", "K2", "new", 50, 2, 4.5), (2, "L2", "K1", "new", 30, 3.75, 5.25)],
    ]


def test_the_plan_meets_table_1_and_holds_syrup_over_the_end_of_the_first_period():
    plan, _ = decoded(SOLUTION)
    verdict = check(PLANT, plan)
    assert verdict.valid
    assert verdict.unmet_units == 0
    assert verdict.cost.total == pytest.approx(120)  # only holding syrup has a price
    (shared,) = (batch for batch in plan.batches if batch.syrup == "X2")
    assert (shared.tank, shared.litres, shared.ready) == ("K1", 230, 7.25)


def test_the_improved_form_fills_what_room_the_batch_has():
    assert decoded(SOLUTION, "improved")[1][-1][0] == (1, "L1", "K2", "joined", 40, 4.5, 6.5)


@pytest.mark.parametrize(("form", "pairs"), [("printed", [1, 2]), ("improved", [1, 1])])
def test_as_printed_a_full_tank_leads_to_the_next_pair_though_the_first_could_go_on(form, pairs):
    _, (runs,) = decoded([(2, 1, 120, [(1, 2), (2, 1)])], form)
    assert [run[0] for run in runs] == pairs
    assert [run[4] for run in runs] == [110, 10]
