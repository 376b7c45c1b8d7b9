"""The processes that run the solvers, one thread each."""

from __future__ import annotations

import os
import select
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[4]
THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")

# A new process warms up for this many times as long as a new case does.
FIRST_WARM_UP = 4


def java(main: str, *options: str, simd: bool = True) -> list[str]:
    """The command that runs a class of the benchmarks."""
    lines = (ROOT / "conf/jvm.options").read_text().splitlines()
    flags = [line for line in lines if line.startswith("-") and (simd or "incubator" not in line)]
    target = ROOT / "target"
    path = [str(target / "ordinate.jar"), str(target / "test-classes"), (target / "test-classpath").read_text().strip()]
    logging = f"-Dlog4j2.configurationFile={ROOT}/conf/log4j2.properties"
    return ["java", *flags, logging, "-XX:+UseParallelGC", *options, "-cp", os.pathsep.join(path), main]


class Worker:
    """A process that answers one request at a time. It starts on demand, and again after it had to be stopped."""

    def __init__(self, command: list[str], warm_up: float = 0.1) -> None:
        self.command, self.warm_up = command, warm_up
        self.process: subprocess.Popen[str] | None = None
        self.folder: Path | None = None  # the case that it has loaded
        self.busy_seconds = 0.0
        self.seconds_on_case: dict[str, float] = defaultdict(float)  # by variant

    def is_warm(self, variant: str) -> bool:
        return self.busy_seconds >= FIRST_WARM_UP * self.warm_up and self.seconds_on_case[variant] >= self.warm_up

    def run(self, folder: Path, variant: str, tolerance: float, cap: float) -> float | None:
        """The seconds of one solve; None if it takes longer than the cap."""
        if self.process is None:
            # An OpenBLAS that is pinned to an old core type would slow the peers down.
            environment = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS")}
            environment.update(dict.fromkeys(THREAD_SETTINGS, "1"))
            with (ROOT / "target/bench/workers.log").open("a") as log:
                pipe = subprocess.PIPE
                self.process = subprocess.Popen(
                    self.command, stdin=pipe, stdout=pipe, stderr=log, text=True, env=environment
                )
        start = time.perf_counter()
        assert self.process.stdin and self.process.stdout
        print(folder, variant, tolerance, sep="\t", file=self.process.stdin, flush=True)
        if not select.select([self.process.stdout], [], [], cap)[0]:
            self.stop()
            return None
        answer = self.process.stdout.readline()
        if not answer:
            self.stop()
            raise RuntimeError(f"{variant} failed on {folder.name}; see target/bench/workers.log")
        elapsed = time.perf_counter() - start
        if folder != self.folder:
            # Loading warms nothing up.
            self.folder, elapsed = folder, float(answer)
            self.seconds_on_case.clear()
        self.busy_seconds += elapsed
        self.seconds_on_case[variant] += elapsed
        return float(answer)

    def stop(self) -> None:
        if self.process is not None:
            self.process.kill()
            self.process.communicate()
            self.process, self.folder, self.busy_seconds = None, None, 0.0


def ordinate(simd: bool = True) -> Worker:
    return Worker(java("ordinate.bench.Worker", "-Xms3g", "-Xmx6g", "-XX:ParallelGCThreads=1", simd=simd), warm_up=2.0)


def sweeps() -> Worker:
    return Worker(
        java(
            "ordinate.bench.CrossValidations", "-Xms3g", "-Xmx6g", "-XX:ParallelGCThreads=1", "-Dspark.master=local[1]"
        ),
        warm_up=5.0,
    )


def glmnet_version() -> str:
    return subprocess.check_output(["Rscript", "-e", "cat(format(packageVersion('glmnet')))"], text=True)


def glmnet() -> Worker:
    return Worker(["Rscript", str(ROOT / "src/bench/r/glmnet_worker.R")])


def python_peer() -> Worker:
    return Worker([sys.executable, "-m", "bench.peer_worker"])
