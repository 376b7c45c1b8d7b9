"""The one-core suites: paths, cross-validated paths, SVMs and the paper's tables."""

from __future__ import annotations

import statistics
from collections import defaultdict
from typing import Any

import numpy as np

from bench import workers
from bench.cases import CAP_SECONDS, Case, Instance, svm
from bench.race import LOADING_SECONDS, SLOW_SECONDS, Race, Runner

Figures = dict[str, Any]

# A peer is stopped once it takes this many times as long as the fastest peer so far. It gets at least so many times
# our own time, even beyond the cap.
HOPELESS = 2.0
PATH_CAP_SECONDS = 10.0
SINGLE_FIT_CAP_SECONDS = 5.0
COVARIANCE_FEATURES = 10_000

# Where adelie takes over four times as long as we do, and another peer is faster.
WITHOUT_ADELIE = ("lasso-scm20d", "lasso-madelon", "enet-madelon", "lasso-wide", "lasso-narrow")

# These are also run without the Vector API and in a new JVM: dense and sparse, small and large, and of each loss.
SAMPLE = ("lasso-madelon", "lasso-rcv1", "logistic-leukemia", "logistic-a9a", "multinomial-dna", "poisson-physician")

PAPER = [
    *(
        Case(f"paper-lasso-{data}", data, ratio=0.1, points=1, intercept=False)
        for data in ("triazines", "scm20d", "wide")
    ),
    Case("paper-tv-volume", "volume", ratio=0.02, points=1, intercept=False, tv_shape=(12, 12, 12)),
    *(
        Case(**{**vars(svm(data, True)), "name": f"paper-svm-{data}"})
        for data in ("ionosphere", "leukemia", "madelon", "rcv1-subset")
    ),
]
EPOCHS = [
    Case("epochs-lasso-leukemia", "leukemia", ratio=0.1, points=1, intercept=False),
    Case(**{**vars(svm("rcv1-subset", False)), "name": "epochs-svm-rcv1-subset"}),
]


