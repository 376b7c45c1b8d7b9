"""Gives a run of `mlflow.pyspark.ml.autolog()` its model, which MLflow logs only for the classes on its own list.

MLflow has no hook for this, so its list and its stack of running fits are reached by their private names.
"""

from __future__ import annotations

import logging
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ordinate._stage import Model

_INTEGRATION = "mlflow.pyspark.ml"
_OUR_MODELS = "ordinate.ml.*"


def autolog(estimator_uid: str, model: Model) -> None:
    """Does nothing unless autolog is recording this fit. As in MLflow, a failure to log does not cost the model."""
    integration = sys.modules.get(_INTEGRATION)
    if integration is None:
        return
    try:
        _record(integration, estimator_uid, model)
    except Exception as failure:
        logging.getLogger("ordinate").warning("the model could not be logged to MLflow: %s", failure)


def _record(integration: Any, estimator_uid: str, model: Model) -> None:
    from mlflow.utils.autologging_utils import get_autologging_config

    def option(name: str) -> Any:
        return get_autologging_config(integration.AUTOLOGGING_INTEGRATION_NAME, name)

    fits = integration._SparkTrainingSession._session_stack
    if not fits or not option("log_models") or option("log_model_allowlist"):
        return
    if fits[0].estimator.uid != estimator_uid:
        # The run is that of a pipeline or a tuner, which MLflow saves whole if it knows all the stages.
        integration._log_model_allowlist.add(_OUR_MODELS)
        return
    integration._log_model_allowlist.discard(_OUR_MODELS)
    if not integration._should_log_model(model):
        from ordinate.mlflow import log_model

        log_model(model, "model", registered_model_name=option("registered_model_name"))
        logging.getLogger(_INTEGRATION).addFilter(_NotOnTheList(model.uid))


class _NotOnTheList(logging.Filter):
    """Drops the warning that MLflow gives next: that this model will not be logged."""

    def __init__(self, uid: str) -> None:
        super().__init__()
        self._start = f"Model {uid} will not be autologged"

    def filter(self, record: logging.LogRecord) -> bool:
        logging.getLogger(_INTEGRATION).removeFilter(self)
        return not record.getMessage().startswith(self._start)
