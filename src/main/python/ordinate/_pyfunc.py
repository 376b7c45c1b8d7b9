"""What MLflow runs to load a logged model. `ordinate.mlflow` copies this module beside the model, with the scorer."""

from __future__ import annotations

from typing import Any

from ordinate.scoring import load


class _Served:
    def __init__(self, file: str) -> None:
        self._scorer = load(file)

    def predict(self, rows: Any, params: dict[str, Any] | None = None) -> Any:
        output = (params or {}).get("output", "prediction")
        if output == "survival":
            return self._scorer.survival(rows)
        if output not in ("prediction", "probability"):
            raise ValueError(
                f"output must be 'prediction' or 'probability', or a Cox model's 'survival', not {output!r}"
            )
        return self._scorer.predict(rows) if output == "prediction" else self._scorer.predict_proba(rows)


def _load_pyfunc(file: str) -> _Served:
    return _Served(file)
