"""Units are converted wherever a sheet states them, and none is dropped in silence."""

import pytest

from sitlsp.files.remarks import Conversion
from tests.files.messy import BIG, CLEAN, DUE, LIME, SMALL, TABLES, Shown, as_csv, as_workbook, read
from tests.files.saving import refusal

BOTH = pytest.mark.parametrize("save", [as_csv, as_workbook])
THOUSANDS = [[name, *(units / 1000 for units in due)] for name, due in DUE.items()]


def lines(*headers, hours=30, cost=400):
    return {"lines": [*headers, ["L1", hours, cost]]}


def rates(header, per_hour):
    return {
        "rates": [
            ["line", "product", header],
            *([*row[:2], row[2] / per_hour] for row in TABLES["rates"][1:]),
        ]
    }


def tanks(*headers, litres):
    return {"tanks": [*headers, ["T1", litres, 1, 300]]}


def lives(*headers, cells=(3, 2)):
    return {"syrups": [*headers, ["Cola", cells[0]], ["Lime", cells[1]]]}


def doses(header, times):
    rows = ([*row[:2], row[2] * times, row[3]] for row in TABLES["products"][1:])
    return {"products": [["product", "syrup", header, "opening_stock"], *rows]}


def listed(*headers, cells):
    rows = ([name, f"W{n}", *cells(units)] for name, due in DUE.items() for n, units in enumerate(due, 1))
    return {"demand": [*headers, *rows]}


LINE = ["line", "changeover", "changeover cost"]
TANK = ["tank", "capacity", "refill_hours", "refill_cost"]
GRID = ["product", "W1", "W2"]
CONVERTED = [
    *(
        lines(["line", header, "changeover_cost"])
        for header in (
            *(
                "Changeover (min)",
                "Changeover hours [min.]",
                "changeover_minutes",
                "SetupMinutes",
                "Setup, min",
            ),
            *("Tempo de troca (minutos)", "Minutos de troca", "Troca em min", "Changeover time (in minutes)"),
        )
    ),
    lines(["line", "Changeover (s)", "changeover_cost"], hours=1800),
    lines(["line", "changeover_hours", "Custo de troca (R$ mil)"], hours=0.5, cost=0.4),
    lines(["line", "changeover_hours", "Changeover cost k€"], hours=0.5, cost=0.4),
    lines([None, "min", "R$"], LINE),
    lines(["Lines"], ["Unit", "[min]", "[$]"], LINE),
    lines(LINE, [None, "(min)", "(R$)"]),
    lines(TABLES["lines"][0], ["-", "minutes", "EUR"]),
    lines(["Lines: all times in minutes"], [], LINE),
    lines(["Linhas (tempos em minutos, custos em R$)"], ["Linha", "Troca", "Custo de troca"]),
    lines(["line", "Changeover", None], [None, "time", "cost"], [None, "min", "R$"]),
    lines(["line", "Troca", None], [None, "min", "R$"]),
    {"lines": [LINE, ["L1", 30, 400], [], ["* Times are in minutes"]]},
    {"lines": [["line", "changeover", "unit", "changeover_cost"], ["L1", 30, "MIN", 400]]},
    lines(LINE, hours=Shown(30, '0 "min"', "30 min")),
    lines(LINE, hours=Shown(30, r"0.0\ \m\i\n", "30,0 min"), cost=Shown(400, '"R$" #,##0.00', "R$ 400,00")),
    lines(LINE, hours=Shown(30, 'General" minutos"', "30 minutos")),
    lines(LINE, hours="30m"),
    *(
        rates(header, 60)
        for header in ("Speed (bpm)", "BPM", "Bottles/min", "Units per minute", "Garrafas por minuto")
    ),
    *(rates(header, 60) for header in ("Velocidade (un/min)", "Rate (per min)", "Rate [1/min]", "Speed cpm")),
    *(
        {"rates": [[title], *rates("rate", 60)["rates"]]}
        for title in ("Rates per minute", "Velocidades - BPM")
    ),
    lines(["Setup times - min"], LINE),
    lines(["line", "Changeover / min", "changeover_cost"]),
    lines([*LINE, None, "all times in minutes"]),
    lines(LINE, hours=Shown(30, '0"\'"', "30'")),
    rates("Rate (per 8 h)", 1 / 8),
    rates("Rate (units/10 min)", 6),
    rates("Rate (kbph)", 1000),
    rates("Rate (bottles a minute)", 60),
    *(
        {
            "rates": [
                ["line", "product", "rate", header],
                *([*row, unit] for row in rates("", 60)["rates"][1:]),
            ]
        }
        for header, unit in (("Rate unit", "bpm"), ("per", "min"))
    ),
    *(
        {"demand": [[title], GRID, *THOUSANDS]}
        for title in ("Demand K", "Demand [10³]", "Demand *1000", "1 = 1000 units", "Volumes in thsd")
    ),
    rates("Rate (units/day)", 1 / 24),
    rates("Velocidade (mil un/h)", 1000),
    rates("Rate ('000/h)", 1000),
    *(
        tanks(["tank", header, *TANK[2:]], litres=120)
        for header in ("Capacity (hl)", "Capacidade hL", "max_hl")
    ),
    *(
        tanks(["tank", header, *TANK[2:]], litres=12)
        for header in ("Capacidade (m³)", "Capacity (1000 L)", "Max (kL)")
    ),
    tanks(["Tanks, volumes in hectolitres"], TANK, litres=120),
    tanks(["Tanques (mil litros)"], TANK, litres=12),
    tanks(TANK, litres="12 m³"),
    tanks(TANK, litres=Shown(120, '#,##0 "hl"', "120 hl")),
    *(
        lives(["syrup", header])
        for header in ("Shelf life (d)", "Validade (dias)", "shelf_life_days", "Validade em dias")
    ),
    lives(["Shelf life in days"], ["syrup", "shelf life"]),
    lives(["syrup", "shelf life"], cells=("3 dias", "48 h")),
    lives(["syrup", "shelf life"], cells=(Shown(3, '0"d"', "3d"), Shown(2, '0"d"', "2d"))),
    doses("Syrup per unit (ml)", 1000),
    doses("Xarope (ml/un)", 1000),
    doses("Litres per 1000 units", 1000),
    {"periods": [["period", "Duração (dias)"], ["W1", 7], ["W2", 7]]},
    {"periods": [["period", "days"], ["W1", 7], ["W2", 7]]},
    *(
        {"demand": [[title], GRID, *THOUSANDS]}
        for title in (
            *(
                "Demand (thousands of units)",
                "Demanda em milhares",
                "Demand, '000 units",
                "Previsão (mil un)",
            ),
            *(
                "Units x 1000",
                "Demand 2027 (000s)",
                "Unit: thousand bottles",
                "Demanda - mil unidades",
                "(k)",
            ),
        )
    ),
    *(
        {"demand": [[corner, "W1", "W2"], *THOUSANDS]}
        for corner in ("Product (x1000)", "thousands", "'000 units")
    ),
    {"demand": [["product", "W1 (k)", "W2 (k)"], *THOUSANDS]},
    {"demand": [[None, "mil", "mil"], GRID, *THOUSANDS]},
    {"demand": [GRID, [None, "mil un", "mil un"], *THOUSANDS]},
    {"demand": [GRID, *THOUSANDS, [], ["Figures in thousands"]]},
    {"demand": [["product", "UoM", "W1", "W2"], *([row[0], "MIL", *row[1:]] for row in THOUSANDS)]},
    {"demand": None, "Demand (thousands)": [GRID, *THOUSANDS]},
    listed(["product", "period", "Quantity (thousands)"], cells=lambda units: [units / 1000]),
    listed(["Produto", "Semana", "Qtd", "Unidade"], cells=lambda units: [units / 1000, "milheiro"]),
    listed(["product", "period", "units"], cells=lambda units: [f"{units / 1000}k"]),
]


