"""Headers of several rows, merged cells, periods, downtime and shifts, as people lay them out."""

from datetime import date, datetime, time, timedelta

import pytest

from sitlsp.files.formats import format_instance, parse_instance
from tests.files.messy import BIG, CLEAN, DUE, LIME, SMALL, TABLES, as_csv, as_workbook, read, said
from tests.files.saving import answered, refusal, warnings_of

BOTH = pytest.mark.parametrize("save", [as_csv, as_workbook])
LINE = ["L1", 0.5, 400]
TANK = ["T1", 12000, 1, 300]
BODY = TABLES["demand"][1:]


@BOTH
@pytest.mark.parametrize(
    ("table", "rows", "merges"),
    [
        ("lines", [["line", "Changeover"], [None, "hours", "cost"], LINE], ["A1:A2", "B1:C1"]),
        ("lines", [[None, "Troca"], ["Linha", "Horas", "Custo"], LINE], ["B1:C1"]),
        ("lines", [["Our lines"], ["Linha", "Setup"], [None, "h", "R$"], LINE], ["A1:C1", "B2:C2"]),
        ("lines", [["Line", "Changeover", "Changeover"], ["name", "time", "cost"], LINE], []),
        ("tanks", [["tank", "Litres", "Refill"], [None, "max", "hours", "cost"], TANK], ["C1:D1"]),
        (
            "tanks",
            [["Tanque", "Capacidade", "Recarga"], [None, None, "tempo", "custo"], TANK],
            ["A1:A2", "B1:B2", "C1:D1"],
        ),
        ("tanks", [[None, None, "Hours", "Cost"], ["tank", "capacity", "refill", "refill"], TANK], []),
        ("rates", [["line", "product", "units"], [None, None, "per hour"], *TABLES["rates"][1:]], []),
        ("demand", [["product", "April"], [None, "W1", "W2"], *BODY], ["A1:A2", "B1:C1"]),
        ("demand", [[None, "W1", "W2"], ["Produto", date(2027, 4, 12), date(2027, 4, 19)], *BODY], []),
        ("demand", [["product", "W1", "W2"], [None, "12/04", "19/04"], *BODY], ["A1:A2"]),
        ("demand", [["product", "Week", "Week"], [None, 1, 2], *BODY], ["A1:A2", "B1:C1"]),
        *(
            ("demand", [["product", *names], *BODY], [])
            for names in (
                ("Week 1", "Week 2"),
                ("Sem. 01", "Sem. 02"),
                ("2027-W01", "2027-W02"),
                ("1ª semana", "2ª semana"),
                ("W1 (12/04)", "W2 (19/04)"),
                (1, 2),
            )
        ),
        (
            "demand",
            [
                ["product", "week", "units"],
                *([name, n, due[n - 1]] for name, due in DUE.items() for n in (1, 2)),
            ],
            [],
        ),
    ],
    ids=str,
)
def test_headers_as_a_person_reads_them(save, table, rows, merges):
    instance = read(save, merges=[f"{table}!{cells}" for cells in merges], **{table: rows})
    assert instance.to_dict() == CLEAN.to_dict()
    assert "ignored" not in said(instance)


def test_a_figure_merged_across_counts_for_each_column():
    tanks = [["tank", "max_litres", "refill_hours", "changeover_hours"], ["T1", 12000, 2]]
    matrix = [["Changeovers"], [None, BIG, SMALL, LIME], [BIG, None, None, 2], [SMALL], [LIME, 3]]
    merges = ["tanks!C2:D2", *(f"line_changeovers!{cells}" for cells in ("A1:D1", "D3:D4", "B5:C5"))]
    instance = read(as_workbook, tanks=tanks, line_changeovers=matrix, merges=merges)
    assert instance.to_dict()["tanks"][0]["changeover_hours"] == 2
    hours = {key[1:]: change[0] for key, change in instance.line_changeovers.items()}
    assert hours == {(BIG, LIME): 2, (SMALL, LIME): 2, (LIME, BIG): 3, (LIME, SMALL): 3}


@BOTH
def test_periods_that_match_none_are_named(save):
    message = refusal(save(demand=[["product", "April", "May"], *BODY]))
    assert "is in periods, which has 'W1'" in message


@BOTH
def test_dates_across_match_periods_in_any_spelling(save):
    periods = [["period", "hours"], ["12/04/2027", 168], ["19/04/2027", 168]]
    instance = read(save, periods=periods, demand=[["product", date(2027, 4, 12), date(2027, 4, 19)], *BODY])
    assert instance.demand == CLEAN.demand


def with_periods(names, hours=168):
    periods = [["period", "hours"], *([name, hours] for name in names)]
    return as_csv(periods=periods, demand=[["product", "period", "units"]])


