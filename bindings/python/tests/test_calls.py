"""Options, messages, and the life of the child process."""

import inspect
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from conftest import CLONE, SHORT, curves

import curvewise
from curvewise import _java, _wording
from curvewise._options import flags

LONG_FIT = """
import numpy, curvewise
values = numpy.random.default_rng(0).normal(size=(5, 6))
curvewise.smooth(values, warmup=20, draws={draws}, chains=1, out="out", checkpoint_every=0, report=False)
"""


def function_of(command):
    first, _, second = command.partition(" ")
    return getattr(curvewise.surfaces, second) if first == "surfaces" else getattr(curvewise, first)


def test_every_option_of_the_command_line_is_an_argument():
    commands = _java.run([]).options
    assert len(commands) >= 13
    for command, options in commands.items():
        parameters = inspect.signature(function_of(command)).parameters
        for option in options:
            name = option.removeprefix("--").removeprefix("no-").replace("-", "_")
            assert name in parameters, f"{command} lacks {option}"
            if isinstance(parameters[name].default, bool):
                assert flags({name: not parameters[name].default}) == [option]
                assert _wording.reword(option) == f"{name}={not parameters[name].default}"


@pytest.mark.parametrize("command", ["smooth", "anova", "covreg"])
def test_every_argument_of_a_model_reaches_java(command, monkeypatch):
    monkeypatch.setattr(_java, "run", lambda words: sys.exit(words))
    parameters = inspect.signature(function_of(command)).parameters
    given = {name: not each.default if isinstance(each.default, bool) else "a" for name, each in parameters.items()}
    given.update({"window": (1, 2)} if "window" in given else {})
    for left_out in (["x", "y"], ["time"]):
        arguments = {name: value for name, value in given.items() if name not in left_out}
        with pytest.raises(SystemExit) as sent:
            function_of(command)(**arguments)
        assert {word.partition("=")[0] for word in sent.value.code[2:]} == {
            word.partition("=")[0] for word in flags(arguments) if word != "--data=a"
        }


def test_the_version_is_that_of_the_project():
    version = curvewise.__version__.replace(".dev0", "-SNAPSHOT")
    assert f"<artifactId>curvewise</artifactId>\n  <version>{version}<" in (CLONE / "pom.xml").read_text("utf-8")


def test_an_unknown_argument_is_a_type_error():
    with pytest.raises(TypeError, match="'drawz'"):
        curvewise.smooth("file.csv", drawz=5)


@pytest.mark.parametrize(
    "message, expected",
    [
        ("raise --draws, or give --keep-outliers.", "raise `draws`, or give keep_outliers=True."),
        ("try --transform log or --transform to", "try transform='log' or `transform` to"),
        ("the fit's id '--a it's --b' needs --mean-kappa 2.5", "the fit's id '--a it's --b' needs mean_kappa=2.5"),
        ("give --calendar 360_day or --calendar none", "give calendar='360_day' or calendar='none'"),
        ("give --id subject --id 'a b'", "give id=['subject', 'a b']"),
        ("Invalid value for option '--grid': 'x'", "Invalid value for `grid`: 'x'"),
        ("use 'curvewise resume /a b'; see groups.csv", "use curvewise.resume('/a b'); see the table `groups`"),
    ],
)
def test_messages_name_arguments(message, expected):
    assert _wording.reword(message) == expected


def test_progress_shows_and_warnings_point_at_the_caller(capsys):
    with pytest.warns(curvewise.CurvewiseWarning, match="raise `draws`") as caught:
        curvewise.smooth(CLONE / "examples" / "theophylline.csv", **{**SHORT, "quiet": False})
    assert {each.filename for each in caught} == {__file__}
    shown = capsys.readouterr().err
    assert "sampling" in shown and "guessed id='subject'" in shown


def test_an_error_names_the_row_and_the_argument():
    frame = curves([1, 2], [1, 2, 3]).assign(value=[1, 2, 3, -4, 5, 6]).set_axis(list("abcdef"))
    with pytest.raises(curvewise.InputError, match="row 'd', column 'value'.*transform='sqrt'"):
        curvewise.smooth(frame, transform="log")


def test_a_missing_java_gets_one_sentence(monkeypatch, tmp_path):
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    with pytest.raises(curvewise.JavaNotFoundError, match="^Curvewise needs Java 17 or later: .*JAVA_HOME.$"):
        curvewise.devices()


def test_devices_says_what_is_usable():
    assert "cpu" in curvewise.devices().lower()


def test_a_java_that_cannot_start_says_why(monkeypatch):
    monkeypatch.setenv("JAVA_OPTS", "-XX:+NoSuchOption")
    with pytest.raises(curvewise.CurvewiseError, match="NoSuchOption"):
        curvewise.devices()


@pytest.mark.parametrize(
    "given, words",
    [
        ("-Da=/o'brien/tmp -Xmx1g", ["-Da=/o'brien/tmp", "-Xmx1g"]),
        ("-Da=/o'brien -Db=/o'brien/d'arcy", ["-Da=/o'brien", "-Db=/o'brien/d'arcy"]),
        ("-Da=o'brien -Db='c -d' '-De=f g' -Dh=i'j k'", ["-Da=o'brien", "-Db=c -d", "-De=f g", "-Dh=ij k"]),
        ("-Da=\"o'brien b\" -Dc=5\" -Dd=\\", ["-Da=o'brien b", '-Dc=5"', "-Dd=\\"]),
    ],
)
def test_java_opts_may_hold_quotations_and_apostrophes(given, words, monkeypatch):
    monkeypatch.setenv("JAVA_OPTS", given)
    assert _java.java_command()[-3 - len(words):-3] == words


def test_it_needs_no_optional_library_and_no_locale(tmp_path):
    script = """
import sys
sys.modules.update(matplotlib=None, sklearn=None, xarray=None, typing_extensions=None)
import curvewise
assert len(curvewise.simulate("smooth", curves=2, points=5, out="\\xe9t\\xe9").data) == 10
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env={**os.environ, "LC_ALL": "C"}, check=True)


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.skipif(sys.platform != "linux", reason="it looks for the child in /proc")
@pytest.mark.parametrize("ending, draws", [("SIGINT", 1000), ("SIGKILL", 200_000)])
def test_java_ends_with_its_caller(ending, draws, tmp_path):
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + LONG_FIT.format(draws=draws)
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, env=environment) as python:
        try:
            wait_until((tmp_path / "out" / ".curvewise-resume" / "progress").exists)
            (java,) = Path(f"/proc/{python.pid}/task/{python.pid}/children").read_text().split()
        finally:
            python.send_signal(getattr(signal, ending))
    wait_until(lambda: not is_running(java))
    assert not (tmp_path / "out" / "summary.json").exists()
    if ending == "SIGINT":
        resumed = curvewise.resume(tmp_path / "out")
        assert resumed.summary["draws"] == draws
        assert resumed.scores["id"].unique().tolist() == list(range(5))


def test_a_call_does_without_start_up_options_that_it_cannot_read(tmp_path, monkeypatch):
    name = Path(_java.java_command()[2]).name
    (tmp_path / "curvewise" / name).mkdir(parents=True)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert "smooth" in _java.run([]).options
