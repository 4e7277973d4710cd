"""Bayesian analysis of curves and surfaces.

Fit with `smooth`, `anova`, `covreg` or a function of `surfaces`. The estimators for scikit-learn are in
`curvewise.sklearn`.
"""

from importlib.metadata import version

from . import surfaces
from ._errors import CurvewiseError, CurvewiseWarning, InputError, JavaNotFoundError
from ._fit import Fit, load, resume
from ._models import anova, covreg, smooth
from ._results import Results
from ._tools import devices, simulate

predict = Fit.predict

__version__ = version("curvewise")
__all__ = [
    "CurvewiseError",
    "CurvewiseWarning",
    "Fit",
    "InputError",
    "JavaNotFoundError",
    "Results",
    "anova",
    "covreg",
    "devices",
    "load",
    "predict",
    "resume",
    "simulate",
    "smooth",
    "surfaces",
]
