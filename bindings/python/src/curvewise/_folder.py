"""The folder that holds a command's results."""

import hashlib
import itertools
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any

from ._errors import CurvewiseError, InputError, warn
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
        listed = _listed_in(self.path)
        names = [each.name for each in self.path.iterdir()] if listed is None else [_MANIFEST, *listed]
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
        sources = {name: self.file(name) for name in self.names()}
        if target.exists() and target.samefile(self.path):
            return target
        target.mkdir(parents=True, exist_ok=True)
        present, earlier = {each.name for each in target.iterdir()}, _listed_in(target) or {}
        if present and not force:
            raise InputError(f"the folder {target} is not empty; give force=True to replace the results in it")
        if present & {".curvewise-resume", ".curvewise-partial"}:
            raise InputError(f"the folder {target} holds an unfinished fit; give another")
        for name in sorted(present.intersection(sources).difference(earlier, [_MANIFEST])):
            raise InputError(f"{target / name} is not one of Curvewise's results, and would be lost; move it first")
        with tempfile.TemporaryDirectory(dir=target) as staging:
            for name, source in sources.items():
                shutil.copyfile(source, Path(staging, name))
            if _MANIFEST not in sources:
                Path(staging, _MANIFEST).write_bytes("".join(name + "\n" for name in sources).encode())
            names = {_MANIFEST, *sources}
            notes = _make_room(target, earlier, names)
            for name in sorted(names, key=lambda each: (each == "summary.json", each)):
                Path(staging, name).replace(target / name)
        for text in notes:
            warn(text)
        return target

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, ({name: self.file(name).read_bytes() for name in self.names()},)


def _listed_in(folder: Path) -> dict[str, str] | None:
    """The files of the run that wrote a folder, each with the MD5 that it had. Release 0.2.0 left that empty."""
    if not (folder / _MANIFEST).is_file():
        return None
    lines = (folder / _MANIFEST).read_text("utf-8", "replace").splitlines()
    digests = {name: digest for name, _, digest in (line.partition("\t") for line in lines)}
    return {each.name: digests[each.name] for each in folder.iterdir() if each.name in digests}


def _make_room(folder: Path, earlier: dict[str, str], wanted: set[str]) -> list[str]:
    """Removes the earlier results that are as they were written, and returns warnings of any that it renames."""
    notes, unchecked = [], []
    for name in sorted(earlier, key=lambda each: (each != "summary.json", each)):
        if not earlier[name]:
            unchecked.append(_move_aside(folder / name, wanted))
        elif earlier[name] == _digest(folder / name):
            (folder / name).unlink()
        elif name in wanted:
            notes.append(f"{name} is not as Curvewise wrote it, and is now {_move_aside(folder / name, wanted)}")
    if unchecked:
        notes.append(
            "an earlier release wrote the results that were here, and left no way to tell whether they have been"
            f" edited, so they are kept as {unchecked[0]} and the like"
        )
    return notes


def _digest(path: Path) -> str | None:
    if path.is_symlink() or not path.is_file() or not os.access(path, os.R_OK):
        return None
    digest = hashlib.md5(usedforsecurity=False)
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def _move_aside(path: Path, wanted: set[str]) -> str:
    names = (f"kept-{copy}-{path.name}" for copy in itertools.count(1))
    name = next(each for each in names if each not in wanted and not os.path.lexists(path.with_name(each)))
    path.rename(path.with_name(name))
    return name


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
