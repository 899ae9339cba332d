"""The wheel and the npm package, each installed outside the checkout. `run` builds them."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "fixtures"
sys.path.append(str(ROOT / "tests/interop"))


def command(*arguments, cwd=None):
    done = [os.environ["CURVEPORT"], *map(str, arguments)]
    return subprocess.run(done, cwd=cwd, capture_output=True, text=True, check=False)


def flags(job):
    """The long flags of a subcommand, but for those that only a terminal has."""
    found = re.findall(
        r"^ +(?:-\w, )?--([a-z-]+)", command(job, "--help").stdout, re.MULTILINE
    )
    return set(found) - {"help", "quiet", "json", "check"}


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.fixture
def samples(tmp_path):
    """A folder with a file for each name that the manual uses."""
    shutil.copytree(FIXTURES / "fonts", tmp_path, dirs_exist_ok=True)
    for name, source in {
        "art.svg": "art.svg",
        "part.dxf": "library/bracket.dxf",
        "quintic.dxf": "dxf/spline-quintic.dxf",
        "Font.otf": "fonts/Pebble-Light.otf",
        "Family.designspace": "fonts/Pebble.designspace",
    }.items():
        shutil.copy(FIXTURES / source, tmp_path / name)
    return tmp_path
