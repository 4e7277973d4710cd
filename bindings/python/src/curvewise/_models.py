"""The models that are fitted by sampling."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from . import _frames as frames
from . import _layouts
from ._calls import Call
from ._contrasts import Contrast, Control, contrasts, controls
from ._errors import InputError
from ._fit import Fit, fitted
from ._options import Column, Data, Family, Noise, SamplerOptions, Transform, Window, takes
from ._table import Table
from ._times import period_length, window_ends

if TYPE_CHECKING:
    from typing_extensions import Unpack


@takes(SamplerOptions)
def smooth(
    data: Data,
    *,
    id: Column = None,
    time: Column = None,
    value: Column = None,
    period: float | datetime.timedelta | None = None,
    grid: int | None = None,
    transform: Transform | None = None,
    family: Family | None = None,
    lower_limit: float | None = None,
    upper_limit: float | None = None,
    noise: Noise | None = None,
    derivatives: bool = False,
    features: bool = False,
    window: Window | None = None,
    components: int | None = None,
    colour: Column = None,
    keep_outliers: bool = False,
    delta: float | None = None,
    nu: float | None = None,
    **options: Unpack[SamplerOptions],
) -> Fit:
    """Smooths curves jointly, and estimates their mean, covariance and principal components.

    Args:
        data: A long DataFrame, a DataFrame or matrix with a row for each curve, an xarray object, or a file's path.
        id, time, value: The columns of a long table. Several columns may make the id. Beside a matrix, `id` and `time`
            give the values for its rows and its columns.
        period: Curves repeat with this period.
        grid: Report on so many even times.
        transform: Fit the logarithms or the square roots of the values.
        family: Whether the values are counts, or 0 and 1. Curves and means are then rates or probabilities.
        lower_limit, upper_limit: A value at or beyond one is only known to be so. A cell may also read "<0.15".
        noise: Whether the noise persists from one value to the next, and is then no part of a curve.
        derivatives, features: Also report derivatives, or each curve's area, extremes, growth rate and lag.
        window: The start and the end of the times that features describe, in the type of the data's times.
        components: Give so many components and scores. By default they are those that hold 99% of the variance.
        colour: The column by which the report colours the curves. Beside a matrix, it gives a label for each row.
        keep_outliers: Set no outlier aside.
        delta, nu: The weight and the order of the Matérn prior, which are otherwise learnt.
        **options: Those of every fit, such as `by`, `seed`, `draws` and `out`.

    Returns:
        A fit with the tables `curves`, `mean`, `covariance`, `components`, `scores` and `imputed`, among others.
    """
    call = Call.of(data, _layouts.curves, {"id": id, "time": time, "value": value, "colour": colour}, options)
    call.arguments.update(
        period=period_length(period, call.schema.type("time")),
        grid=grid,
        transform=transform,
        family=family,
        lower_limit=lower_limit,
        upper_limit=upper_limit,
        noise=noise,
        derivatives=derivatives,
        features=features,
        window=window_ends(window, call.schema.type("time")),
        components=components,
        keep_outliers=keep_outliers,
        delta=delta,
        nu=nu,
    )
    return fitted("smooth", call)


@takes(SamplerOptions)
def anova(
    data: Data,
    model: str,
    *,
    id: Column = None,
    time: Column = None,
    value: Column = None,
    x: Column = None,
    y: Column = None,
    period: float | datetime.timedelta | None = None,
    lonlat: bool = False,
    covariate: str | Sequence[str] | None = None,
    control: Control | None = None,
    contrast: Contrast | Sequence[Contrast] | None = None,
    window: Window | None = None,
    features: bool = False,
    transform: Transform | None = None,
    family: Family | None = None,
    lower_limit: float | None = None,
    upper_limit: float | None = None,
    noise: Noise | None = None,
    keep_outliers: bool = False,
    stationary: bool = False,
    nugget: bool = True,
    nu: float | None = None,
    variance_max: float | None = None,
    range_max: float | None = None,
    path: Literal["auto", "dense", "vecchia"] | None = None,
    neighbours: int | None = None,
    **options: Unpack[SamplerOptions],
) -> Fit:
    """Splits curves or maps into the effects of factors.

    Args:
        data: A long DataFrame, a DataFrame with a row for each curve, an xarray object, or a file's path.
        model: The terms, as in "rcm*gcm" or "force ~ pace + (1|subject) + slope(age)". A response is the `value`.
        id, time, value: The columns or dimensions of curves. Several may make the id.
        x, y, lonlat: The coordinates of maps, and whether they are longitude and latitude.
        period: Curves repeat with this period.
        covariate: Columns of numbers, each of which gets a single slope. They may change along a curve.
        control: The level with which alone a term's others are compared, as in `{"dose": "none"}`.
        contrast: A further contrast, as in `{"dose": {"low": 0.5, "high": 0.5, "none": -1}}`, or a list of them. The
            weights sum to zero. A cell of an interaction is a tuple. The command line's text also serves.
        window: The start and the end of the times over which effects are averaged, and which features describe.
        features: Also report the features of each group's curve, such as its area and maximum, and their differences.
        transform: Fit the logarithms or the square roots of the values.
        family: Whether the values are counts, or 0 and 1. Curves and means are then rates or probabilities.
        lower_limit, upper_limit: A value at or beyond one is only known to be so. A cell may also read "<0.15".
        noise: Whether the noise persists from one value to the next, and is then no part of a curve.
        keep_outliers: Set no outlier aside.
        stationary, nugget, nu, variance_max, range_max: The form of the covariances, and bounds for their priors.
        path, neighbours: How large maps are computed.
        **options: Those of every fit, such as `by`, `seed`, `draws` and `out`.

    Returns:
        A fit with the tables `findings`, `means`, `effects`, `contrasts`, `terms` and `variability`, among others.
    """
    if not isinstance(model, str):
        raise InputError(f"`model` must be a formula in a string, not {type(model).__name__}")
    if response := re.match(r"\s*(?:`([^`]+)`|([^`~\s][^`~]*?))\s*~", model):
        name = response[1] or response[2]
        if value not in (None, name):
            raise InputError(f"the response of `model` is {name!r}, but `value` is {value!r}")
        model, value = model[response.end():], name
    if time is not None and (x is not None or y is not None):
        raise InputError("give `time` for curves, or `x` and `y` for maps, but not both")

    def layout(given: Data, named: dict[str, Column]) -> Table:
        present = set(given.dims if frames.is_xarray(given) else getattr(frames.as_frame(given), "columns", []))
        on_plane = lonlat or x is not None or y is not None or (time is None and {"x", "y"} <= present)
        return (_layouts.points if on_plane else _layouts.curves)(given, named, True)

    call = Call.of(data, layout, {"id": id, "time": time, "value": value, "x": x, "y": y}, options)
    call.arguments.update(
        model=model.strip(),
        period=period_length(period, call.schema.type("time")),
        lonlat=lonlat,
        covariate=covariate,
        control=controls(control, call.schema),
        contrast=contrasts(contrast, call.schema),
        window=window_ends(window, call.schema.type("time")),
        features=features,
        transform=transform,
        family=family,
        lower_limit=lower_limit,
        upper_limit=upper_limit,
        noise=noise,
        keep_outliers=keep_outliers,
        stationary=stationary,
        nugget=nugget,
        nu=nu,
        variance_max=variance_max,
        range_max=range_max,
        path=path,
        neighbours=neighbours,
    )
    return fitted("anova", call)


@takes(SamplerOptions)
def covreg(
    data: Data,
    *,
    time: Column = None,
    id: Column = None,
    value: Column = None,
    log: bool = False,
    dictionary: int | None = None,
    factors: int | None = None,
    kappa: float | None = None,
    mean_kappa: float | None = None,
    constant: bool = False,
    keep_outliers: bool = False,
    **options: Unpack[SamplerOptions],
) -> Fit:
    """Fits a mean and a covariance matrix that change over time, or with other predictors.

    Args:
        data: A DataFrame or matrix with a column for each series, a long DataFrame, an xarray object, or a file's path.
        time: The column of times, or several predictors. Without it, that is `time`, or an index that is named or
            holds dates. Beside a matrix, it gives the times of the rows.
        id, value: The columns of a long table. Beside a matrix, `id` gives the names of the series.
        log: Model the logarithms of the values.
        dictionary, factors: The number of patterns that the series share, and of latent factors.
        kappa, mean_kappa: How fast the covariance and the mean may change.
        constant: Let only the mean change.
        keep_outliers: Fit values that look like codes for a missing value, such as -9999, as they are.
        **options: Those of every fit, such as `by`, `seed`, `draws` and `out`.

    Returns:
        A fit with the tables `mean`, `variance` and `imputed`. Its `predict` gives covariances and correlations.
    """
    call = Call.of(data, _layouts.series, {"id": id, "time": time, "value": value}, options)
    call.arguments.update(
        log=log,
        dictionary=dictionary,
        factors=factors,
        kappa=kappa,
        mean_kappa=mean_kappa,
        constant=constant,
        keep_outliers=keep_outliers,
    )
    return fitted("covreg", call)
