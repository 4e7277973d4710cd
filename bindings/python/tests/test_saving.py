"""Saving over earlier results."""

import hashlib
import warnings

import pytest
from conftest import SHORT, curves

import curvewise


@pytest.fixture(scope="module")
def fit():
    return curvewise.smooth(curves([1, 2, 3], range(5)), **SHORT)


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir()}


def warnings_of_saving(fit, folder):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit.save(folder, force=True)
    return [str(each.message) for each in caught]


def test_only_files_that_are_as_they_were_written_are_removed(fit, tmp_path):
    fit.save(tmp_path)
    with (tmp_path / ".curvewise").open("a") as manifest:
        for name in ("stale.csv", "edited.csv"):
            manifest.write(f"{name}\t{hashlib.md5(b'written').hexdigest()}\n")
    mine = {"mean.csv": b"mine", "kept-1-mean.csv": b"older", "edited.csv": b"changed", "stale.csv": b"written"}
    for name, content in mine.items():
        (tmp_path / name).write_bytes(content)
    assert warnings_of_saving(fit, tmp_path) == ["mean.csv is not as Curvewise wrote it, and is now kept-2-mean.csv"]
    kept = {"kept-2-mean.csv": b"mine", "kept-1-mean.csv": b"older", "edited.csv": b"changed"}
    assert contents(tmp_path) == contents(fit.folder) | kept
    assert warnings_of_saving(fit, tmp_path) == []


def test_an_edited_table_is_still_protected_where_it_is_saved(fit, tmp_path):
    (fit.save(tmp_path / "a") / "mean.csv").write_text("mine")
    curvewise.load(tmp_path / "a").save(tmp_path / "b")
    assert len(warnings_of_saving(fit, tmp_path / "b")) == 1
    assert (tmp_path / "b" / "kept-1-mean.csv").read_text() == "mine"


def test_the_files_of_an_earlier_release_load_and_are_all_kept(fit, tmp_path):
    files = contents(fit.save(tmp_path / "a"))
    del files[".curvewise"]
    names = "".join(name + "\n" for name in sorted(files))
    (tmp_path / "a" / ".curvewise").write_text(names)
    old = curvewise.load(tmp_path / "a")
    assert old.tables == fit.tables
    assert (old.save(tmp_path / "b") / ".curvewise").read_text() == names
    (warning,) = warnings_of_saving(fit, tmp_path / "b")
    assert "kept-1-summary.json and the like" in warning
    assert contents(tmp_path / "b") == contents(fit.folder) | {"kept-1-" + name: each for name, each in files.items()}
