"""The rule of comparison: each solver at the loosest tolerance that meets one accuracy, timed in turns."""

from __future__ import annotations

import math
import statistics
import sys
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from bench.cases import CAP_SECONDS, Instance
from bench.datasets import Array
from bench.workers import Worker

ACCURACY = 1e-6
STEP = 10**-0.5
LOOSEST, TIGHTEST = 1.0, 1e-14
LONGEST_STRIDE = 4

# A run shorter than BRIEF_SECONDS is timed in all rounds, and a longer one in three.
ROUNDS = 5
BRIEF_SECONDS = 0.25

# A run longer than this is timed once, and needs no warm-up.
SLOW_SECONDS = 2.0

# A solver that has been tightened for this long and is still short of the accuracy is stopped.
SEARCH_SECONDS = 150.0

# Time beside the solve, for a worker to start and load the data, and to write its answer.
LOADING_SECONDS, WRITING_SECONDS = 6.0, 0.5


class Attempt(NamedTuple):
    seconds: float
    error: float


@dataclass
class Runner:
    name: str
    worker: Worker
    variant: str
    tolerance: float  # where the search starts, and then what it found
    searches: bool = True
    times: list[float] = field(default_factory=list)
    error: float = float("inf")
    at_least: float = 0.0  # if the solver was stopped, it would have needed more seconds than this

    def seconds(self) -> float:
        return self.at_least or statistics.median(self.times)

    def summary(self) -> dict[str, Any]:
        if self.at_least:
            return {"seconds": self.at_least, "stopped": True}
        return {"seconds": self.seconds(), "tolerance": self.tolerance, "error": self.error, "stopped": False}


class Race:
    def __init__(self, instance: Instance, optimum: Array, accuracy: float = ACCURACY) -> None:
        self.instance, self.optimum, self.accuracy = instance, optimum, accuracy
        self.runners: list[Runner] = []
        self.attempts: dict[tuple[Worker, str, float], Attempt | None] = {}

    def attempt(self, runner: Runner, tolerance: float, cap: float) -> Attempt | None:
        """One run, or the same run of another runner; None if it passed the cap."""
        key = (runner.worker, runner.variant, float(f"{tolerance:.6g}"))
        if key not in self.attempts:
            loaded = runner.worker.folder == self.instance.folder
            overhead = WRITING_SECONDS if loaded else LOADING_SECONDS
            seconds = runner.worker.run(self.instance.folder, runner.variant, tolerance, cap + overhead)
            self.attempts[key] = None if seconds is None else Attempt(seconds, self.error())
        return self.attempts[key]

    def error(self) -> float:
        errors = (self.instance.objectives() - self.optimum) / self.instance.null_objective
        return float(np.nan_to_num(errors, nan=np.inf, posinf=np.inf).max())

    def enter(self, runner: Runner, cap: float = CAP_SECONDS) -> Runner:
        self.runners.append(runner)
        result = self.search(runner, cap) if runner.searches else self.attempt(runner, runner.tolerance, cap)
        if result:
            runner.times, runner.error = [result.seconds], result.error
        else:
            runner.at_least = runner.at_least or cap
        return runner

    def search(self, runner: Runner, cap: float) -> Attempt | None:
        """Sets the runner's tolerance to one that is accurate while the next looser one is not, and returns its run.

        Tolerances are counted in steps from the first. None means that the runner was stopped.
        """
        first, step, searched = runner.tolerance, 0, 0.0
        inaccurate, accurate = math.floor(math.log(LOOSEST / first, STEP) + 0.5) - 1, math.inf
        best = None
        while accurate - inaccurate > 1:
            result = self.attempt(runner, first * STEP**step, cap)
            if result is None:
                # A looser tolerance that was skipped may still be accurate within the cap.
                if best or step == 0 or step - inaccurate == 1:
                    return best
                accurate, step = step, inaccurate + 1
                continue
            searched += result.seconds
            if result.error <= self.accuracy:
                accurate, best, runner.tolerance = step, result, first * STEP**step
            else:
                inaccurate = step
                slow = (step > 0 and result.seconds > cap) or searched > SEARCH_SECONDS
                if not best and (slow or first * STEP**step < TIGHTEST):
                    runner.at_least = result.seconds
                    return None
            step = int(min(max(step + self.stride(result.error), inaccurate + 1), accurate - 1))
        return best

    def stride(self, error: float) -> int:
        """The steps to the loosest accurate tolerance, if the error were proportional to the tolerance."""
        steps = np.log(self.accuracy / np.clip(error, sys.float_info.min, 1)) / np.log(STEP)
        return int(np.clip(np.ceil(steps), -LONGEST_STRIDE, LONGEST_STRIDE))

    def finish(self) -> dict[str, dict[str, Any]]:
        """Times the quick runners in turns, and returns every runner's figures."""
        quick = [runner for runner in self.runners if not runner.at_least and runner.times[0] < SLOW_SECONDS]
        for runner in quick:
            while not runner.worker.is_warm(runner.variant):
                self.time(runner)
            runner.times = []
        for round_ in range(ROUNDS):
            for runner in quick:
                if round_ < 3 or runner.seconds() < BRIEF_SECONDS:
                    runner.times.append(self.time(runner))
        return {runner.name: runner.summary() for runner in self.runners}

    def time(self, runner: Runner) -> float:
        return runner.worker.run(self.instance.folder, runner.variant, runner.tolerance, CAP_SECONDS) or CAP_SECONDS
