"""Prints curveport/_options.py, the types of the options that the installed wheel declares.

python - < bindings/python/generate_options.py > bindings/python/curveport/_options.py
"""

import json
import textwrap
from typing import Any

from curveport import _native

HEAD = '''"""The options of each call, for type checkers and editors. generate_options.py writes this."""

# fmt: off
from collections.abc import Sequence
from os import PathLike
from typing import Literal, TypedDict

# `from` is a keyword, so it is passed as `from_`.


class Common(TypedDict, total=False):
    jobs: int
    """Threads to use. The result is the same for any number. Default: one for each core."""
    keep_curves: bool
    """Keep the curves in the report, to draw it. Default: only in a notebook."""
    timestamp: int
    """Seconds since 1970, for headers that need a time. Default: SOURCE_DATE_EPOCH."""
'''
FIT = ("continuity", "box", "effort", "simplify", "corner_angle")
FIT_ALONE = '''    arcs: bool
    """Give circular arcs and lines, and no other curves."""
    separate_curves: bool
    """Give the fewest separate Bézier curves, and not the B-spline with the fewest points."""
'''
TYPES = {
    "Switch": "bool",
    "Toggle": "bool",
    "Number": "float",
    "Length": "float | str",
    "File": "str | PathLike[str] | bytes",
    "Text": "str | float | Sequence[str | float]",
}


def field(option: dict[str, Any]) -> str:
    kind = TYPES.get(option["kind"]) or f"Literal{json.dumps(option['words'])}"
    if option["repeats"] and "Sequence" not in kind:
        kind += f" | Sequence[{kind}]"
    name = option["name"] + "_" * (option["name"] == "from")
    help_text = textwrap.fill(
        option["help"].replace('"', "'").replace("\\", "\\\\"),
        90,
        subsequent_indent="    ",
    )
    return f'    {name}: {kind} | None\n    """{help_text}"""\n'


def typed_dict(name: str, options: list[dict[str, Any]]) -> str:
    return f"\n\nclass {name}Options(Common, total=False):\n" + "".join(
        map(field, options)
    )


def main() -> None:
    jobs = json.loads(_native.declared())
    shared = {
        "degree",
        "tolerance",
        *(option["name"] for option in jobs["Convert"]),
    } - {"box"}
    jobs["Method"] = [
        option for option in jobs["Reduce"] if option["name"] not in shared
    ]
    jobs["Fit"] = [option for option in jobs["Convert"] if option["name"] in FIT]
    print(HEAD + "".join(typed_dict(*job) for job in jobs.items()) + FIT_ALONE, end="")


if __name__ == "__main__":
    main()
