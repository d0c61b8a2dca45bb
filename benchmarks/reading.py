"""Times reading a plant in each format, and again with its rows doubled to show linear growth.

python -m benchmarks.reading INSTANCE
"""

import argparse
import time
from typing import Any

from sitlsp import Instance, read_instance
from sitlsp.files.formats import INSTANCE_SUFFIXES, format_instance, parse_instance
from sitlsp.model.schema import INSTANCE_TABLES

REPEATS = 3


def doubled(instance: Instance) -> Instance:
    """Two such plants side by side, in the same periods."""
    data = instance.to_dict()
    for name, table in INSTANCE_TABLES.items():
        names = {column.name for column in table.columns if column.kind == "name"} - {"period"}
        if name in data and names:
            data[name] += [renamed(row, names) for row in data[name]]
    return Instance(data)


def renamed(row: dict[str, Any], columns: set[str]) -> dict[str, Any]:
    return {column: f"{cell} (twin)" if column in columns else cell for column, cell in row.items()}


def seconds_to_read(instance: Instance, suffix: str) -> tuple[float, float]:
    """The least wall-clock and CPU time of a few readings."""
    files, times = {f"plant{suffix}": format_instance(instance, suffix)}, []
    for _ in range(REPEATS):
        wall, cpu = time.perf_counter(), time.process_time()
        again = parse_instance(files)
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
        if again != instance:
            raise SystemExit(f"the plant changed on its way through {suffix}")
    return min(wall for wall, _ in times), min(cpu for _, cpu in times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance")
    instance = read_instance(parser.parse_args().instance)
    twice = doubled(instance)
    rows = sum(len(table) for table in instance.to_dict().values() if isinstance(table, list))
    print(f"{instance.name}: {rows:,} rows\nformat  seconds  CPU seconds  with twice the rows")
    for suffix in INSTANCE_SUFFIXES:
        wall, cpu = seconds_to_read(instance, suffix)
        print(f"{suffix:6} {wall:8.2f} {cpu:12.2f} {seconds_to_read(twice, suffix)[1] / cpu:19.1f}x")


if __name__ == "__main__":
    main()