@BOTH
@pytest.mark.parametrize("tables", CONVERTED, ids=lambda tables: str(list(tables.values())[-1][:2]))
def test_a_stated_unit_is_converted_and_said(save, tables):
    instance = read(save, **tables)
    assert instance.to_dict() == CLEAN.to_dict()
    assert {type(warning) for warning in instance.warnings} == {Conversion}


@BOTH
@pytest.mark.parametrize(
    "tables",
    [
        *(
            {"demand": [[title], *TABLES["demand"]]}
            for title in ("Plant 1000", "Demand for 14 days", "Demand (weeks)")
        ),
        {"demand": [["Cans and bottles, in week 12"], *TABLES["demand"]]},
        {"lines": [["Dia:", "13/04/2027"], ["Hall: D"], *TABLES["lines"]]},
        {"rates": [["Rates, 3 shifts per day"], *TABLES["rates"]]},
        {"settings": [*TABLES["settings"][:2], ["start", 46489.25]]},
        {"lines": [["Lines, 3 shifts a day, with a break of 30 minutes"], *TABLES["lines"]]},
        lines(["line", "Changeover (hh:mm)", "Changeover cost (R$)"], hours="0:30"),
        lines(["line", "Changeover (min)", "changeover_cost"], hours="0,5 h"),
        tanks(TANK, litres=Shown(12000, '0.0,"k"', "12000")),
        tanks(TANK, litres=Shown(12000, '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-', "12000")),
        rates("Speed (bottles/h)", 1),
    ],
    ids=str,
)
def test_what_is_no_other_unit_changes_nothing(save, tables):
    assert read(save, **tables).to_dict() == CLEAN.to_dict()


