"""Runs one command in a child JVM, by the exchange that bindings/README.md describes."""

import contextlib
import json
import os
import queue
import re
import shlex
import shutil
import subprocess
import sys
import threading
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from ._errors import CurvewiseError, InputError, JavaNotFoundError
from ._progress import Progress
from ._wording import reword

JARS = Path(__file__).resolve().parent / "jars"

_NO_JAVA = "Curvewise needs Java 17 or later: install it, or set JAVA_HOME."
_UNFIT_JAVA = re.compile(
    r"UnsupportedClassVersionError|main class @java|jdk\.incubator\.vector not found|locate a Java Runtime"
)
_BAD_INPUT = 2
# An apostrophe within a word starts a quotation only if that holds a space, and does not run into the next option.
_QUOTING = re.compile(
    r"""\\.|"(?:\\.|[^"\\])*"|(?<!\w)'[^']*'|'(?=[^']*\s)(?:(?!\s-)[^'])*'|(?P<plain>['"\\])""", re.DOTALL
)


@dataclass
class Outcome:
    """What a command said."""

    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    measures: dict[str, float] = field(default_factory=dict)
    options: dict[str, list[str]] = field(default_factory=dict)
    output: str = ""
    other_lines: list[str] = field(default_factory=list)


def java_command() -> list[str]:
    """The command that starts Curvewise from the folder of its jars."""
    home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=os.path.join(home, "bin") if home else None)
    if java is None:
        raise JavaNotFoundError(_NO_JAVA)
    given = os.environ.get("JAVA_OPTS", "")
    collector = [] if re.search(r"-XX:\+Use\w*GC\b", given) else ["-XX:+UseSerialGC"]
    own = _words(given.replace("\\", "\\\\") if os.name == "nt" else given)
    java = os.path.abspath(java)
    options = ["@java.options", *_quick_start(java), *collector, *own, "-Dcurvewise.package=true"]
    return [java, *options, "-jar", "curvewise.jar"]


def _words(options: str) -> list[str]:
    """Splits as a shell does, except that a mark which quotes nothing stands for itself."""
    return shlex.split(_QUOTING.sub(lambda match: "\\" + match[0] if match["plain"] else match[0], options))


def _quick_start(java: str) -> list[str]:
    """The options that suit this machine, which take a few seconds to make once. A call can do without them."""
    with contextlib.suppress(OSError, RuntimeError):
        parts = [Path(java).resolve(), JARS / "curvewise.jar"]
        key = zlib.crc32(ascii([(str(part), part.stat().st_mtime) for part in parts]).encode())
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute()
        file = cache / "curvewise" / f"start-{key:08x}.options"
        if not file.exists():
            subprocess.run(
                [java, "-cp", "curvewise.jar", "org.curvewise.cli.QuickStart", "java.options", str(file)],
                cwd=JARS,
                env=_environment(),
                stdin=subprocess.DEVNULL,
                capture_output=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        if file.is_file() and os.access(file, os.R_OK):
            return [f"@{file}"]
    return []


def run(words: Sequence[str], place: Callable[[int], str] | None = None) -> Outcome:
    """Runs a command and shows its progress. However this function ends, the child has ended first."""
    outcome, progress = Outcome(), Progress()
    child = subprocess.Popen(
        java_command(),
        cwd=JARS,
        env=_environment(),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    assert child.stdin is not None and child.stdout is not None
    try:
        # A Java that fails to start reads nothing, and its output says why.
        with contextlib.suppress(OSError):
            child.stdin.write(json.dumps(list(words)).encode("ascii") + b"\n")
            child.stdin.flush()
        for line in _lines(child.stdout):
            if not line.startswith('{"event"'):
                outcome.other_lines.append(line)
            elif (event := json.loads(line))["event"] == "done":
                child.stdin.close()
            else:
                _handle(event, outcome, progress, place)
        status = child.wait()
    finally:
        child.kill()
        child.wait()
        with contextlib.suppress(OSError):
            child.stdin.close()
        progress.clear()
    if status != 0:
        raise _failure(status, outcome)
    return outcome


def _environment() -> dict[str, str]:
    """In the C locale, Java cannot open a path that is not ASCII."""
    if sys.platform == "linux" and sys.getfilesystemencoding() in ("utf-8", "ascii"):
        return {**os.environ, "LC_ALL": "C.UTF-8"}
    return dict(os.environ)


def _lines(stream: IO[bytes]) -> Iterator[str]:
    """The lines of a pipe. Another thread reads them, since on Windows a blocked read cannot be interrupted."""
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def pass_on() -> None:
        try:
            with stream:
                for each in stream:
                    waiting.put(each)
        finally:
            waiting.put(b"")

    threading.Thread(target=pass_on, daemon=True).start()
    while True:
        with contextlib.suppress(queue.Empty):
            line = waiting.get(timeout=0.2)
            if not line:
                return
            yield line.decode("utf-8", "replace").rstrip()


def _handle(event: dict[str, Any], outcome: Outcome, progress: Progress, place: Callable[[int], str] | None) -> None:
    match event["event"]:
        case "progress":
            progress.update(event["stage"], event["done"], event["total"])
        case "note":
            progress.note(reword(event["text"], place))
        case "warning":
            outcome.warnings.append(reword(event["text"], place))
        case "error":
            outcome.errors.append(reword(event["text"], place))
        case "measure":
            outcome.measures[event["name"].replace(" ", "_")] = float(
                "nan" if event["value"] is None else event["value"]
            )
        case "output":
            outcome.output = event["text"]
        case "command":
            outcome.options[event["name"]] = event["options"]


def _failure(status: int, outcome: Outcome) -> CurvewiseError:
    if outcome.errors:
        return (InputError if status == _BAD_INPUT else CurvewiseError)("\n".join(outcome.errors))
    said = "\n".join(line for line in [*outcome.other_lines, outcome.output] if "incubator modules" not in line)
    if _UNFIT_JAVA.search(said):
        return JavaNotFoundError(_NO_JAVA)
    return CurvewiseError(f"Java ended with the status {status}.\n{said}".strip())