@pytest.mark.parametrize(
    "names",
    [
        ("W10", "W9"),
        ("Semana 1", "Semana 10", "Semana 2"),
        ("2027-W02", "2026-W52"),
        ("2027-04-19", "2027-04-12"),
        ("26/04/2027", "19/04/2027"),
        ("Week of 19 Apr", "Week of 12 Apr"),
        ("Abr", "Fev", "Mar"),
        ("202710", "202709"),
        ("Bucket 10", "Bucket 9"),
        ("FY27 W10", "FY27 W9"),
        ("April 19, 2027", "April 12, 2027"),
        ("20270419", "20270412"),
        ("Fri", "Mon", "Thu", "Tue"),
    ],
)
def test_periods_out_of_order_are_a_question(names):
    assert "in which order" in refusal(with_periods(names, 744))


@pytest.mark.parametrize(
    "names",
    [
        *(("W52", "W1"), ("28/12", "04/01"), ("04/12/2027", "04/19/2027"), ("Peak", "Calm"), ("S9", "S10")),
        *(("Apr 12", "Apr 19"), ("W9-27", "W10-27"), ("202652", "202701"), ("Q4", "Q1")),
    ],
)
def test_periods_in_order_raise_no_doubt(names):
    assert warnings_of(with_periods(names)) == ""


def test_periods_are_sorted_or_kept_by_the_answer():
    for word, order in {"sort": ["W8", "W9", "W10"], "same": ["W10", "W8", "W9"]}.items():
        instance = answered(with_periods(("W10", "W8", "W9")), word)
        assert [period.name for period in instance.periods] == order
        for suffix in (".json", ".xlsx"):
            assert parse_instance({f"again{suffix}": format_instance(instance, suffix)}) == instance


def test_a_skipped_period_and_a_start_far_from_the_first_are_questions():
    assert "W52 comes straight after W2" in refusal(with_periods(("W1", "W2", "W52")))
    assert "straight after" in refusal(with_periods(("2027-04-12", "2027-04-26")))
    assert "straight after" in refusal(with_periods(("Abril", "Junho"), 720))
    assert warnings_of(with_periods(("W1", "W3"), 336)) == ""
    assert "the plant's start is 2027-04-12" in refusal(with_periods(("2027-05-03", "2027-05-10")))


@pytest.mark.parametrize(
    ("names", "hours"),
    [
        (("W1", "W2"), 120),
        (("A", "B"), 40),
        (("2027-04-12", "2027-04-13", "2027-04-14"), 16),
        (("Mon", "Tue", "Wed"), 16),
    ],
)
def test_working_hours_with_a_start_are_a_question(names, hours):
    assert "give clock hours" in refusal(with_periods(names, hours))


@BOTH
@pytest.mark.parametrize(
    ("cells", "window"),
    [
        ({"date": date(2027, 4, 13), "start": time(6), "end": time(6)}, (24, 48)),
        ({"Data": "13/04/2027", "Início": "6h", "Fim": "6h"}, (24, 48)),
        ({"date": date(2027, 4, 13), "start": "00:00", "end": "00:00"}, (18, 42)),
        ({"date": date(2027, 4, 13), "start": "00:00", "end": "24:00"}, (18, 42)),
        ({"date": date(2027, 4, 13), "start": 0.25, "end": 0.75}, (24, 36)),
        ({"date": date(2027, 4, 13), "start": 0.916666667, "end": 0.25}, (40, 48)),
        ({"date": date(2027, 4, 13), "start": 0.5, "end": 1}, (30, 42)),
        ({"date": date(2027, 4, 13), "start": 0.25, "end": 0.25}, (24, 48)),
        ({"date": 46490, "start": 0.25, "end": "14:00"}, (24, 32)),
        ({"date": date(2027, 4, 13), "start": 6, "end": 14.5}, (24, 32.5)),
        ({"date": date(2027, 4, 13), "start": "0600", "end": "2 PM"}, (24, 32)),
        ({"date": date(2027, 4, 13), "start": None, "end": None}, (18, 42)),
        ({"Dia": date(2027, 4, 13)}, (18, 42)),
        ({"date": date(2027, 4, 13), "start": "all day", "end": None}, (18, 42)),
        ({"start": datetime(2027, 4, 12, 6), "end": 0.5}, (0, 6)),
        ({"start": date(2027, 4, 13), "end": date(2027, 4, 13)}, (18, 42)),
        ({"start": datetime(2027, 4, 13, 22), "end": time(6)}, (40, 48)),
        (
            {
                "start date": date(2027, 4, 13),
                "start time": 0.25,
                "end date": date(2027, 4, 15),
                "end time": 0.25,
            },
            (24, 72),
        ),
    ],
    ids=str,
)
def test_downtime(save, cells, window):
    assert read(save, downtime=[["resource", *cells], ["L1", *cells.values()]]).downtime["L1"] == [window]


