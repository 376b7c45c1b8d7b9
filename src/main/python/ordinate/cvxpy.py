"""A CVXPY solver for linear, quadratic, second-order and exponential cone programs."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy.sparse
from cvxpy import settings
from cvxpy.constraints.exponential import ExpCone
from cvxpy.constraints.second_order import SOC
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from ordinate._problem import Problem, Solution, coordinate_descent

__all__ = ["Ordinate"]

_STATUSES = {
    "OPTIMAL": settings.OPTIMAL,
    "INFEASIBLE": settings.INFEASIBLE,
    "UNBOUNDED": settings.UNBOUNDED,
    "ITERATION_LIMIT": settings.USER_LIMIT,
    "TIME_LIMIT": settings.USER_LIMIT,
    "NUMERICAL_ERROR": settings.SOLVER_ERROR,
}


class Ordinate(ConicSolver):
    """Use it as `problem.solve(solver=Ordinate())`. Further arguments are the options of `coordinate_descent`."""

    SUPPORTED_CONSTRAINTS: list[Any] = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, ExpCone]
    EXP_CONE_ORDER: Any = [0, 1, 2]
    BOUNDED_VARIABLES = True

    def name(self) -> str:
        return "ORDINATE"

    def import_solver(self) -> None:
        """The solver is this package."""

    def supports_quad_obj(self) -> bool:
        return True

    def cite(self, data: Any) -> str:
        return "O. Fercoq, A generic coordinate descent solver for nonsmooth convex optimization, 2019"

    def apply(self, problem: Any) -> tuple[Any, Any]:
        """CVXPY's data for a conic solver, with the counts of rows that it gives a QP solver too."""
        data, inverse_data = super().apply(problem)
        data.update(n_eq=data[self.DIMS].zero, n_ineq=data[self.DIMS].nonneg)
        return data, inverse_data

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> Solution:
        """CVXPY's form is: minimise ½xᵀPx + cᵀx within bounds, with b − Ax in a product of cones."""
        cost = data[settings.C]
        problem = Problem(N=len(cost), Q=data.get(settings.P), f="linear", Af=cost)
        lower, upper = _bounds(data, len(cost))
        empty = np.flatnonzero((lower > upper) | (lower == np.inf) | (upper == -np.inf))
        if len(empty):
            j = empty[0]
            return _no_point(data, f"variable {j} must lie between {lower[j]} and {upper[j]}, and no number does")
        _set_bounds(problem, lower, upper)
        _set_cones(problem, data[self.DIMS], data[settings.A], data[settings.B])
        shape = (len(cost), len(data[settings.B]))
        last = (solver_cache or {}).get(self.name())
        if warm_start and last is not None and last.status == "OPTIMAL" and (len(last.x), len(last.y)) == shape:
            problem.x_init, problem.y_init = last.x, last.y if len(last.y) else None
        solution = coordinate_descent(
            problem, **{key: value for key, value in solver_opts.items() if key != "use_quad_obj"}
        )
        if solver_cache is not None:
            solver_cache[self.name()] = solution
        if verbose:
            print(f"{solution.status} after {solution.epochs} epochs, gap {solution.gap:.2e}. {solution.message}")
        return solution

    def invert(self, solution: Any, inverse_data: Any) -> CvxpySolution:
        status = _STATUSES[solution.status]
        work = {
            settings.SOLVE_TIME: solution.solveSeconds,
            settings.NUM_ITERS: solution.epochs,
            settings.EXTRA_STATS: solution,
        }
        if status not in (*settings.SOLUTION_PRESENT, settings.INFEASIBLE):
            return failure_solution(status, work)
        # Our y is in the normal cone of the constraint, and CVXPY's in the dual cone.
        equalities, others = np.split(-solution.y, [inverse_data[self.DIMS].zero])
        duals = get_dual_values(equalities, extract_dual_value, inverse_data[self.EQ_CONSTR])
        duals.update(get_dual_values(others, extract_dual_value, inverse_data[self.NEQ_CONSTR]))
        if status == settings.INFEASIBLE:
            return CvxpySolution(status, np.inf, {}, duals, work)  # the duals are Farkas's certificate
        value = solution.objective + inverse_data[settings.OFFSET]
        return CvxpySolution(status, value, {inverse_data[self.VAR_ID]: solution.x}, duals, work)


def _bounds(data: Any, size: int) -> tuple[Any, Any]:
    lower, upper = data.get("lower_bounds"), data.get("upper_bounds")
    return (
        np.full(size, -np.inf) if lower is None else np.asarray(lower, float),
        np.full(size, np.inf) if upper is None else np.asarray(upper, float),
    )


def _no_point(data: Any, message: str) -> Solution:
    """The end of a problem whose bounds alone prove it infeasible, so that the ray is 0 on every row."""
    x, y = np.full(len(data[settings.C]), np.nan), np.zeros(len(data[settings.B]))
    return Solution(x, y, "INFEASIBLE", np.nan, np.nan, np.nan, np.nan, message, "", 0, 0.0)


def _set_bounds(problem: Problem, lower: Any, upper: Any) -> None:
    """Makes g the box. Each atom takes (x − an end) over the signed distance to the other end, if there is one."""
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    is_box = has_lower & has_upper & (lower < upper)
    kinds = [lower == upper, is_box, has_lower | has_upper]
    problem.g = np.select(kinds, ["eq_const", "box_zero_one", "ineq_const"], "zero").tolist()
    scales = np.where(has_upper & ~has_lower, -1.0, 1.0)
    scales[is_box] = 1 / (upper[is_box] - lower[is_box])
    problem.Dg, problem.bg = scales, scales * np.select([has_lower, has_upper], [lower, upper], 0.0)


def _set_cones(problem: Problem, cones: Any, matrix: Any, offsets: Any) -> None:
    """Makes h the cones. An inequality with an infinite side becomes 0 ≤ 1 or 0 ≤ −1, and keeps its row."""
    sizes = [1] * (cones.zero + cones.nonneg) + list(cones.soc) + [3] * cones.exp
    if not sizes:
        return
    problem.h = (
        ["eq_const"] * cones.zero
        + ["ineq_const"] * cones.nonneg
        + ["second_order_cone"] * len(cones.soc)
        + ["exponential_cone"] * cones.exp
    )
    rows = np.arange(len(offsets))
    infinite = np.isinf(offsets) & (rows >= cones.zero) & (rows < cones.zero + cones.nonneg)
    problem.Ah = scipy.sparse.diags(np.where(infinite, 0.0, -1.0)) @ matrix
    problem.bh, problem.blocks_h = -np.where(infinite, np.sign(offsets), offsets), np.cumsum([0, *sizes])
