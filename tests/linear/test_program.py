import pytest

from sitlsp.linear.program import Program, scaled, solution, terms


def knapsack():
    program = Program()
    small, large = program.variable(-2, integer=True), program.variable(-5, integer=True)
    program.at_most([(small, 2), (large, 2), (large, 2)], 7)
    program.constant = 10
    return program


def minimised(program):
    highs = program.solver()
    highs.run()
    return solution(highs)


def test_integers_and_repeated_variables():
    assert list(minimised(knapsack())) == pytest.approx([1, 1])


def test_relaxed_program_keeps_its_constant():
    highs = knapsack().solver(relaxed=True)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(10 - 5 * 7 / 4)


def test_infeasible_program_has_no_values():
    program = Program()
    program.at_least(terms([program.binary()]), 2)
    assert minimised(program) is None


def test_charged_sum_is_minimised():
    program = Program()
    cheap, dear = program.variable(), program.variable()
    program.equal(terms([cheap, dear]), 3)
    program.charge(scaled([(cheap, 1), (dear, 2)], 2), 5)
    assert list(minimised(program)) == pytest.approx([3, 0])


def test_unknown_option_is_refused():
    with pytest.raises(ValueError, match="no_such"):
        knapsack().solver(no_such=1)
