from sitlsp.methods.hybrid.elites import Elite, Elites


def elites_of(**totals):
    elites = Elites(setup_cost=100)
    for name, total in totals.items():
        elites.add(Elite(total, name))
    return elites


def test_a_refined_solution_replaces_its_parent_only_if_it_is_cheaper():
    elites = elites_of(first=1000, other=1200)
    parent = elites.pick()
    elites.add(Elite(1010, "dearer"), parent)
    assert (len(elites), elites.best.jobs) == (2, "first")
    elites.add(Elite(990, "cheaper"), parent)
    assert (len(elites), elites.best.jobs) == (2, "cheaper")


def test_a_solution_that_gains_nothing_gives_way_to_a_dearer_one():
    elites = elites_of(best=1000, near=1060, far=5000)
    picks = [elites.pick().jobs for _ in range(10)]
    assert picks[0] == "best"
    assert set(picks) == {"best", "near"}
