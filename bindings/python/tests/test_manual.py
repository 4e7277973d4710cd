import re

import pytest
from conftest import CLONE


def run_examples(page, folder, monkeypatch):
    monkeypatch.chdir(folder)
    # These fits run to convergence, which repays the optimising compiler.
    monkeypatch.delenv("JAVA_OPTS")
    manual = (CLONE / "docs" / page).read_text("utf-8")
    names = {}
    for block in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(block.replace('"examples/', f'"{CLONE.as_posix()}/examples/'), names)
    return names


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    names = run_examples("python.md", tmp_path, monkeypatch)
    assert names["again"].converged and names["maps"].converged
    assert names["r_squared"] > 0.3 and names["accuracy"] > 0.5 and set(names["clusters"]) == {0, 1, 2}


def test_the_tutorial_gives_the_numbers_that_it_quotes(tmp_path, monkeypatch):
    names = run_examples("tutorial.md", tmp_path, monkeypatch)
    growth, diets = names["growth"], names["diets"]
    assert growth.converged and diets.converged
    assert growth.mean["mean"].iloc[-1] == pytest.approx(208, abs=3)
    last_day = diets.contrasts.query("level == 'diet1' and time == 21")
    assert last_day["mean"].tolist() == pytest.approx([-50, -100, -65], abs=5)
