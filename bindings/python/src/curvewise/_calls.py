"""Runs a command on data and arguments."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _frames as frames
from . import _java
from ._errors import InputError, warn
from ._folder import Folder
from ._options import Column, Data, flags, listed
from ._table import Schema, Table

Layout = Callable[[Data, dict[str, Column]], Table]

_FOR_FILES = ("encoding", "delimiter", "sheet", "read")


@dataclass
class Call:
    """A command's data, which are a table, a file or nothing, and its arguments."""

    source: Table | Path | None
    arguments: dict[str, Any]

    @staticmethod
    def of(data: Data, layout: Layout, named: dict[str, Column], options: Mapping[str, Any]) -> "Call":
        """A call in which `named` says which columns have which roles."""
        arguments = dict(options)
        if "by" in arguments:
            named = {**named, "by": arguments.pop("by")}
        if data is None or frames.is_file(data):
            return Call(None if data is None else Path(data).expanduser().absolute(), {**arguments, **named})
        for name in _FOR_FILES:
            if arguments.get(name) is not None:
                raise InputError(f"`{name}` says how to read a file, but the data are in memory")
        table = layout(_without(data, listed(arguments.pop("drop", None))), named)
        return Call(table, {**arguments, **table.schema.roles, "shape": table.shape})

    @property
    def schema(self) -> Schema:
        return self.source.schema if isinstance(self.source, Table) else Schema()

    def run(self, command: Sequence[str]) -> tuple[Folder, dict[str, float]]:
        """Runs the command, and returns the folder of its results and its measures."""
        folder = Folder(self.arguments.get("out"))
        words = flags({**self.arguments, "out": str(folder.path)})
        if isinstance(self.source, Table):
            with tempfile.TemporaryDirectory(prefix="curvewise-") as scratch:
                file = Path(scratch, "data").absolute()
                self.source.write(file)
                outcome = _java.run([*command, str(file), *words], self.source.place)
        else:
            outcome = _java.run([*command, *map(str, listed(self.source)), *words])
        for text in outcome.warnings:
            warn(text)
        return folder.settle(), outcome.measures


def _without(data: Data, names: list[Any]) -> Data:
    if not names:
        return data
    frame = None if frames.is_xarray(data) else frames.as_frame(data)
    if frame is None:
        raise InputError("`drop` is for the columns of a DataFrame or a file")
    for name in names:
        if name not in frame.columns:
            raise InputError(f"`drop` names {name!r}, but there is no such column. {frames.list_columns(frame)}")
    return frame.drop(columns=names)
