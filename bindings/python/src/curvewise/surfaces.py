"""Compresses, clusters, restores and classifies images or scattered surfaces.

The three functions take the same arguments.

    data: An array of images, with the top row of each first and NaN for a missing pixel; a DataFrame with a row for
        each image or for each point; an xarray object; or a file's path.
    shape: The rows and columns of images that are flattened into rows.
    id, x, y, value: The columns or dimensions of points. Beside an array, `id` gives the names of the images.
    label: The column of classes, or the class of each image.
    basis: The nodes along x and along y.
    components: The components of each mixture, which are otherwise chosen from the data.
    bounds: The least and greatest x, and then y, if they are not those of the data.
    keep_outliers: Fit values that look like codes for a missing value, such as -9999, as they are.

They also take the options of every fit, such as `by`, `seed` and `out`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from . import _layouts
from ._calls import Call
from ._fit import Fit, fitted
from ._options import Column, Data, FitOptions, takes

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["cluster", "compress", "train"]


class _SurfaceOptions(FitOptions, total=False):
    shape: Sequence[int] | None
    id: Column
    x: Column
    y: Column
    value: Column
    label: Column
    basis: Sequence[int] | None
    components: int | None
    bounds: Sequence[float] | None
    keep_outliers: bool


@takes(_SurfaceOptions)
def compress(data: Data, **options: Unpack[_SurfaceOptions]) -> Fit:
    """Reduces each surface to its `coefficients` at a grid of nodes. `help(curvewise.surfaces)` has the arguments."""
    return _fit("compress", data, options)


@takes(_SurfaceOptions)
def cluster(data: Data, **options: Unpack[_SurfaceOptions]) -> Fit:
    """Finds `clusters` of surfaces, and their `templates`. `help(curvewise.surfaces)` has the arguments."""
    return _fit("cluster", data, options)


@takes(_SurfaceOptions)
def train(data: Data, **options: Unpack[_SurfaceOptions]) -> Fit:
    """Learns classes, so that `predict` can classify new surfaces. `help(curvewise.surfaces)` has the arguments."""
    return _fit("train", data, options)


def _fit(task: str, data: Data, options: Mapping[str, Any]) -> Fit:
    arguments = dict(options)
    named = {role: arguments.pop(role, None) for role in ("id", "x", "y", "value", "label")}
    call = Call.of(data, partial(_layouts.surfaces, shape=arguments.get("shape")), named, arguments)
    return fitted("surfaces " + task, call)
