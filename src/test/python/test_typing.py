"""What editors, mypy and help() see of the stages, with no JVM."""

import sys


def test_help_lists_each_parameter_without_a_session(run):
    code = """
import pydoc
from ordinate.ml import OrdinateClassifier
stage = OrdinateClassifier(featureCols="age", penaltyFactors={"age": 0}).setThresholds(0.2, 0.8)
print(stage.getFeatureCols(), stage.getPenaltyFactorsByName(), stage.getThresholds(), stage.getTol(), stage.getLoss())
print(pydoc.render_doc(OrdinateClassifier, renderer=pydoc.plaintext))
"""
    values, manual = run(sys.executable, "-c", code).split("\n", 1)
    assert values == """['age'] {"age": 0} [0.2, 0.8] 1e-06 auto"""
    assert "setElasticNetParam(self, value: 'float | None')" in manual
    assert "Gets elasticNetParam: the share of the penalty that is L1" in manual


def test_mypy_knows_the_types(root, run, tmp_path):
    # Strict mypy refuses an "ignore" that hides nothing.
    (tmp_path / "use.py").write_text("""
from ordinate.ml import OrdinateClassifier, OrdinateRegressor
from pyspark.sql import DataFrame

def use(data: DataFrame) -> float:
    OrdinateRegressor(regParm=1.0)  # type: ignore[call-arg]
    OrdinateRegressor(regParam="large")  # type: ignore[arg-type]
    OrdinateRegressor().setThresholds(0.5, 0.5)  # type: ignore[attr-defined]
    OrdinateClassifier().setNumFolds(2.5)  # type: ignore[arg-type]
    stage = OrdinateClassifier(featureCols=["a"], lowerBounds={"a": 0}).setThresholds(0.5, 0.5)
    return stage.fit(data).getRegParam()
""")
    assert "Success" in run(sys.executable, "-m", "mypy", tmp_path / "use.py", cwd=root)
