"""Clustered errors and covariance matrices, against the sandwich in NumPy."""

import numpy as np
import pytest
from ordinate.ml import KeyedEstimator, OrdinateRegressor


@pytest.mark.both
def test_the_covariance_matrix_is_the_clustered_sandwich(spark):
    random = np.random.default_rng(0)
    firm, x = np.arange(120) % 40, random.normal(size=120)
    y = x + random.normal(size=40)[firm] + random.normal(size=120)
    design = np.c_[np.ones(120), x]
    bread = np.linalg.inv(design.T @ design)
    scores = np.eye(40)[firm].T @ (design * (y - design @ bread @ design.T @ y)[:, None])
    expected = 40 / 39 * 119 / 118 * bread @ scores.T @ scores @ bread

    rows = [("a", *cells) for cells in zip(firm.tolist(), x.tolist(), y.tolist(), strict=True)]
    table = spark.createDataFrame(rows, "study string, firm int, x double, label double")
    regressor = OrdinateRegressor(featureCols=["x"], clusterCol="firm", regParam=0, tol=1e-12)
    model = regressor.fit(table)
    np.testing.assert_allclose(model.covarianceMatrix(), expected, rtol=1e-5)
    errors = [row.standardError for row in model.coefficientTable().collect()]
    np.testing.assert_allclose(errors, np.sqrt(np.diag(expected)), rtol=1e-5)

    keyed = KeyedEstimator(regressor, keyCols=["study"]).fit(table).covarianceMatrix().collect()
    assert [(row.study, row.feature) for row in keyed] == [("a", "(intercept)"), ("a", "x")]
    np.testing.assert_allclose([row.covariances.toArray() for row in keyed], expected, rtol=1e-5)