class Suites:
    def __init__(self, with_peers: bool) -> None:
        self.with_peers = with_peers
        self.ours, self.scalar, self.glmnet = workers.ordinate(), workers.ordinate(simd=False), workers.glmnet()
        self.sweeps = workers.sweeps()
        self.peers: dict[str, workers.Worker] = defaultdict(workers.python_peer)

    def close(self) -> None:
        for worker in (self.ours, self.scalar, self.sweeps, self.glmnet, *self.peers.values()):
            worker.stop()

    def race(self, instance: Instance, accuracy: float = 1e-6) -> Race:
        """The optimum is the harness's objective of Ordinate's certified solution at a tight tolerance."""
        if (
            self.ours.run(
                instance.folder, "model" if not instance.case.tv_shape else "auto+screening", 1e-2 * accuracy, 600
            )
            is None
        ):
            raise RuntimeError(f"no reference solution for {instance.case.name}")
        return Race(instance, instance.objectives(), accuracy)

    def peer(self, name: str, tolerance: float, searches: bool = True) -> Runner:
        return Runner(name.removesuffix("+epochs"), self.peers[name], name, tolerance, searches)

    def path(self, instance: Instance) -> Figures:
        case, race = instance.case, self.race(instance)
        race.enter(Runner("Ordinate", self.ours, "model", 1e-4))
        race.enter(Runner("Ordinate, default", self.ours, "model", 1e-6, searches=False))
        if case.name in SAMPLE:
            race.enter(Runner("Ordinate, scalar", self.scalar, "model", race.runners[0].tolerance, searches=False))
        fastest = cap = max(PATH_CAP_SECONDS, HOPELESS * race.runners[0].seconds())
        if self.with_peers and not case.group_size:
            variant = self.glmnet_variant(instance)
            race.enter(Runner("glmnet, default", self.glmnet, variant, 1e-7, searches=False), cap)
            fastest = race.enter(Runner("glmnet", self.glmnet, variant, 1e-7), cap).seconds()
        for name, tolerance in self.path_peers(instance):
            fastest = min(fastest, race.enter(self.peer(name, tolerance), min(cap, HOPELESS * fastest)).seconds())
        figures: Figures = race.finish()
        if case.name in SAMPLE:
            cold = workers.ordinate()
            figures["Ordinate, cold"] = {"seconds": cold.run(instance.folder, "model", 1e-6, 600), "stopped": False}
            cold.stop()
        return figures

    def glmnet_variant(self, instance: Instance, with_types: bool = True) -> str:
        """The fastest at its default tolerance of the layouts that suit the data, and of the types of least squares."""
        density = instance.x.nnz / instance.rows / instance.features
        variants = ["dense"] * (density > 0.05) + ["sparse"] * (density < 0.7)
        if with_types and instance.case.loss == "squared":
            # The covariance type keeps a row of all the features for each one in the model.
            types = ["naive"] + ["covariance"] * (instance.features <= COVARIANCE_FEATURES)
            variants = [f"{layout}+{kind}" for layout in variants for kind in types]
        if len(variants) == 1:
            return variants[0]
        return min(
            variants,
            key=lambda variant: self.glmnet.run(instance.folder, variant, 1e-7, PATH_CAP_SECONDS) or PATH_CAP_SECONDS,
        )

    def cross_validation(self, instance: Instance) -> Figures:
        """Both sides at their defaults, with five folds of their own drawing."""
        runs = {"Ordinate": (self.sweeps, instance.case.loss)}
        if self.with_peers:
            runs["cv.glmnet"] = (self.glmnet, self.glmnet_variant(instance, with_types=False) + "+cv")
        return {name: self.time_sweep(instance, worker, variant) for name, (worker, variant) in runs.items()}

    def time_sweep(self, instance: Instance, worker: workers.Worker, variant: str) -> Figures:
        times: list[float] = []
        while not times or (times[0] < SLOW_SECONDS and len(times) < 3):
            seconds = worker.run(instance.folder, variant, 0, CAP_SECONDS + LOADING_SECONDS)
            if seconds is None:
                return {"seconds": CAP_SECONDS, "stopped": True}
            if worker.is_warm(variant):
                times.append(seconds)
        points, loss = np.fromfile(instance.folder / "result", "<f8")
        return {"seconds": statistics.median(times), "stopped": False, "points": points, "loss": loss}

    def path_peers(self, instance: Instance) -> list[tuple[str, float]]:
        """Those that can come close on the case, each with the tolerance to start its search from."""
        case, tall = instance.case, instance.rows > instance.features
        applies = {
            ("adelie", 1e-7): case.loss != "multinomial" and case.name not in WITHOUT_ADELIE,
            ("scikit-learn", 1e-3): case.loss == "squared" and tall and not case.group_size,
        }
        return [peer for peer, does in applies.items() if does and self.with_peers]

    def svm(self, instance: Instance) -> Figures:
        race = self.race(instance)
        race.enter(Runner("Ordinate", self.ours, "model", 1e-6))
        if self.with_peers:
            peer = self.peer("LIBSVM", 1e-2) if instance.case.intercept else self.peer("LIBLINEAR", 1e-3)
            race.enter(peer, SINGLE_FIT_CAP_SECONDS)
        return race.finish()

    def epochs(self, instance: Instance) -> Figures:
        race, is_svm = self.race(instance), instance.case.loss == "hinge"
        count = 10 if is_svm else 100
        race.enter(Runner("Ordinate", self.ours, "pd-cd+epochs", count, searches=False))
        if self.with_peers:
            race.enter(self.peer("LIBLINEAR+epochs" if is_svm else "scikit-learn+epochs", count, searches=False))
        return race.finish()

    def paper(self, instance: Instance) -> Figures:
        """As in the paper, the Lasso is solved to 1e-6 and the problems with h to 1e-3."""
        case = instance.case
        is_lasso = case.loss == "squared" and not case.tv_shape
        race = self.race(instance, 1e-6 if is_lasso else 1e-3)
        variants = ["pd-cd", "smart-cd"] + ["pd-cd+screening", "smart-cd+screening"] * is_lasso
        for variant in ["auto+screening", *variants]:
            race.enter(
                Runner(variant.replace("auto+screening", "auto"), self.ours, variant, race.accuracy),
                SINGLE_FIT_CAP_SECONDS,
            )
        if self.with_peers and not case.tv_shape:
            race.enter(
                self.peer("scikit-learn", 1e-4) if is_lasso else self.peer("LIBSVM", 0.1), SINGLE_FIT_CAP_SECONDS
            )
            if instance.x.nnz < 1.5e6:
                race.enter(self.peer("OSQP", 1e-3), SINGLE_FIT_CAP_SECONDS)
        return race.finish()
