import os
import subprocess
import sys
from pathlib import Path

import pyspark
import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[3]


@pytest.fixture(scope="session")
def submit(tmp_path_factory):
    """Runs PySpark's own spark-submit in an empty folder, and returns what it printed."""
    home, folder = Path(pyspark.__file__).parent, tmp_path_factory.mktemp("submitted")

    def run(*arguments, code=0, **environment):
        environment |= {"SPARK_HOME": str(home), "SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
        command = [home / "bin/spark-submit", "--conf", "spark.ui.enabled=false", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, cwd=folder, env=os.environ | environment)
        assert done.returncode == code, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout + done.stderr

    return run
