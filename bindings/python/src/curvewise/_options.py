"""The options that commands share, and how arguments become a command's words."""

import functools
import inspect
import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, ParamSpec, TypeAlias, TypedDict, TypeVar

import numpy as np

from ._errors import InputError

PathLike: TypeAlias = "str | os.PathLike[str]"
Transform: TypeAlias = Literal["none", "log", "sqrt"]
Family: TypeAlias = Literal["gaussian", "count", "binary"]
Noise: TypeAlias = Literal["independent", "persistent"]

#: A DataFrame, an array, an xarray object, or the path of a file. None of their libraries has to be typed or installed.
Data: TypeAlias = Any

#: The name of a column or a dimension. Beside an array, it is the values themselves.
Column: TypeAlias = Any

#: A start and an end, which are numbers, dates or durations as the data's times are. Dates may also be text.
Window: TypeAlias = Iterable[Any]


class OutputOptions(TypedDict, total=False):
    out: "PathLike | None"
    force: bool
    quiet: bool


class RunOptions(OutputOptions, total=False):
    report: bool
    threads: int | None
    backend: Literal["auto", "cpu", "cuda"] | None
    device: int | None
    drop: str | Sequence[str] | None
    na: str | float | Sequence[str | float] | None
    encoding: str | None
    delimiter: str | None
    decimal: Literal[".", ","] | None
    date_order: Literal["dmy", "mdy"] | None
    calendar: Literal["standard", "noleap", "360_day", "none"] | None
    sheet: str | int | None
    read: str | int | None
    clock: Literal["hours", "minutes", "overnight", "none"] | None


class FitOptions(RunOptions, total=False):
    seed: int | None
    level: float | None
    preset: Literal["default", "paper"] | None
    by: Column
    save_fits: bool
    checkpoint_every: float | None


class SamplerOptions(FitOptions, total=False):
    chains: int | None
    warmup: int | None
    draws: int | None


_ON_BY_DEFAULT = frozenset({"report", "nugget"})
_SIZES = frozenset({"shape", "basis"})
_NO_SWITCHES = {
    "family": "'gaussian', 'count' or 'binary'",
    "noise": "'independent' or 'persistent'",
    "lower_limit": "a number",
    "upper_limit": "a number",
}

_P = ParamSpec("_P")
_R = TypeVar("_R")


def takes(options: Any) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Spells out a function's `**options` in its signature, for help and completion, and refuses any other."""

    def decorate(function: Callable[_P, _R]) -> Callable[_P, _R]:
        signature = inspect.signature(function)
        own = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
        shared = [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=name in _ON_BY_DEFAULT if kind is bool else None
            )
            for name, kind in options.__annotations__.items()
        ]
        names = {each.name for each in own + shared}

        @functools.wraps(function)
        def checked(*args: _P.args, **kwargs: _P.kwargs) -> _R:
            for name in sorted(kwargs.keys() - names):
                raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}")
            return function(*args, **kwargs)

        setattr(checked, "__signature__", signature.replace(parameters=own + shared))
        return checked

    return decorate


def listed(value: Any) -> list[Any]:
    """The items of an argument that may be one item, several, or None."""
    if value is None:
        return []
    several = isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
    # pyarrow wraps each of its values.
    return [each.as_py() if hasattr(each, "as_py") else each for each in (value if several else [value])]


def flags(arguments: Mapping[str, Any]) -> list[str]:
    """The command line's words for some arguments. Each joins its value, which may therefore start with a hyphen."""
    words = []
    for name, value in arguments.items():
        flag = name.replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            if name in _NO_SWITCHES:
                raise InputError(f"`{name}` takes {_NO_SWITCHES[name]}, not {value}")
            if value != (name in _ON_BY_DEFAULT):
                words.append(f"--{flag}" if value else f"--no-{flag}")
        elif name in _SIZES and value is not None:
            words.append(f"--{flag}=" + "x".join(_word(name, each) for each in listed(value)))
        else:
            words.extend(f"--{flag}={_word(name, each)}" for each in listed(value))
    return words


def _word(name: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Integral) and not isinstance(value, np.timedelta64):
        return str(int(value))
    if isinstance(value, (float, np.floating)):
        return repr(float(value)).removesuffix(".0")
    raise InputError(f"`{name}` takes text or numbers, not {value!r}")
