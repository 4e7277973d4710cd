import re

from conftest import CLONE


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # These fits run to convergence, which repays the optimising compiler.
    monkeypatch.delenv("JAVA_OPTS")
    manual = (CLONE / "docs" / "python.md").read_text("utf-8")
    names = {}
    for block in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(block.replace('"examples/', f'"{CLONE.as_posix()}/examples/'), names)
    assert names["again"].converged and names["maps"].converged
    assert names["accuracy"].mean() > 0.5
