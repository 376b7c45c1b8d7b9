"""Certified coordinate descent for Apache Spark. All fitting is in the jar.

`ordinate.ml` has the Estimators, `ordinate.scoring` scores exported models without Spark, and `ordinate.cvxpy` is a
solver for CVXPY.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["Problem", "Solution", "coordinate_descent", "jar", "session"]

if TYPE_CHECKING:
    from ordinate._problem import Problem, Solution, coordinate_descent
    from ordinate._session import jar, session
else:
    # These names need PySpark, and `ordinate.scoring` must load without it.
    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'ordinate' has no attribute '{name}'")
        return getattr(import_module("ordinate._session" if name in ("jar", "session") else "ordinate._problem"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
