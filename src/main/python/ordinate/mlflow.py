"""Logs a model to MLflow as its NumPy scorer, which MLflow loads and serves without Java, Spark or this package."""

from __future__ import annotations

import hashlib
import json
import re
import tempfile
from importlib import metadata, resources
from pathlib import Path
from typing import TYPE_CHECKING, Any

try:
    import mlflow.pyfunc
    from mlflow.models import ModelSignature
    from mlflow.models.model import ModelInfo
    from mlflow.types.schema import AnyType, ColSpec, ParamSchema, ParamSpec, Schema
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError("ordinate.mlflow needs MLflow 3 and pandas: pip install 'ordinate[mlflow]'") from missing

from ordinate.scoring import Scorer, load

if TYPE_CHECKING:
    from ordinate._stage import Model

__all__ = ["log_model"]

_IMPORT = re.compile(r"^(\s*from )ordinate\.(\w+)", re.MULTILINE)


def log_model(model: Model, name: str = "model", **options: Any) -> ModelInfo:
    """Logs a fitted model, keyed or not, in the active run. `mlflow.pyfunc.load_model` gives its scorer.

    `options`, such as `registered_model_name` or `input_example`, go to `mlflow.pyfunc.log_model`.
    """
    if not hasattr(model, "export"):
        raise TypeError(f"log_model takes one of Ordinate's fitted models, not a {type(model).__name__}")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "model.json")
        model.export(file)
        package = _copy_scorer(Path(folder))
        options.setdefault("signature", _signature(load(file)))
        if "conda_env" not in options and "pip_requirements" not in options:
            own = [f"{each}=={metadata.version(each)}" for each in ("numpy", "pandas")]
            options["pip_requirements"] = [*own, *options.pop("extra_pip_requirements", [])]
        info: ModelInfo = mlflow.pyfunc.log_model(
            name=name,
            loader_module=f"{package.name}._pyfunc",
            data_path=str(file),
            code_paths=[str(package), *options.pop("code_paths", [])],
            **options,
        )
    return info


def _copy_scorer(folder: Path) -> Path:
    """Copies the loader and the modules that it imports into a package.

    That is named by its contents, so it hides neither an installed Ordinate nor the scorer of another release's model.
    """
    sources: dict[str, str] = {}
    wanted = ["_pyfunc"]
    while wanted:
        module = wanted.pop()
        sources[module] = resources.files("ordinate").joinpath(f"{module}.py").read_text(encoding="utf-8")
        wanted += [other for _, other in _IMPORT.findall(sources[module]) if other not in sources]
    digest = hashlib.sha256(json.dumps(sources, sort_keys=True).encode()).hexdigest()
    package = folder / f"ordinate_scorer_{digest[:12]}"
    package.mkdir()
    (package / "__init__.py").touch()
    for module, source in sources.items():
        (package / f"{module}.py").write_text(_IMPORT.sub(r"\1.\2", source), encoding="utf-8")
    return package


def _signature(scorer: Scorer) -> ModelSignature:
    """The scorer checks the types of the inputs. MLflow's check would refuse integers for a column of doubles."""
    inputs = Schema([ColSpec(AnyType(), name) for name in scorer.columns])
    params = ParamSchema([ParamSpec("output", "string", "prediction")])
    if not scorer.classes:
        outputs = Schema([ColSpec("double")])
        has_baseline = scorer._model.survival_times is not None
        return ModelSignature(inputs, outputs, params) if has_baseline else ModelSignature(inputs, outputs)
    label = {str: "string", bool: "boolean"}.get(type(scorer.classes[0]), "double")
    return ModelSignature(inputs, Schema([ColSpec(label)]), params)
