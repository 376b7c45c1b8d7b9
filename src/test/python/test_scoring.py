"""The scorer that needs NumPy alone. test_one_reading.py holds it to `transform` on awkward cells."""

import math
import sys
from datetime import date

import numpy as np
import pytest
import scipy.sparse
from ordinate import scoring
from ordinate.ml import KeyedEstimator, OrdinateClassifier, OrdinateRegressor

ROW = {"shop": 7, "share": 0.5, "town": "Köln", "day": date(1970, 2, 1), "years": 2}
MEAN = 2 * math.exp(-1 + 2 * 0.5 + 0.3 + 0.01 * 31 - 0.5)


@pytest.fixture
def edited(root, tmp_path):
    """Loads the frozen file of the first version, with one text replaced."""

    def load(old="", new=""):
        text = (root / "src/test/resources/saved/export-1.json").read_text("utf-8")
        assert old in text
        (tmp_path / "my.json").write_text(text.replace(old, new), "utf-8")
        return scoring.load(tmp_path / "my.json")

    return load


def test_it_imports_numpy_alone(root, run):
    code = """
import sys
sys.modules.update(dict.fromkeys(["pyspark", "py4j", "scipy", "pandas"]))
import ordinate.scoring
row = dict(shop="7", share="50%", town="K\\xf6ln", day="1/2/1970", years=2)
print(*ordinate.scoring.load(sys.argv[1]).predict(row))
"""
    assert float(run(sys.executable, "-c", code, root / "src/test/resources/saved/export-1.json")) == pytest.approx(
        MEAN
    )


def test_the_frozen_file_predicts_sums_made_by_hand(edited):
    rows = [ROW, ROW | {"share": -999, "day": None}, ROW | {"shop": None, "years": 1}, ROW | {"shop": 8}]
    expected = [MEAN, 2 * math.exp(-1 + 0.5 + 0.5 + 0.3 + 0.1 - 0.25 + 0.125), 7, math.nan]
    scorer = edited()
    np.testing.assert_allclose(scorer.predict(rows), expected)
    np.testing.assert_allclose(scorer.predict({name: [row[name] for row in rows] for name in ROW}), expected)
    np.testing.assert_allclose(scorer.predict({name: np.array([cell] * 2) for name, cell in ROW.items()}), [MEAN] * 2)
    assert scorer.predict([]).shape == (0,)


def test_bad_rows_follow_the_parameters_and_wrong_types_are_refused(edited):
    strict, skipping = edited(), edited('"impute"', '"skip"')
    for name, cell in [("years", 0), ("share", "85"), ("share", math.inf), ("day", "31/2/1970")]:
        with pytest.raises(ValueError, match=f"row 1: column '{name}'"):
            strict.predict([ROW, ROW | {name: cell}])
        np.testing.assert_allclose(skipping.predict([ROW, ROW | {name: cell}]), [MEAN, math.nan])
    for name, cell in [("day", 19700201), ("share", date.min), ("town", True), ("shop", date.min)]:
        with pytest.raises(ValueError, match=f"'{name}': it holds"):
            skipping.predict(ROW | {name: cell})
    with pytest.raises(ValueError, match="no column 'share'"):
        strict.predict({"shop": 7})
    with pytest.raises(ValueError, match="'town' is 'Bonn'.*unseenLevels"):
        edited('"ignore"', '"error"').predict(ROW | {"town": "Bonn"})


def test_a_damaged_file_is_refused_by_name(root, edited):
    for line in (root / "src/test/resources/damaged-exports.txt").read_text().splitlines():
        old, new, cause = line.split(" | ")
        with pytest.raises(ValueError, match="my.json") as refusal:
            edited(old, new)
        assert cause in str(refusal.value)


@pytest.mark.parametrize(
    "estimator",
    [
        pytest.param(lambda: OrdinateRegressor(regParam=0.1, offsetCol="store"), marks=pytest.mark.both),
        lambda: OrdinateClassifier(regParam=0.01, labelCol="kind", thresholds=[0.6, 0.1, 0.3]),
        lambda: OrdinateClassifier(regParam=0.01, labelCol="store", loss="hinge"),
        pytest.param(
            lambda: KeyedEstimator(OrdinateClassifier(regParam=0.01, labelCol="kind"), keyCols=["store"]),
            marks=pytest.mark.both,
        ),
    ],
)
def test_models_of_vectors(estimator, data, arrays, tmp_path):
    model = estimator().fit(data)
    model.export(tmp_path / "new" / "model.json")
    scorer = scoring.load(tmp_path / "new" / "model.json")
    scored = model.transform(data).collect()
    x, stores = arrays[0], np.arange(len(scored)) % 2
    forms = [
        x,
        scipy.sparse.csc_matrix(x),
        x.tolist(),
        [dict(enumerate(row)) for row in x],
        [row.features for row in scored],
    ]
    for vectors in forms:
        table = {"features": vectors, "store": stores} if "store" in scorer.columns else vectors
        table = {"features": vectors} if table is forms[3] else table
        np.testing.assert_allclose(scorer.predict(table), [row.prediction for row in scored])
        if "probability" in scored[0]:
            np.testing.assert_allclose(scorer.predict_proba(table), [row.probability for row in scored])
    with pytest.raises(ValueError, match="4 features"):
        scorer.predict({"features": x[:, :3], "store": stores})


@pytest.mark.both
def test_random_and_fixed_effects_score_as_in_spark(spark, tmp_path):
    rows = [(k % 5, k % 2, float(k % 7), k % 5 * (1 + k % 7) + math.sin(k)) for k in range(60)]
    data = spark.createDataFrame(rows, "shop int, year int, x double, label double")
    model = OrdinateRegressor(
        featureCols="x",
        randomEffects=["shop", "shop:x"],
        fixedEffects="year",
        randomEffectVariances={"shop": 2},
        regParam=0,
    ).fit(data)
    components = model.varianceComponents().collect()
    assert [(row.term, row.levels) for row in components] == [("shop", 5), ("shop:x", 5), ("(residual)", None)]
    assert components[0].variance == 2
    model.export(tmp_path / "model.json")
    scored = model.transform(data.withColumn("shop", data.shop + 1)).collect()
    found = scoring.load(tmp_path / "model.json").predict([row.asDict() for row in scored])
    np.testing.assert_allclose(found, [row.prediction for row in scored], atol=1e-12)


def test_a_folder_is_read_by_its_model_json(data, tmp_path):
    with pytest.raises(ValueError, match="`export` writes one"):
        scoring.load(tmp_path)
    OrdinateRegressor(regParam=0.1).fit(data).export(tmp_path / "model.json")
    assert scoring.load(tmp_path).columns == ["features"]
