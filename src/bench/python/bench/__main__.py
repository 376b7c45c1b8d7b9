"""The command line of the benchmarks."""

from __future__ import annotations

import argparse
import json
import shutil
import sys
import time
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench import (
    curve_suites,
    error_suites,
    jvm_suites,
    markdown,
    mixed_suites,
    program_suites,
    publish,
    size_suites,
    table_suites,
)
from bench.cases import CROSS_VALIDATED, PATHS, SVMS, Case, Instance
from bench.suites import EPOCHS, PAPER, Figures, Suites
from bench.workers import ROOT, glmnet_version

FOLDER = ROOT / "target/bench"
RESULTS = FOLDER / "results.json"
STARTED = time.perf_counter()


def record(name: str, figures: Figures) -> None:
    results = json.loads(RESULTS.read_text()) if RESULTS.exists() else {}
    RESULTS.write_text(json.dumps({**results, name: figures}, indent=1))
    print(f"[{(time.perf_counter() - STARTED) / 60:.1f} min] {name}: {markdown.line(figures)}", flush=True)


def attempt(name: str, measure: Callable[[], Figures]) -> bool:
    """Whether the case ran. A whole run is long, so it goes on past one that fails."""
    try:
        record(name, measure())
    except Exception:
        traceback.print_exc()
        return False
    return True


def on_one_core(suite: str, case: Case, data: Path | None, suites: Suites) -> Figures:
    instance = Instance(case, data, FOLDER / case.name)
    figures = {**getattr(suites, suite)(instance), "generated": instance.generated}
    shutil.rmtree(instance.folder)
    return figures


def main() -> None:
    cases = {"path": PATHS, "cross_validation": CROSS_VALIDATED, "svm": SVMS, "epochs": EPOCHS, "paper": PAPER}
    others = (
        program_suites.ALL
        | jvm_suites.ALL
        | table_suites.ALL
        | curve_suites.ALL
        | error_suites.ALL
        | size_suites.ALL
        | jvm_suites.LARGE
    )
    others |= mixed_suites.ALL
    names = [case.name for group in cases.values() for case in group] + list(others)
    parser = argparse.ArgumentParser(
        prog="scripts/bench", description="Times Ordinate beside its peers.", epilog="Cases: " + ", ".join(names)
    )
    parser.add_argument("names", nargs="*", help="the cases to run, or the starts of their names (default: all)")
    parser.add_argument(
        "--data",
        type=Path,
        help="a folder with files such as madelon.svm.gz and motor.csv.gz; missing ones are generated",
    )
    parser.add_argument("--alone", action="store_true", help="leave the peers out of the one-core cases")
    parser.add_argument(
        "--publish",
        action="store_true",
        help="run only the named cases, then write the tables that have results to docs/",
    )
    args = parser.parse_args()
    starts = tuple(start for start in args.names if start not in names)
    everything = not (args.names or args.publish)
    chosen = [name for name in names if everything or name in args.names or name.startswith(starts)]
    if unknown := [start for start in args.names if not any(name.startswith(start) for name in names)]:
        parser.error(f"no case starts with {unknown[0]}")
    FOLDER.mkdir(parents=True, exist_ok=True)
    suites = Suites(not args.alone)
    ran: dict[str, bool] = {}
    try:
        for suite, group in cases.items():
            for case in (case for case in group if case.name in chosen):
                ran[case.name] = attempt(case.name, partial(on_one_core, suite, case, args.data, suites))
    finally:
        suites.close()
    for name in (name for name in others if name in chosen):
        ran[name] = attempt(name, partial(others[name], args.data, FOLDER))
    if everything:
        record("run", {"minutes": (time.perf_counter() - STARTED) / 60})
    if RESULTS.exists() and not args.alone:
        page = publish.write(
            json.loads(RESULTS.read_text()), glmnet_version(), ROOT / "docs" if args.publish else FOLDER
        )
        print(f"Wrote {page}")
    if failed := [name for name in ran if not ran[name]]:
        sys.exit(f"error: these cases failed: {', '.join(failed)}; see also {FOLDER / 'workers.log'}")


main()
