"""A fitted model, and what can be done with it."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _frames as frames
from . import _java, _layouts
from ._calls import Call
from ._columns import ColumnType
from ._contrasts import Contrast, Control, contrasts, controls
from ._errors import InputError, warn
from ._folder import Folder
from ._options import Column, Data, PathLike, RunOptions, Window, listed, takes
from ._results import Results
from ._table import Schema, Table, read_data, read_schema
from ._times import giving_back, matching, points_at, window_ends
from ._wording import reword

if TYPE_CHECKING:
    from typing_extensions import Unpack

_INPUT = "input.table"
_MOST_PARAMETERS = 24


class Fit(Results):
    """A fitted model. Its tables are members, such as `fit.mean`, and a notebook shows it as its report.

    `summary` is the content of summary.json.
    """

    def __init__(self, folder: Folder, schema: Schema) -> None:
        self.summary: dict[str, Any] = json.loads(folder.file("summary.json").read_text("utf-8"))
        self.summary["warnings"] = [reword(text) for text in self.summary["warnings"]]
        general = ("format", "seed", "seconds", "max_rhat", "min_ess", "chains", "warmup", "draws", "divergences")
        measures = {
            name: value for name, value in self.summary.items() if type(value) in (int, float) and name not in general
        }
        settings = self.summary["settings"]
        scale = "log" if settings.get("log") else settings.get("transform", "none")
        scale = {"binary": "probit", "count": "boxcox"}.get(settings.get("family"), scale)
        super().__init__(folder, replace(schema, scale=scale, calendar=settings.get("calendar")), measures)

    @property
    def converged(self) -> bool:
        return bool(self.summary["converged"])

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])

    @property
    def parameters(self) -> pd.DataFrame:
        """The scalar parameters, with their intervals and diagnostics."""
        if "parameters" in self.tables:
            return self["parameters"]
        columns = ["mean", "sd", "lower", "upper", "rhat", "ess"]
        table = pd.DataFrame.from_dict(self.summary["parameters"], orient="index", columns=columns, dtype=float)
        return table.rename_axis("parameter").reset_index()

    @property
    def data(self) -> pd.DataFrame | None:
        """The data as they were fitted, unless they came from a file."""
        return read_data(self._folder.file(_INPUT), self._schema) if _INPUT in self._folder.names() else None

    def __repr__(self) -> str:
        summary = self.summary
        counts = ", ".join(f"{count} {name}" for name, count in summary["data"].items())
        verdict = "converged" if self.converged else "NOT converged"
        if summary.get("chains") and summary["max_rhat"] is not None and summary["min_ess"] is not None:
            rhat, ess = math.ceil(1000 * summary["max_rhat"]) / 1000, math.floor(summary["min_ess"])
            verdict += (
                f" after {summary['draws']} draws in each of {summary['chains']} chains:"
                f" R-hat at most {rhat:.3f}, ESS at least {ess}"
            )
        lines = [f"{summary['method']}: {counts}", verdict, *self._chief_findings()]
        if 0 < len(summary["parameters"]) <= _MOST_PARAMETERS:
            lines.append(self.parameters.to_string(index=False, float_format="{:.4g}".format))
        lines.extend("warning: " + text for text in self.warnings)
        return "\n".join([*lines, "tables: " + ", ".join(self.tables)])

    @takes(RunOptions)
    def predict(
        self,
        data: Data = None,
        *,
        at: Any = None,
        group: Any = None,
        derivatives: bool = False,
        features: bool = False,
        window: Window | None = None,
        control: Control | None = None,
        contrast: Contrast | Sequence[Contrast] | None = None,
        series: Any = None,
        hpd: bool = False,
        id: Column = None,
        time: Column = None,
        value: Column = None,
        x: Column = None,
        y: Column = None,
        label: Column = None,
        shape: Sequence[int] | None = None,
        **options: Unpack[RunOptions],
    ) -> Results:
        """Uses the fit on new data, at new times, or for new questions. The fit does not change.

        Args:
            data: New curves for a fit of `smooth`, or new surfaces. Their columns have the names that the fit's had,
                unless `id`, `time`, `value`, `x`, `y` or `label` gives others.
            at: Times, in the type of the fit's own. Points with several coordinates are tuples, or rows of a DataFrame.
            group: Which group's fit to use, if the fit was made with `by` and `save_fits`.
            derivatives: For `smooth`, adds the tables of derivatives.
            features, window: For `smooth` and `anova`, as in those functions.
            control, contrast: For `anova`, as in that function. Nothing is sampled again.
            series, hpd: For `covreg`, the series to include, and whether intervals are the shortest ones.
            shape: The rows and columns of images that are flattened, if they are not the fit's.
        """
        saved = self._saved_fit(group)
        arguments: dict[str, Any] = dict(options)
        arguments.update(derivatives=derivatives, features=features, hpd=hpd, shape=shape)
        arguments.update(
            window=window_ends(window, self._schema.type("time")),
            control=controls(control, self._schema),
            contrast=contrasts(contrast, self._schema),
        )
        points = points_at(at, self._schema)
        arguments["at"] = [":".join(point) for point in zip(*(ColumnType.of(each).encode(each) for each in points))]
        chosen = pd.Series(listed(series), dtype=object)
        arguments["series"] = ColumnType.of(chosen).encode(chosen)
        method = self.summary["method"]
        if data is not None and method in ("anova", "covreg"):
            raise InputError(f"a fit of {method} takes no new data; give times or points with `at`")

        def layout(new: Data, named: dict[str, Column]) -> Table:
            named = self._with_own_names(new, named)
            return self._new_curves(new, named) if method == "smooth" else _layouts.surfaces(new, named, shape)

        named = {"id": id, "time": time, "value": value, "x": x, "y": y, "label": label}
        call = Call.of(data, layout, named, arguments)
        schema = giving_back(points, self._schema if data is None else _joined(self._schema, call.schema))
        folder, measures = call.run(["predict", str(saved)])
        return Results(folder, schema, measures)

    def _saved_fit(self, group: Any) -> Path:
        if "groups" not in self.tables:
            if group is not None:
                raise InputError("`group` is for a fit that was made with `by`")
            return self._folder.file("fit.cw")
        groups = self["groups"]
        if "fit" not in groups.columns:
            raise InputError("to predict from a fit that is made with `by`, make it with save_fits=True")
        rows = groups[groups["group"].isin([group])]
        if rows.empty:
            raise InputError(f"choose one of the groups with `group`. They start with {groups['group'].tolist()[:12]}")
        if not rows["fit"].iloc[0]:
            raise InputError(f"the group {group!r} has no fit: {rows['message'].iloc[0]}")
        return self._folder.file(rows["fit"].iloc[0])

    def _with_own_names(self, data: Data, named: dict[str, Column]) -> dict[str, Column]:
        """The names that were given, and for other roles those of the fit's columns that the new data have."""
        if frames.is_xarray(data):
            present = {*data.dims, *data.coords, *getattr(data, "data_vars", [])}
        elif (frame := frames.as_frame(data)) is not None:
            present = {str(name) for name in [*frame.columns, *frame.index.names]}
        else:
            return named
        roles = self._schema.roles
        own = {role: self._schema.name(role) or names for role, names in roles.items() if set(names) <= present}
        return {role: own.get(role) if given is None else given for role, given in named.items()}

    def _new_curves(self, data: Data, named: dict[str, Column]) -> Table:
        if any(named[role] is not None for role in ("x", "y", "label")):
            raise InputError("`x`, `y` and `label` are for fits of surfaces")
        named = {role: given for role, given in named.items() if role in ("id", "time", "value")}
        if named["time"] is None and not frames.is_xarray(data) and frames.as_frame(data) is None:
            fitted = self.data if self._schema.from_array else None
            if fitted is None:
                raise InputError("give the times of the array's columns with `time`")
            keys = fitted[[name for name in ("id", "by") if name in fitted.columns]]
            named["time"] = fitted["time"][(keys == keys.iloc[0]).all(axis=1)]
        table = _layouts.curves(data, named)
        time = table.schema.roles["time"][0]
        times = matching(table.frame[time], self._schema.type("time"), "data")
        return Table.of(table.frame.assign(**{time: times.array}), table.schema.roles)

    def _observed(self, name: str) -> pd.DataFrame | None:
        roles = self._schema.roles
        on_own_scale = name == "curves" or (name == "mean" and self.summary["method"] == "covreg")
        data = self.data if on_own_scale and not self.summary["settings"].get("log") else None
        if data is None or any(self._schema.name(role) is None for role in ("time", "value")) or "id" not in roles:
            return None
        if self._schema.columns[roles["time"][0]].kind == "text":
            return None
        observed = pd.DataFrame({role: data[roles[role][0]] for role in ("id", "time", "value", "by") if role in roles})
        if self._schema.columns[roles["value"][0]].kind == "text":
            # A cell such as "<0.15" is drawn at its limit.
            cells = observed["value"].astype(str).str.replace(frames.LIMIT_SIGN, "", regex=True)
            observed["value"] = pd.to_numeric(cells, errors="coerce")
        if len(roles["id"]) > 1:
            parts = [self._schema.columns[part].encode(data[part]) for part in roles["id"]]
            observed["id"] = [":".join(cells) for cells in zip(*parts)]
        return observed.rename(columns={"by": "group"})


