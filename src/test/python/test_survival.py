"""Survival curves in Spark and in the NumPy scorer, against what spells.R has recorded of R's survfit."""

import json

import numpy as np
import pandas as pd
import pytest
from ordinate import scoring
from ordinate.ml import KeyedEstimator, OrdinateRegressor


@pytest.mark.both
@pytest.mark.parametrize("keyed", [False, True])
def test_survival_is_that_of_survfit(spark, root, tmp_path, keyed):
    table = pd.read_csv(root / "src/test/resources/r/spells.csv").assign(study="b")
    table["status"] = table["status"].map({"Alive": 1, "Dead": 2})
    recorded = pd.read_csv(root / "src/test/resources/r/spells-expected.csv", index_col=[0, 1])["values"]["efron"]
    expected = np.array([recorded[f"survival {row}"].split() for row in range(1, 7)], float)
    cox = OrdinateRegressor(
        loss="cox", startCol="start", labelCol="stop", censorCol="status", eventValue=2, strataCol="site", regParam=0
    ).setParams(featureCols=["age", "dose"], weightCol="weight", tol=1e-13)
    if keyed:
        both = pd.concat([table, table[:90].assign(study="a")])
        model = KeyedEstimator(cox, keyCols=["study"]).fit(spark.createDataFrame(both.to_dict("records")))
    else:
        model = cox.fit(spark.createDataFrame(table.to_dict("records")))

    scored = model.setSurvivalTimes(0.5, 7, 12.5, 99).transform(spark.createDataFrame(table[:6].to_dict("records")))
    np.testing.assert_allclose([row.survival for row in scored.collect()], expected, atol=1e-6)
    assert model.baselineHazard().columns == ["study"] * keyed + ["site", "time", "cumulativeHazard"]

    file = tmp_path / "model.json"
    model.export(file)
    scorer = scoring.load(file)
    np.testing.assert_allclose(scorer.survival(table[:6]), expected, atol=1e-6)
    np.testing.assert_allclose(scorer.survival(table[:6], [12.9]), expected[:, [2]], atol=1e-6)
    assert np.isnan(scorer.survival(table[:2].assign(site=["north", "west"]))[:, 1]).tolist() == [True, False]
    assert list(scorer.contributions(table[:2].drop(columns="site"))) == ["age", "dose"]

    document = json.loads(file.read_text())
    document["models"][0]["baselineHazard"][0]["times"].reverse()
    file.write_text(json.dumps(document))
    with pytest.raises(ValueError, match=r"baselineHazard\[0\].times must be an ascending list"):
        scoring.load(file)
