"""A solution's genes with the runs that each became, in the plant's names and as plain JSON values."""

from typing import TYPE_CHECKING, Any, Literal, TypedDict

from sitlsp.model.instance import Instance

if TYPE_CHECKING:
    from sitlsp.search.board import Board
    from sitlsp.search.plant import Plant
    from sitlsp.search.thesis.engine import ThesisEngine

MOST_TRACED = 5_000  # genes and runs together, as the trace goes into every plan file


class TracedRun(TypedDict):
    pair: int | None  # counted from 1; None where the gene waited, and drew beside another's run
    line: str
    tank: str
    batch: Literal["new", "joined", "opening"]
    units: float
    start: float
    end: float


class TracedGene(TypedDict):
    period: str
    product: str
    units: float
    pairs: list[list[Any]]  # a line, a tank, and "new" or "join"
    became: list[TracedRun]


def trace_genes(
    instance: Instance, plant: "Plant", engine: "ThesisEngine", board: "Board"
) -> list[TracedGene]:
    """The engine's best genes in decoding order, or none if they are too many. `board` is its best board."""
    genes, placed = engine.best_genes, int(board.tally["runs"][0])
    if len(genes) + placed > MOST_TRACED:
        return []
    products, tanks = list(instance.products), list(instance.tanks)
    names, pairs = list(instance.lines), int(engine.work.control["pairs"][0])
    lines = [names[line] for line in plant.rates["line"]]
    traced = [
        TracedGene(
            period=instance.periods[int(gene["period"])].name,
            product=products[gene["product"]],
            units=float(gene["units"]),
            pairs=[
                [lines[rate], tanks[rule // 2], "join" if rule % 2 else "new"]
                for rate, rule in zip(gene["rates"][:pairs], gene["tank_rules"][:pairs], strict=True)
            ],
            became=[],
        )
        for gene in genes
    ]
    opened = set()
    for run, origin in zip(board.runs[:placed], engine.work.origins[:placed], strict=True):
        batch = board.batches[run["batch"]]
        traced[origin["gene"]]["became"].append(
            TracedRun(
                pair=int(origin["pair"]) + 1 if origin["pair"] >= 0 else None,
                line=lines[run["rate"]],
                tank=tanks[batch["tank"]],
                batch="opening" if batch["is_opening"] else "joined" if run["batch"] in opened else "new",
                units=float(run["units"]),
                start=max(0.0, float(run["start"])),
                end=float(run["end"]),
            )
        )
        opened.add(run["batch"])
    return traced
