"""Shows progress and notes on standard error."""

import sys

_BAR = 24


class Progress:
    """A bar that is redrawn in a terminal or a notebook, and a line for each stage in a log."""

    def __init__(self) -> None:
        self._redraws = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._stage = ""
        self._width = 0

    def update(self, stage: str, done: int, total: int) -> None:
        if self._redraws:
            filled = min(_BAR, _BAR * done // max(total, 1))
            line = f"[{'=' * filled:<{_BAR}}] {stage} {done}/{total}"
            self._width = max(self._width, len(line))
            _write("\r" + line.ljust(self._width))
        elif stage != self._stage:
            _write(stage + "\n")
        self._stage = stage

    def note(self, text: str) -> None:
        self.clear()
        _write(text + "\n")

    def clear(self) -> None:
        if self._width:
            _write("\r" + " " * self._width + "\r")
            self._width = 0


def _write(text: str) -> None:
    if sys.stderr is not None:
        print(text, end="", file=sys.stderr, flush=True)
