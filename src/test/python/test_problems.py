import numpy as np
import pytest
import scipy.sparse
from ordinate import Problem, coordinate_descent

pytestmark = pytest.mark.usefixtures("spark")


def test_dense_and_sparse_problems_meet_the_lassos_conditions():
    random = np.random.default_rng(0)
    a = random.normal(size=(20, 30)) * (random.random((20, 30)) < 0.3)
    b = random.normal(size=20)
    forms = [a, np.asfortranarray(a), scipy.sparse.csc_matrix(a), scipy.sparse.coo_array(a)]
    problems = [Problem(N=30, f="square", cf=0.5, Af=form, bf=b, g="abs", cg=0.2 + k) for k, form in enumerate(forms)]
    for problem, solution in zip(problems, coordinate_descent(problems, tol=1e-12), strict=True):
        pull = a.T @ (b - a @ problem.sol) / problem.cg
        assert solution.status == "OPTIMAL"
        assert np.abs(pull).max() < 1 + 1e-5
        np.testing.assert_allclose(pull[solution.x != 0], np.sign(solution.x[solution.x != 0]), atol=1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"g": "abss"}, "'abs'"),
        ({"f": "square", "Af": np.ones((2, 3))}, "Af is 2 x 3"),
        ({"f": "square", "Af": np.full((2, 2), np.nan)}, "NaN"),
        ({"f": "square", "Af": np.eye(2), "bf": np.eye(2)}, "bf must be a vector"),
    ],
)
def test_bad_problems_are_value_errors(arguments, message):
    with pytest.raises(ValueError, match=message):
        coordinate_descent(Problem(N=2, **arguments))
