"""The table that carries data in memory to Java, and that a fit keeps to remember their types."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ._columns import ColumnType

_SIGNATURE = "#curvewise-table-1 "
_ROWS_AT_ONCE = 20_000


@dataclass
class Schema:
    """Which columns had which roles, and their types. It is empty for a fit that was made from a file."""

    roles: dict[str, list[str]] = field(default_factory=dict)
    columns: dict[str, ColumnType] = field(default_factory=dict)
    #: Whether the curves were the rows of an array, whose times a later array may share.
    from_array: bool = False
    #: The transform of the values that the model was fitted to.
    scale: str = "none"
    #: The calendar of the dates, unless it is the ordinary one.
    calendar: str | None = None

    def name(self, role: str) -> str | None:
        """The column of a role, if just one had it."""
        names = self.roles.get(role, [])
        return names[0] if len(names) == 1 else None

    @property
    def axes(self) -> list[str]:
        """The columns of the times, or else those of the coordinates."""
        return self.roles.get("time") or [*self.roles.get("x", []), *self.roles.get("y", [])]

    def predictors_in(self, header: Sequence[str]) -> range:
        """Where a table has several predictors. They follow `id` or precede `id1`, and may share any column's name."""
        names = self.roles.get("time", [])
        of_pairs = list(header[len(names):len(names) + 2]) == ["id1", "id2"]
        start = 0 if of_pairs else [*header, "id"].index("id") + 1
        found = sum(column.startswith(name) for column, name in zip(header[start:], names))
        return range(start, start + found) if found == len(names) > 1 else range(0)

    def type(self, role: str) -> ColumnType | None:
        name = self.name(role)
        return None if name is None else self.columns.get(name)


@dataclass
class Table:
    """Data as Java reads them. The frame's index says where each row came from."""

    frame: pd.DataFrame
    schema: Schema
    #: The rows and columns of each image, if they are known.
    shape: Any = None

    @staticmethod
    def of(frame: pd.DataFrame, roles: dict[str, list[str]], from_array: bool = False) -> "Table":
        types = {name: ColumnType.of(frame[name]) for name in frame.columns}
        schema = Schema({role: names for role, names in roles.items() if names}, types, from_array)
        types.update({name: types[name].keeping(frame[name]) for name in schema.axes})
        return Table(frame, schema)

    def place(self, row: int) -> str:
        """Names a row that Java counts from 1."""
        return f"row {self.frame.index[row - 1:row].tolist()[0]!r}" if 0 < row <= len(self.frame) else "the header"

    def write(self, path: Path) -> None:
        types = self.schema.columns
        saved = {
            "roles": self.schema.roles,
            "columns": {name: each.to_json() for name, each in types.items()},
            "from_array": self.schema.from_array,
        }
        with path.open("w", encoding="utf-8", newline="") as file:
            file.write(_SIGNATURE + json.dumps(saved) + "\n" + ",".join(map(_quoted, types)) + "\n")
            for start in range(0, len(self.frame), _ROWS_AT_ONCE):
                rows = self.frame.iloc[start:start + _ROWS_AT_ONCE]
                cells = [_cells(rows[name], each) for name, each in types.items()]
                file.writelines(",".join(row) + "\n" for row in zip(*cells))


def _cells(values: pd.Series, kind: ColumnType) -> list[str]:
    texts = kind.encode(values)
    return [_quoted(each) for each in texts] if kind.kind == "text" else texts


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def read_schema(path: Path) -> Schema:
    with path.open(encoding="utf-8", newline="") as file:
        saved: dict[str, Any] = json.loads(file.readline().removeprefix(_SIGNATURE))
    types = {name: ColumnType.from_json(each) for name, each in saved.get("columns", {}).items()}
    return Schema(dict(saved.get("roles", {})), types, saved.get("from_array", False))


def read_data(path: Path, schema: Schema) -> pd.DataFrame:
    with path.open(encoding="utf-8", newline="") as file:
        file.readline()
        texts = pd.read_csv(file, dtype=object, na_filter=False)
    return pd.DataFrame({name: schema.columns.get(name, ColumnType()).decode(texts[name]) for name in texts.columns})
