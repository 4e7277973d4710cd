"""Single times and lengths of time as arguments, which must be in the terms of a fit's own times."""

import calendar
import datetime
import numbers
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ._arrow import without_arrow
from ._columns import ColumnType
from ._doubles import may_change
from ._errors import InputError
from ._frames import unused_name
from ._options import Window, listed
from ._table import Schema


def period_length(period: Any, times: ColumnType | None) -> Any:
    """A period as Java takes it: in days among dates, and in hours among durations."""
    if not isinstance(period, (datetime.timedelta, np.timedelta64)):
        return period
    if times is None or not (times.is_dated or times.kind == "duration"):
        raise InputError("`period` can be a duration only if the times are in memory, and are dates or durations")
    return float(pd.Timedelta(period) / pd.Timedelta(hours=24 if times.is_dated else 1))


def window_ends(window: Window | None, times: ColumnType | None) -> str | None:
    """A window as Java takes it, with both its ends in the terms of the data's times."""
    if window is None:
        return None
    items = listed(getattr(window, "values") if hasattr(window, "dims") else window)
    if len(items) != 2 or not all(map(_is_time, items)):
        raise InputError(f"`window` must be two times, its start and its end, as in (2, 24), not {window!r}")
    ends = [matching(pd.Series([each]), times, "window") for each in items]
    first, last = kinds = [ColumnType.of(each) for each in ends]
    if "text" not in (first.kind, last.kind):
        if _family(first) != _family(last) or (first.zone is None) != (last.zone is None):
            raise InputError(f"the ends of `window` must be times of one kind, not {items[0]!r} and {items[1]!r}")
        start, end = (_instant(each.iloc[0]) if first.is_dated else each.iloc[0] for each in ends)
        if start >= end:
            raise InputError(f"`window` must start before it ends, but it is from {items[0]} to {items[1]}")
    return ",".join(kind.encode(each)[0] for kind, each in zip(kinds, ends))


def _is_time(value: Any) -> bool:
    kinds = (numbers.Real, str, datetime.date, datetime.timedelta, np.datetime64, np.timedelta64, pd.Period)
    return isinstance(value, kinds) and not isinstance(value, bool) and not pd.isna(value)


def _instant(date: Any) -> pd.Timestamp:
    return date.start_time if isinstance(date, pd.Period) else pd.Timestamp(date)


def is_model_date(time: Any) -> bool:
    """Whether this is the text of a date that only a calendar of 360 days has."""
    found = re.match(r"(\d{4})-02-(29|30)", time) if isinstance(time, str) else None
    return found is not None and (found[2] == "30" or not calendar.isleap(int(found[1])))


def matching(times: pd.Series, fitted: ColumnType | None, argument: str) -> pd.Series:
    """New times that mean what the fit's do. A date-time with no zone is taken to be in the fit's zone."""
    if fitted is None or fitted.kind == "text":
        return times
    given = ColumnType.of(times)
    if given.kind == "text" and fitted.is_dated and fitted.zone is None and any(map(is_model_date, times)):
        return times
    if given.kind == "text" and (fitted.is_dated or fitted.kind == "duration"):
        times = _parsed(times, fitted, argument)
        given = ColumnType.of(times)
    if given.kind != "text" and _family(given) != _family(fitted):
        raise InputError(f"the fit's times are {_family(fitted)}, but those of `{argument}` are {_family(given)}")
    if given.zone is not None and fitted.zone is None:
        raise InputError(f"the times of `{argument}` have a time zone, but the fit's have none")
    if given.zone is None and fitted.zone is not None:
        return pd.to_datetime(without_arrow(times)).dt.tz_localize(fitted.zone)
    return times


def _parsed(texts: pd.Series, fitted: ColumnType, argument: str) -> pd.Series:
    try:
        if fitted.kind == "duration":
            return pd.to_timedelta(texts)
        if not texts.astype(str).str.match(r"\d{4}-\d\d").all():
            raise ValueError("write dates as year-month-day")
        return pd.Series([pd.Timestamp(each) for each in texts], index=texts.index)
    except (TypeError, ValueError) as problem:
        raise InputError(f"the times of `{argument}` must be {_family(fitted)}, as the fit's are: {problem}") from None


def _family(kind: ColumnType) -> str:
    return "dates" if kind.is_dated else "durations" if kind.kind == "duration" else "numbers"


def points_at(at: Any, schema: Schema) -> list[pd.Series]:
    """The columns of `at`, which holds times, or points with several coordinates."""
    if at is None:
        return []
    axes = schema.axes
    at = at.to_pandas() if hasattr(at, "column_names") else at
    if isinstance(at, pd.DataFrame):
        choices = [names for names in (axes, ["x", "y"], ["time"]) if names and set(names) <= set(at.columns)]
        wanted = choices[0] if choices else []
        if axes and not wanted:
            raise InputError(f"`at` must have the columns {axes}")
        points = at[wanted] if wanted else at
    else:
        items = listed(at.to_numpy() if hasattr(at, "dims") else at)
        one_point = len(axes) > 1 and all(len(listed(each)) == 1 for each in items)
        points = pd.DataFrame([items] if one_point else [listed(each) for each in items])
    if points.empty or points.isna().any(axis=None):
        raise InputError("`at` must hold one or more times or points, none of them missing")
    if axes and points.shape[1] != len(axes):
        raise InputError(f"each point of `at` needs {len(axes)} coordinate(s), for {axes}")
    return [
        matching(points.iloc[:, position], schema.columns.get(axes[position]) if axes else None, "at").rename("at")
        for position in range(points.shape[1])
    ]


def giving_back(points: list[pd.Series], schema: Schema) -> Schema:
    """The schema of results in which the columns of `at` come back exactly."""
    schema = replace(schema, columns=dict(schema.columns))
    if len(points) == 1 and not schema.axes:
        schema.roles = {**schema.roles, "time": [unused_name("time", schema.columns)]}
    for name, values in zip(schema.axes, points):
        fitted = schema.columns.get(name)
        given = ColumnType.of(values).keeping(values, always=bool(fitted and fitted.exact))
        if fitted is not None and fitted.kind == given.kind:
            schema.columns[name] = replace(fitted, exact=given.exact).including(fitted)
        elif any(may_change(given.kind, each) for each in given.exact):
            schema.columns[name] = given
    return schema
