"""The package's errors and warnings."""

import inspect
import warnings


class CurvewiseError(RuntimeError):
    """Curvewise could not do what was asked."""


class InputError(CurvewiseError, ValueError):
    """The data or the arguments are at fault."""


class JavaNotFoundError(CurvewiseError):
    """There is no Java that can run Curvewise."""


class CurvewiseWarning(UserWarning):
    """There are results, but something in them or in the data needs a look."""


def warn(text: str) -> None:
    """Warns at the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, CurvewiseWarning, stacklevel=level)
