"""Installation, sessions and examples. What needs a JVM of its own gets a process of its own."""

import os
import re
import runpy
import sys
import sysconfig
import zipfile
from pathlib import Path

import ordinate
import pyspark
import pytest
from pyspark.sql.utils import is_remote

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize(
    ("name", "printed"),
    [("pipeline", r"AUC (0\.9[7-9]|1)"), ("paper_lasso", r"OPTIMAL .* \[0 1 2\]"), ("cvxpy_portfolio", "optimal")],
)
def test_examples(spark, root, name, printed, capsys):
    runpy.run_path(str(root / f"examples/python/{name}.py"))
    assert re.search(printed, capsys.readouterr().out)


PAGES = [page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if "```python" in page.read_text()]


@pytest.mark.both
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_python_in_the_manual_runs(page, spark, tmp_path, capsys):
    """The blocks of a page share their names, as a notebook's cells do."""
    if is_remote() and page.stem.startswith("guide"):
        pytest.skip("the guides are run in a classic session")
    blocks = re.findall(r"```python\n(.*?)```", page.read_text(), re.S)
    names = {}
    for block in blocks:
        if not (is_remote() and re.search("coordinate_descent|cvxpy", block)):
            exec(block.replace("target/out", str(tmp_path)), names)
    assert "optimal" in capsys.readouterr().out.lower()


def test_a_session_without_the_jar_says_what_to_do(run):
    code = """
from pyspark.sql import SparkSession
from ordinate.ml import OrdinateRegressor
SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
try:
    OrdinateRegressor(regParam=1)
except RuntimeError as error:
    print(error)
"""
    assert "--jars" in run(sys.executable, "-c", code)


def test_a_fresh_process_loads_what_java_saved(root, run):
    code = f"""
import ordinate
from pyspark.ml import PipelineModel
from pyspark.sql import SparkSession
ordinate.session(SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false"))
print(PipelineModel.load("{root}/src/test/resources/saved/format-1").stages[1].classes)
"""
    assert "class 2" in run(sys.executable, "-c", code)


def test_the_jar_alone_serves_spark_submit(root, run, tmp_path):
    script = tmp_path / "job.py"
    script.write_text((root / "examples/python/paper_lasso.py").read_text() + "print(cd_solver.__file__)")
    submit = Path(pyspark.__file__).parent / "bin/spark-submit"
    flags = [
        "--master",
        "local[1]",
        "--conf",
        "spark.ui.enabled=false",
        "--jars",
        ordinate.jar(),
        "--py-files",
        ordinate.jar(),
    ]
    printed = run(submit, *flags, script, env=os.environ | {"SPARK_HOME": str(submit.parents[1])})
    assert "OPTIMAL" in printed
    assert "ordinate.jar/ordinate/__init__.py" in printed


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_fresh_environment_runs_a_path(source, root, run, tmp_path):
    if source == "wheel":
        (package,) = (root / "target/dist").glob("*.whl")
        assert "ordinate/ordinate.jar" in zipfile.ZipFile(package).namelist()
    elif (root / ".git").exists():
        package = f"git+{root.as_uri()}"
    else:
        pytest.skip("this is not a clone")
    run(sys.executable, "-m", "venv", tmp_path / "env")
    run(tmp_path / "env/bin/pip", "install", "--no-deps", package, cwd=tmp_path)
    # Borrow PySpark and NumPy, which are large. The environment's own packages come first.
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    data = root / "examples/data/diabetes.csv"
    printed = run(
        tmp_path / "env/bin/ordinate", "path", "--input", data, "--label-col", "progression", cwd=tmp_path, quiet=True
    )
    assert "OPTIMAL" in printed
