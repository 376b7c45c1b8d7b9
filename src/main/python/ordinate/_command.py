"""The `ordinate` command: submits the jar with the spark-submit of SPARK_HOME, or else of PySpark."""

import argparse
import os
import sys
from pathlib import Path

from pyspark.find_spark_home import _find_spark_home

from ordinate._session import VECTOR_API, jar

SPARK_OPTIONS = Path(__file__).with_name("spark-submit-options.txt")
HEAP_SHARE = 0.6


def main() -> None:
    parser = argparse.ArgumentParser("ordinate", add_help=False, allow_abbrev=False)
    for option in SPARK_OPTIONS.read_text().split():
        parser.add_argument(f"--{option}", dest=option, action="append", default=[])
    given, command = parser.parse_known_args()
    submit = [word for option, values in vars(given).items() for value in values for word in (f"--{option}", value)]

    home = Path(_find_spark_home())
    defaults = Path(os.environ.get("SPARK_CONF_DIR", home / "conf")) / "spark-defaults.conf"
    defaults = Path(vars(given)["properties-file"][-1]) if vars(given)["properties-file"] else defaults
    site = (
        [line for line in defaults.read_text().splitlines() if line.startswith("spark.")] if defaults.exists() else []
    )

    def is_set(key: str) -> bool:
        return any(line.startswith(key) for line in [*site, *given.conf])

    ours = {f"spark.{side}.defaultJavaOptions": VECTOR_API for side in ("driver", "executor")}
    if given.master[-1].startswith("local") if given.master else not is_set("spark.master"):
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        ours |= {"spark.ui.enabled": "false", "spark.driver.memory": f"{int(HEAP_SHARE * _memory()) >> 20}m"}
    settings = [word for key, value in ours.items() if not is_set(key) for word in ("--conf", f"{key}={value}")]
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    os.environ["SPARK_HOME"] = str(home)
    launcher = str(home / "bin" / "spark-submit")
    os.execv(launcher, [launcher, *settings, *submit, jar(), *command])


def _memory() -> int:
    """The bytes of the machine, or of the container."""
    machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    limit = Path("/sys/fs/cgroup/memory.max")
    text = limit.read_text().strip() if limit.exists() else ""
    return min(machine, int(text)) if text.isdigit() else machine
