"""Monotone curves against Clarabel, on the manual's objective written in the values of the bands and knots."""

import json
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
import pytest
from ordinate import scoring
from ordinate.ml import OrdinateRegressor
from pyspark.sql import SparkSession

ROWS = 300
REG_PARAM = 0.01


@pytest.mark.both
@pytest.mark.parametrize(("loss", "strategy"), [("squared", "broadcast"), ("poisson", "rows")])
def test_monotone_curves_have_clarabels_optimum(spark: SparkSession, tmp_path: Path, loss: str, strategy: str) -> None:
    random = np.random.default_rng(0)
    age, load, z = random.integers(18, 60, ROWS), random.gamma(2, size=ROWS), random.normal(size=ROWS)
    y = random.poisson(np.exp(0.5 * np.sin(age / 4) + age / 40 + 0.6 * np.cos(2 * load) - load / 4 - 0.2 * z))
    columns = {"age": age.tolist(), "load": load.tolist(), "z": z.tolist(), "label": y.tolist()}
    model = OrdinateRegressor(
        loss=loss,
        featureCols=["age", "load", "z"],
        stepCols=["age"],
        smoothCols=["load"],
        increasingCols=["age", "z"],
        decreasingCols=["load"],
        maxKnots=12,
        constraintMatrix=[{"z": 1}],
        constraintUpper=[1],
        regParam=REG_PARAM,
        tol=1e-9,
        strategy=strategy,
    ).fit(spark.createDataFrame(list(zip(*columns.values(), strict=True)), list(columns)).coalesce(1))
    assert model.certificate.status == "OPTIMAL"
    model.export(tmp_path / "model.json")
    document: dict[str, Any] = json.loads((tmp_path / "model.json").read_text())
    cuts, knots = np.array(document["terms"][0]["cuts"]), np.array(document["terms"][1]["knots"])

    bands, values, slope, intercept = cp.Variable(len(cuts) + 1), cp.Variable(len(knots)), cp.Variable(), cp.Variable()
    hats = np.array([np.interp(load, knots, unit) for unit in np.eye(len(knots))]).T
    score = intercept + bands[np.searchsorted(cuts, age, "right")] + hats @ values + slope * z
    slopes = cp.diff(values) / np.diff(knots)
    middle = (len(knots) - 1) // 2
    hinges = [np.maximum(0, knot - load if k <= middle else load - knot) for k, knot in enumerate(knots)][1:-1]
    penalty = (
        np.array([np.std(age >= cut) for cut in cuts]) @ cp.abs(cp.diff(bands))
        + np.std(hinges, axis=1) @ cp.abs(cp.diff(slopes))
        + z.std() * cp.abs(slope)
    )
    constant = y * np.log(np.maximum(y, 1)) - y
    losses = cp.square(y - score) / 2 if loss == "squared" else cp.exp(score) - cp.multiply(y, score) + constant
    shape = [cp.diff(bands) >= 0, slopes <= 0, slope >= 0]
    objective = cp.Minimize(cp.sum(losses) / ROWS + REG_PARAM * penalty)
    free = cp.Problem(objective).solve(solver=cp.CLARABEL)
    least = cp.Problem(objective, shape).solve(solver=cp.CLARABEL)

    assert least > free + 0.01
    assert model.certificate.objective == pytest.approx(least, abs=1e-7)
    predicted = scoring.load(tmp_path / "model.json").predict(columns)
    np.testing.assert_allclose(predicted if loss == "squared" else np.log(predicted), score.value, atol=2e-3)
    ours = model.coefficients
    assert (np.diff(ours[: len(cuts) + 1]) >= 0).all() and (np.diff(ours[len(cuts) + 1 : -1]) <= 0).all()
    assert ours[-1] == 0