@BOTH
@pytest.mark.parametrize(
    ("tables", "unit"),
    [
        (tanks(["tank", "Capacity (t)", *TANK[2:]], litres=12), "t"),
        (tanks([None, "kg"], TANK, litres=12), "kg"),
        (tanks(TANK, litres=Shown(12, '0 "gal"', "12 gal")), "gal"),
        (rates("Speed (L/h)", 1), "L/h"),
        (rates("Speed (units/shift)", 1), "units/shift"),
        ({"demand": [["Demand (hl)"], *TABLES["demand"]]}, "hl"),
        ({"demand": [["Demanda em toneladas"], *TABLES["demand"]]}, "toneladas"),
        (listed(["product", "period", "Quantity", "UoM"], cells=lambda units: [units, "KG"]), "KG"),
    ],
    ids=str,
)
def test_a_unit_with_no_factor_is_refused_once(save, tables, unit):
    (fault,) = refusal(save(**tables)).splitlines()
    assert f"is in '{unit}', which cannot be converted" in fault


@BOTH
@pytest.mark.parametrize(
    ("tables", "doubt"),
    [
        (tanks(["tank", "Capacity (firkins)", *TANK[2:]], litres=12000), "'firkins', which is not a known"),
        (tanks(["Tanks (firkins)"], TANK, litres=12000), "'firkins'"),
        *(
            ({"demand": [[title], *TABLES["demand"]]}, "may give the unit")
            for title in ("Demand in firkins", "Unit: firkin", "Demand (12-packs)", "Demand in six-packs")
        ),
        (listed(["product", "period", "Quantity", "UoM"], cells=lambda units: [units, "ZCS"]), "'ZCS'"),
        (
            listed(
                ["product", "period", "Qty", "UoM"], cells=lambda units: [units, ("CS", "EA")[units > 3000]]
            ),
            "is in cases, but demand",
        ),
        (tanks(["Tanks (t)"], TANK, litres=12000), "may give the unit 't'"),
        (tanks(TANK, [None, "firkins", "h", "R$"], litres=12000), "'firkins'"),
        (listed(["product", "period", "Caixas"], cells=lambda units: [units]), "counts cases"),
        (rates("bph", 1) | {"demand": [["Demanda (cx)"], *TABLES["demand"]]}, "is in cases, but rates"),
        (
            rates("Pallets per hour", 1) | {"settings": [*TABLES["settings"], ["unit", "cases"]]},
            "pallets",
        ),
        (
            lines(["line", "changeover", "Changeover cost (€)"], hours=0.5)
            | tanks([*TANK[:3], "Refill cost (R$)"], litres=12000),
            "is in R$, but lines",
        ),
    ],
    ids=str,
)
def test_an_unknown_or_differing_unit_is_asked_about_or_refused(save, tables, doubt):
    assert doubt in refusal(save(**tables))


@BOTH
@pytest.mark.parametrize(
    ("above", "corner", "below"),
    [
        ([["Changeover times (min)"]], "From/To", []),
        ([], "From/To (min)", []),
        ([], "minutos", []),
        ([[None, "Tempos de setup em minutos"]], "De/Para", []),
        ([], None, [[], ["All figures in minutes"]]),
    ],
)
def test_a_matrix_in_minutes(save, above, corner, below):
    rows = [*above, [corner, BIG, SMALL, LIME], [BIG, None, 15, 120], *below]
    changes = read(save, line_changeovers=rows).line_changeovers
    assert changes == {(None, BIG, SMALL): (0.25, None), (None, BIG, LIME): (2, None)}


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("Changeover (min)", "15:00", "may be hours or minutes"),
        ("Changeover (mm:ss)", "4:30", "may be hours or minutes"),
        ("changeover_hours", "1/2 h", "is not a number"),
    ],
)
def test_a_time_that_reads_two_ways_is_refused(header, cell, cause):
    assert cause in refusal(as_csv(**lines(["line", header, "changeover_cost"], hours=cell)))


def test_a_sheets_title_holds_for_each_matrix_of_its_measure():
    def matrix(caption, figure):
        return [[caption], [None, BIG, SMALL], [BIG, None, figure], []]

    rows = [["Times in minutes"], *matrix("All lines", 30), *matrix("L1", 15), *matrix("Cost (R$ mil)", 2)]
    changes = read(as_workbook, line_changeovers=rows).line_changeovers
    assert changes == {(None, BIG, SMALL): (0.5, 2000), ("L1", BIG, SMALL): (0.25, None)}