@BOTH
@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (("Seg-Sex", "6h", "22h"), ("Mon-Fri", "06:00", "22:00")),
        (("de segunda-feira a sábado", "06h30", "24:00"), ("Mon-Sat", "06:30", "24:00")),
        (("2ª a 6ª", time(6), time(14, 20)), ("Mon-Fri", "06:00", "14:20")),
        (("Sáb. e Dom.", 0.25, 1), ("Sat,Sun", "06:00", "24:00")),
        (("Monday to Friday", 0.916666667, 0.25), ("Mon-Fri", "22:00", "06:00")),
        (("mon/wed/fri", 6, 22), ("Mon,Wed,Fri", "06:00", "22:00")),
        (("Seg-Qua-Sex", "6 AM", "10:30 pm"), ("Mon,Wed,Fri", "06:00", "22:30")),
        (("Sun – Thu", "0600", "22.30"), ("Sun-Thu", "06:00", "22:30")),
        (("dias úteis", 0, "meia-noite"), ("Mon-Fri", "00:00", "00:00")),
        (("Every day", "6:00:00", 14.5), ("Mon-Sun", "06:00", "14:30")),
    ],
    ids=str,
)
def test_shifts(save, typed, meant):
    instance = read(save, Turnos=[["Recurso", "Dias", "Início", "Fim"], ["L1", *typed]])
    assert tuple(instance.to_dict()["shifts"][0].values()) == ("L1", *meant)


def test_a_shift_that_ends_at_a_workbooks_24_00_or_at_no_time():
    header = ["resource", "days", "from", "to"]
    instance = read(as_workbook, shifts=[header, ["L1", "Mon", time(6), timedelta(hours=24)]])
    assert instance.shifts["L1"][0]["to"] == "24:00"
    message = refusal(as_workbook(shifts=[header, ["L1", "Someday", 6.3, 25]]))
    assert [f"cell {cell}" in message for cell in ("B2", "C2", "D2")] == [True] * 3


@BOTH
def test_the_floor_rules_in_portuguese_and_other_units(save):
    line = {
        "Linha": "L1",
        "Troca de embalagem (min)": 90,
        "Custo de troca de embalagem": 700,
        "Lavagem a cada (dias)": 3,
        "Tempo de lavagem (min)": 120,
        "Custo de lavagem": 50,
        "Horas desde a última lavagem": 5,
        "Unidades da campanha": 10,
        "Equipe": "Mecânicos",
    }
    instance = read(
        save,
        settings=[*TABLES["settings"], ["Moeda", "R$"], ["Unidade", "garrafas"]],
        lines=[list(line), list(line.values())],
        syrups=[["Xarope", "Litros por kit"], ["Cola", "5 hl"], ["Lime"]],
        products=[
            ["Produto", "Xarope", "Litros por unidade", "Unidades por palete", "Embalagem", "Nome curto"],
            *([*row[:3], 480, "PET", "Short"] for row in TABLES["products"][1:]),
        ],
        Equipes=[["Equipe", "Simultâneos"], ["Mecânicos", 2]],
        Tubulações=[["Tanque", "Linha"], ["T1", "L1"]],
    )
    data = instance.to_dict()
    assert list(data["lines"][0].values()) == ["L1", 1.5, 700, 72, 2, 50, 5, 10, "Mecânicos"]
    assert list(data["products"][0].values())[3:] == [480, "PET", "Short"]
    assert (data["currency"], data["unit"], data["syrups"][0]["step_litres"]) == ("R$", "garrafas", 500)
    assert (data["crews"], data["pipes"]) == (
        [{"crew": "Mecânicos", "at_once": 2}],
        [{"tank": "T1", "line": "L1"}],
    )


@BOTH
@pytest.mark.parametrize(
    "own",
    [
        {"shifts": [["Shift", "From", "To"], ["Early", "06:00", "14:00"]]},
        {"crews": [["Crews"], ["Name", "Phone"], ["L1", 1234]]},
        {"pipes": [["Length", "Bore"], [12, 80]]},
    ],
)
def test_an_older_workbooks_own_sheet_is_ignored(save, own):
    instance = read(save, **own)
    assert instance == CLEAN
    assert f"so it is not the table {next(iter(own))}, and is ignored" in said(instance)


def test_figures_may_stand_under_the_far_end_of_a_merged_header():
    grid = [["product", "W1", None, "W2"], *([name, None, due[0], None, due[1]] for name, due in DUE.items())]
    lines = [["line", "changeover_hours", None, "changeover_cost"], ["L1", None, 0.5, 400]]
    merges = ["demand!B1:C1", "demand!D1:E1", "lines!B1:C1"]
    instance = read(as_workbook, demand=grid, lines=lines, merges=merges)
    assert (instance, said(instance)) == (CLEAN, "")


@BOTH
def test_a_matrix_with_time_and_cost_under_each_name(save):
    rows = [
        ["From/To", BIG, None, SMALL],
        [None, "min", "cost", "min", "cost"],
        [BIG, None, None, 30, 100],
        [SMALL, 120, 200],
    ]
    changes = read(save, line_changeovers=rows).line_changeovers
    assert changes == {(None, BIG, SMALL): (0.5, 100), (None, SMALL, BIG): (2, 200)}
