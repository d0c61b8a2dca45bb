import pytest

from sitlsp.methods.hybrid.pacing import Pacer
from sitlsp.methods.watch import Watch


def test_rounds_on_a_share_of_the_whole_budget_are_equally_long():
    watch = Watch(None, 20_000, 2, None)
    pacer, lengths = Pacer(watch, worker=1, closing_seconds=0), []
    while not pacer.is_out_of_budget:
        before = watch.evaluations
        pacer.run(lambda *_: None, 10**6, pacer.of_whole(0.3))
        lengths.append(watch.evaluations - before)
    assert lengths == pytest.approx([3000, 3000, 3000, 1000], abs=3)