def _joined(fitted: Schema, new: Schema) -> Schema:
    """A prediction has the new data's types, except that classes have the fit's, or are text if the two differ."""
    joined = Schema(calendar=fitted.calendar)
    for role in ("id", "time", "value", "x", "y", "label"):
        source = new if role == "id" or (role != "label" and role in new.roles) else fitted
        name, kind = source.name(role), source.type(role)
        if role == "label" and kind is not None and (new.type(role) or kind).kind != kind.kind:
            kind = None
        if name is not None and kind is not None:
            name = frames.unused_name(name, joined.columns)
            joined.roles[role] = [name]
            joined.columns[name] = kind if source is fitted else kind.including(fitted.type(role))
    return joined


def load(folder: PathLike) -> Fit:
    """Opens a fit that was saved from Python or R, or that the command line wrote."""
    path = Path(folder).expanduser()
    if not (path / "summary.json").is_file():
        advice = "; finish it with curvewise.resume" if (path / ".curvewise-resume").is_dir() else ""
        raise InputError(f"there is no finished fit in the folder {path}{advice}")
    opened = Folder(path).settle()
    return Fit(opened, read_schema(opened.file(_INPUT)) if _INPUT in opened.names() else Schema())


def resume(folder: PathLike) -> Fit:
    """Goes on with a fit that was given `out` and was stopped. The results are those of an unbroken run."""
    for text in _java.run(["resume", str(Folder(folder).path)]).warnings:
        warn(text)
    return load(folder)


def fitted(command: str, call: Call) -> Fit:
    """Runs a command that fits."""
    if call.source is None:
        raise InputError("`data` is None")
    folder, _ = call.run(command.split())
    return Fit(folder, call.schema)
