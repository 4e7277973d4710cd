"""Rewrites the command line's messages so that they name arguments and tables, rather than flags and files."""

import re
from collections.abc import Callable

_SWITCHES = frozenset(
    "check constant derivatives features force hpd keep_outliers log lonlat quiet save_fits stationary".split()
)
_CHOICES = {
    "backend": ("auto", "cpu", "cuda"),
    "calendar": ("standard", "noleap", "360_day", "none"),
    "clock": ("hours", "minutes", "overnight", "none"),
    "date_order": ("dmy", "mdy"),
    "decimal": (".", ","),
    "family": ("gaussian", "count", "binary"),
    "noise": ("independent", "persistent"),
    "path": ("auto", "dense", "vecchia"),
    "preset": ("default", "paper"),
    "transform": ("none", "log", "sqrt"),
}

# The user's text. It may hold apostrophes, so it runs on to each further mark that can only be a closing one.
_QUOTED = r"'.*?'(?!\w)(?:[^']*(?<![ (])'(?!\w))*"
_NAME = r"(?:'[^']*'|[\w.]*\w)"
_PARTS = re.compile(
    r"(?<![^\s(])(?:"
    r"'curvewise (?P<command>resume|devices) ?(?P<words>[^']*)'"
    r"|option '--(?P<option>[a-z-]+)'"
    rf"|(?P<ids>--id {_NAME}(?: --id {_NAME})+)"
    rf"|{_QUOTED}"
    r"|--(?P<flag>[a-z]+(?:-[a-z]+)*)(?: (?P<value>'[^']*'|360_day|\d+(?:\.\d+)?(?!\w)|[a-z]+\b|[.,]))?"
    r"|(?P<table>[a-z_]+)\.csv\b"
    r"|line (?P<line>\d+)"
    r"|a FILE(?: of new data)?)",
    re.DOTALL,
)


def reword(message: str, place: Callable[[int], str] | None = None) -> str:
    """The message in Python's terms. If the data were in memory, `place` says where each of their rows came from."""

    def rewritten(match: re.Match[str]) -> str:
        if match["command"] == "resume":
            return f"curvewise.resume({match['words']!r})"
        if match["command"]:
            return f"curvewise.devices({'check=True' if match['words'] else ''})"
        if match["option"]:
            return f"`{match['option'].replace('-', '_')}`"
        if match["ids"]:
            return "id=" + repr([name.strip("'") for name in re.findall(f"--id ({_NAME})", match["ids"])])
        if match["flag"]:
            return _argument(match["flag"].replace("-", "_"), match["value"] or "")
        if match["table"]:
            return f"the table `{match['table']}`"
        if match["line"] and place is not None:
            return place(int(match["line"]))
        return "`data`" if match[0].startswith("a FILE") else match[0]

    return _PARTS.sub(rewritten, message)


def _argument(name: str, following: str) -> str:
    rest = " " + following if following else ""
    if name.startswith("no_"):
        return f"{name[3:]}=False{rest}"
    if name in _SWITCHES:
        return f"{name}=True{rest}"
    if following in _CHOICES.get(name, ()):
        return f"{name}={following!r}"
    if following.startswith("'") or following[:1].isdigit():
        return f"{name}={following}"
    return f"`{name}`{rest}"
