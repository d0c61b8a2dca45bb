"""The words on a timeline's bars, and in their tooltips."""

from collections import defaultdict
from collections.abc import Sequence

from sitlsp.analysis import words
from sitlsp.analysis.activities import Activity
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

_LONG_NAME = 28  # letters; few bars have room for more


class Captions:
    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._instance = instance
        self._labels = words.labels(instance)
        self._on_bars = bar_names(instance)
        self._batches = {batch.batch: batch for batch in plan.batches}
        self._runs_of = plan.runs_by_batch()

    def label(self, activity: Activity) -> tuple[str, str]:
        """In the two parts that go on two lines where one is too long. Most have only a first."""
        if activity.served:
            return activity.served, ""
        if activity.kind == "bottling":
            return _halves(self._on_bars[activity.resource, activity.product or ""])
        labels = {"feeding": activity.syrup, "wash": "Wash", "down": "Down", "closed": "Closed"}
        return labels.get(activity.kind) or "", ""

    def tooltip(self, activity: Activity) -> dict[str, str | None]:
        place = activity.served or activity.resource
        product = self._labels.get(activity.product or "")
        change = f"changes from {self._labels.get(activity.before or '')} to {product}"
        fed = words.in_order({run.line for run in self._runs_of[activity.batch or ""]})
        after = f", after {activity.before}" if activity.before else ""
        code = f" of {activity.product}" * (product != activity.product)
        title, what = {
            "bottling": (product, f"{place} bottles {words.units(self._instance, activity.units)}{code}"),
            "operating": (product, f"{activity.resource} run {place}"),
            "changeover": ("Changeover", f"{place} {change}"),
            "wash": ("Wash", f"{place} is washed" + f", and meanwhile {change}" * bool(product)),
            "preparing": (activity.syrup, f"{place} is cleaned and prepared{after}"),
            "waiting": (activity.syrup, f"The syrup waits in {place}"),
            "feeding": (activity.syrup, f"{place} feeds {words.listed(fed)}"),
            "down": ("Down", f"{place} is not available"),
            "closed": ("Closed", f"{place} has no shift"),
        }[activity.kind]
        syrup = activity.syrup or "None"
        if batch := self._batches.get(activity.batch or ""):
            syrup = f"Batch {batch.batch} in {batch.tank}: {words.amount(batch.litres)} litres of {syrup}"
        when = words.time_span(self._instance, activity.start, activity.end)
        return {"title": title, "What": what, "When": when, "Syrup": syrup}


def bar_names(instance: Instance) -> dict[tuple[str, str], str]:
    """By line and product. Long names lose the words that tell none of a line's products apart."""
    labels = words.labels(instance)
    made = defaultdict(list)
    for line, product in instance.rates:
        made[line].append(product)
    return {
        (line, product): name
        for line, products in made.items()
        for product, name in zip(products, shortened([labels[product] for product in products]), strict=True)
    }


def shortened(names: Sequence[str]) -> list[str]:
    """Names from an ERP system without the words that all of them have, and with a leading code last."""
    if max(map(len, names)) <= _LONG_NAME:
        return list(names)
    split = [name.split() for name in names]
    common = set.intersection(*map(set, split))
    short = []
    for name, parts in zip(names, split, strict=True):
        kept = [word for word in parts if word not in common]
        if len(kept) > 1 and kept[0] == parts[0] and sum(letter.isdigit() for letter in kept[0]) >= 4:
            kept = [*kept[1:], kept[0]]
        short.append(" ".join(kept) or name)
    return short


def _halves(name: str) -> tuple[str, str]:
    """Breaks a name before its first number, as in "Cola" and "2 L PET", or else near its middle."""
    spaces = [index for index, letter in enumerate(name[:-1]) if letter == " "]
    if not spaces:
        return name, ""
    middle = min(spaces, key=lambda index: abs(2 * index - len(name)))
    cut = next((index for index in spaces if name[index + 1].isdigit()), middle)
    return name[:cut], name[cut + 1 :]
