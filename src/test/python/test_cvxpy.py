import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as standard
from ordinate.cvxpy import Ordinate

pytestmark = pytest.mark.usefixtures("spark")


def program(kind, seed):
    random = np.random.default_rng(seed)
    x = cp.Variable(6)
    a, cost = random.normal(size=(9, 6)), random.normal(size=6)
    constraints = [a @ x <= 1 + random.random(9), cp.sum(x) == 0.1, x >= -3]
    if kind == "cone":
        constraints.append(cp.norm(x) <= 0.5)
    curvature = cp.quad_form(x, a.T @ a) if kind == "quadratic" else 0
    return cp.Problem(cp.Maximize(cost @ x - curvature + 7), constraints)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["linear", "quadratic", "cone"])
def test_cvxpy_agrees_with_clarabel(kind, seed):
    ours, theirs = program(kind, seed), program(kind, seed)
    assert ours.solve(solver=Ordinate(), tol=1e-9) == pytest.approx(theirs.solve(solver=cp.CLARABEL), abs=1e-6)
    np.testing.assert_allclose(ours.variables()[0].value, theirs.variables()[0].value, atol=1e-3)
    for one, other in zip(ours.constraints, theirs.constraints, strict=True):
        np.testing.assert_allclose(one.dual_value, other.dual_value, atol=1e-3)


def test_cvxpy_statuses():
    x = cp.Variable()
    for constraints, status in [([x >= 1, x <= 0], cp.INFEASIBLE), ([x <= 0], cp.UNBOUNDED), ([x >= 2], cp.OPTIMAL)]:
        problem = cp.Problem(cp.Minimize(x), constraints)
        problem.solve(solver=Ordinate())
        assert problem.status == status


SUITES = ["LPs", "QPs", "SOCPs", "ECPs", "MixedCPs", "InfeasibleProblems"]
# Integers, cones that we do not have, and a test for solvers that compute in more than double precision.
OTHERS = ("_mi_", "sdp", "psd", "power", "lp_7")
STANDARD = [
    (suite, name)
    for suite in SUITES
    for name in vars(getattr(standard, f"StandardTest{suite}"))
    if name.startswith("test_") and not any(word in name for word in OTHERS)
]


@pytest.mark.parametrize(("suite", "name"), STANDARD)
def test_cvxpys_standard_tests(suite, name):
    getattr(getattr(standard, f"StandardTest{suite}"), name)(solver=Ordinate())


def exponential_program(kind):
    random = np.random.default_rng(0)
    a, x = random.normal(size=(40, 8)), cp.Variable(8)
    if kind == "entr":
        return cp.Problem(cp.Maximize(cp.sum(cp.entr(x))), [cp.sum(x) == 1, a[:3] @ x <= 0])
    loss = cp.sum(cp.logistic(a @ x)) if kind == "logistic" else cp.log_sum_exp(a @ x + random.normal(size=40))
    return cp.Problem(cp.Minimize(loss + 0.1 * cp.norm1(x)))


@pytest.mark.parametrize("kind", ["logistic", "log_sum_exp", "entr"])
def test_exponential_cones_agree_with_clarabel(kind):
    ours, theirs = exponential_program(kind), exponential_program(kind)
    assert ours.solve(solver=Ordinate(), tol=1e-8) == pytest.approx(theirs.solve(solver=cp.CLARABEL), abs=1e-6)
    assert ours.status == cp.OPTIMAL
    np.testing.assert_allclose(ours.variables()[0].value, theirs.variables()[0].value, atol=1e-3)


def test_bounds_are_no_rows():
    x = cp.Variable(5, bounds=[np.array([-np.inf, 1, -np.inf, -2, 3]), np.array([np.inf, np.inf, -1, 0.3, 3])])
    problem = cp.Problem(cp.Minimize(cp.quad_form(x, np.eye(5)) - cp.sum(x)))
    problem.solve(solver=Ordinate(), tol=1e-10)
    np.testing.assert_allclose(x.value, [0.5, 1, -1, 0.3, 3], atol=1e-5)
    assert len(problem.solver_stats.extra_stats.y) == 0


def test_bounds_that_cross_are_infeasible():
    upper = cp.Parameter(3)
    x = cp.Variable(3, bounds=[np.array([0.0, 1.0, -1.0]), upper])
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [x[0] + x[2] >= 0])
    for second, status, value in [(4.0, cp.OPTIMAL, 1), (0.5, cp.INFEASIBLE, np.inf), (1.0, cp.OPTIMAL, 1)]:
        upper.value = np.array([5.0, second, 5.0])
        assert problem.solve(solver=Ordinate()) == pytest.approx(value, abs=1e-5)
        assert problem.status == status


def test_an_infinite_side_is_no_constraint():
    x = cp.Variable(3)
    limit = x <= np.array([1, np.inf, np.inf])
    cp.Problem(cp.Minimize(cp.sum_squares(x - 2)), [limit]).solve(solver=Ordinate(), tol=1e-10)
    np.testing.assert_allclose(x.value, [1, 2, 2], atol=1e-4)
    np.testing.assert_allclose(limit.dual_value, [2, 0, 0], atol=1e-4)
    assert cp.Problem(cp.Minimize(0), [x <= np.array([1, 1, -np.inf])]).solve(solver=Ordinate()) == np.inf
