"""Measurements: reading tables and sensor records, and fitting an experiment's plan."""

from fourbar.experiment.campaign import read_plan
from fourbar.experiment.errors import DataError, DataWarning, ExtrapolationWarning
from fourbar.experiment.fit import fit_plan
from fourbar.experiment.reduction import reduce_trace
from fourbar.experiment.table import read_table
from fourbar.experiment.trace import read_trace

__all__ = [
    "DataError",
    "DataWarning",
    "ExtrapolationWarning",
    "fit_plan",
    "read_plan",
    "read_table",
    "read_trace",
    "reduce_trace",
]
