"""The folder that holds a command's results."""

import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any

from ._errors import CurvewiseError, InputError
from ._options import PathLike

_MANIFEST = ".curvewise"


class Folder:
    """The user's folder, or a temporary one that goes with this object. A pickle holds the files themselves."""

    def __init__(self, path: "PathLike | None" = None) -> None:
        if path is None:
            path = tempfile.mkdtemp(prefix="curvewise-")
            weakref.finalize(self, _remove, path, os.getpid())
        self.path = Path(path).expanduser().absolute()
        self._stamps: dict[str, tuple[int, int]] = {}

    def settle(self) -> "Folder":
        """Notes which results are there, so that those of a later run are never taken for them."""
        names = _listed_in(self.path) or [each.name for each in self.path.iterdir()]
        self._stamps = {name: _stamp(self.path / name) for name in names if (self.path / name).is_file()}
        return self

    def names(self) -> list[str]:
        return sorted(self._stamps)

    def file(self, name: str) -> Path:
        path = self.path / name
        if not path.is_file() or _stamp(path) != self._stamps[name]:
            raise CurvewiseError(f"{path} has been replaced or removed since these results were opened")
        return path

    def copy_to(self, path: PathLike, force: bool) -> Path:
        target = Path(path).expanduser().absolute()
        sources = [self.file(name) for name in self.names()]
        if target.exists() and target.samefile(self.path):
            return target
        target.mkdir(parents=True, exist_ok=True)
        present, earlier = {each.name for each in target.iterdir()}, _listed_in(target)
        if present and not force:
            raise InputError(f"the folder {target} is not empty; give force=True to replace the results in it")
        if present & {".curvewise-resume", ".curvewise-partial"}:
            raise InputError(f"the folder {target} holds an unfinished fit; give another")
        for name in sorted(present.intersection(self.names()).difference(earlier)):
            raise InputError(f"{target / name} is not one of Curvewise's results, and would be lost; move it first")
        with tempfile.TemporaryDirectory(dir=target) as staging:
            for source in sources:
                shutil.copyfile(source, Path(staging, source.name))
            for name in earlier:
                (target / name).unlink(missing_ok=True)
            for name in sorted(self.names(), key=lambda each: each == "summary.json"):
                Path(staging, name).replace(target / name)
        return target

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, ({name: self.file(name).read_bytes() for name in self.names()},)


def _listed_in(folder: Path) -> list[str]:
    """The files of the run that wrote a folder."""
    if not (folder / _MANIFEST).is_file():
        return []
    lines = (folder / _MANIFEST).read_text("utf-8").splitlines()
    return [_MANIFEST, *(each.name for each in folder.iterdir() if each.name in lines)]


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size


def _remove(path: PathLike, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)


def _unpack(files: dict[str, bytes]) -> Folder:
    folder = Folder()
    for name, content in files.items():
        (folder.path / name).write_bytes(content)
    return folder.settle()
