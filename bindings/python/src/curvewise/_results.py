"""The tables that a command wrote."""

from __future__ import annotations

import contextlib
import html
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ._arrow import without_arrow
from ._errors import CurvewiseError
from ._folder import Folder
from ._options import PathLike
from ._reading import read_table
from ._table import Schema

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

_KEYS = (
    "group id id1 id2 label class cluster component term within level other feature order time time1 time2 y x".split()
)
# So is every table of covreg, whose results alone have a `variance`.
_ON_MODEL_SCALE = ("effects", "contrasts", "simple")
_FINDINGS = ("findings", "simple_findings")
_MOST_FINDINGS = 12


class Results:
    """Tables of results. Each is a DataFrame, `results.mean` or `results["mean"]`, that is read on first use.

    `measures` holds any numbers that describe them as a whole, such as a prediction's `error_rate`.
    """

    def __init__(self, folder: Folder, schema: Schema, measures: dict[str, float] | None = None) -> None:
        self._folder = folder
        self._schema = schema
        self._read: dict[str, pd.DataFrame] = {}
        self.measures = measures or {}

    @property
    def folder(self) -> Path:
        """Where the files are. Unless you gave `out`, the folder lasts only as long as this object."""
        return self._folder.path

    @property
    def tables(self) -> list[str]:
        """The names of the tables."""
        return [name.removesuffix(".csv") for name in self._folder.names() if name.endswith(".csv")]

    @property
    def report(self) -> Path | None:
        """The file of the report, if one was written."""
        return self._folder.file("report.html") if "report.html" in self._folder.names() else None

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self.tables:
            raise KeyError(self._lacks(name))
        if name not in self._read:
            self._read[name] = read_table(self._folder.file(name + ".csv"), self._schema)
        return self._read[name]

    def __contains__(self, name: str) -> bool:
        return name in self.tables

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self.tables:
            raise AttributeError(self._lacks(name))
        return self[name]

    def _lacks(self, name: str) -> str:
        return f"there is no table {name!r}; the tables are {', '.join(self.tables)}"

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.tables})

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_read": {}}

    def __repr__(self) -> str:
        measures = [f"{name}: {value:.4g}" for name, value in self.measures.items()]
        return "\n".join([*self._chief_findings(), *measures, "tables: " + ", ".join(self.tables)])

    def _chief_findings(self) -> list[str]:
        """A line for each chief finding, by rank. Among groups, the first of each comes before any second."""
        tables: dict[str, pd.DataFrame] = {}
        # Results can still be printed once their files have gone.
        with contextlib.suppress(CurvewiseError):
            tables = {name: self[name] for name in _FINDINGS if name in self}
        rows = [row for table in tables.values() for row in table.to_dict("records")]
        shown = sorted((row for row in rows if pd.notna(row["chief"])), key=itemgetter("chief"))[:_MOST_FINDINGS]
        by = self._schema.name("by") or "group"
        lines = [
            f"finding in {by} {row['group']}: {row['sentence']}" if "group" in row else f"finding: {row['sentence']}"
            for row in shown
        ]
        if len(rows) > len(shown):
            holders = " and ".join(f"`{name}`" for name, table in tables.items() if len(table))
            lines.append(f"{len(rows) - len(shown)} finding(s) not shown: see {holders}")
        return lines

    def _repr_html_(self) -> str | None:
        """The report, in a frame that keeps its styles and scripts apart from the notebook's."""
        if self.report is None:
            return None
        page = html.escape(self.report.read_text("utf-8"))
        return (
            '<iframe title="Curvewise report" sandbox="allow-scripts allow-downloads"'
            f' style="width:100%;height:720px;border:0" srcdoc="{page}"></iframe>'
        )

    def save(self, folder: PathLike, *, force: bool = False) -> Path:
        """Copies the files to a folder. With `force`, they replace the results there, but any edited one is kept."""
        return self._folder.copy_to(folder, force)

    def plot(self, table: str | None = None, *, panels: int = 12, **select: Any) -> Figure:
        """Draws a table with matplotlib, in at most so many panels.

        Without a name it draws the main table. Further arguments choose rows, as in `plot("curves", id=[1, 2])`.
        """
        from ._plots import draw, main_table

        name = table or main_table(self.tables)
        value, scale = self._schema.name("value") or "value", self._schema.scale
        if scale != "none" and (name in _ON_MODEL_SCALE or "variance" in self.tables):
            value = f"{scale}({value})"
        return draw(name, self._select(name, select), self._schema, self._observed(name), value, panels)

    def to_xarray(self, table: str, **select: Any) -> xarray.Dataset:
        """A table as an xarray Dataset. Further arguments choose rows, as in `to_xarray("effects", term="rcm")`."""
        rows = self._select(table, select)
        predictors = self._schema.predictors_in(list(rows.columns))
        keys = [name for place, name in enumerate(rows.columns) if name in _KEYS or place in predictors]
        if table in _FINDINGS and "from" in rows.columns:
            keys.append("from")
        if "within_term" in rows.columns:
            # It is needed only where two factors have levels of the same name.
            if rows.duplicated(keys).any():
                keys.insert(keys.index("within"), "within_term")
            else:
                rows = rows.drop(columns="within_term")
        keys.sort(key=lambda name: {"y": 1, "x": 2}.get(name, 0))
        rows = rows.assign(**{name: without_arrow(rows[name]) for name in keys})
        rows = rows.astype({name: object for name in keys if isinstance(rows[name].dtype, pd.CategoricalDtype)})
        return rows.infer_objects().set_index(keys).to_xarray()

    def _select(self, name: str, select: dict[str, Any]) -> pd.DataFrame:
        rows = self[name]
        for column, wanted in select.items():
            if column not in rows.columns:
                raise KeyError(f"the table {name!r} has no column {column!r}")
            rows = rows[rows[column].isin(wanted if pd.api.types.is_list_like(wanted) else [wanted])]
            if rows.empty:
                raise KeyError(f"no row of the table {name!r} has {column}={wanted!r}")
        return rows

    def _observed(self, name: str) -> pd.DataFrame | None:
        """The data that belong on a table's plot."""
        return None
