"""The extensions, run by the Inkscape on PATH with a profile of their own."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import ezdxf
import pytest
import sweep_readers as readers
from ezdxf import bbox
from lxml import etree
from sweep_curves import Curves, apart

CURVEPORT = Path(os.environ["CURVEPORT"]).resolve()
FIXTURES = Path(__file__).resolve().parents[2] / "fixtures" / "visual"
PAGE = FIXTURES / "page.svg"
PIXELS_PER_MM = 96 / 25.4


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    """Installs a copy of the program whose path needs escaping."""
    folder = tmp_path_factory.mktemp("profile")
    program = folder / "bin & é" / CURVEPORT.name
    program.parent.mkdir()
    shutil.copy2(CURVEPORT, program)
    environment = {**os.environ, "INKSCAPE_PROFILE_DIR": str(folder)}
    command = [program, "plugin", "install", "inkscape"]
    subprocess.run(command, env=environment, check=True)
    return folder


@pytest.fixture
def inkscape(profile, tmp_path):
    def run(*arguments, choices=None, prefix=()):
        """`choices` stand in for a dialog: Inkscape keeps its values as preferences."""
        root = etree.Element("inkscape", version="1")
        saved = {f"org.curveport.{key}": text for key, text in (choices or {}).items()}
        etree.SubElement(root, "group", {"id": "extensions", **saved})
        (profile / "preferences.xml").write_bytes(etree.tostring(root))
        return subprocess.run(
            [*prefix, "inkscape", *arguments],
            env={**os.environ, "INKSCAPE_PROFILE_DIR": str(profile)},
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=True,
            timeout=300,
        ).stdout

    return run


def effect(inkscape, tmp_path, source, selection, choices=None):
    """Gives the resulting elements by id."""
    actions = "org.curveport.reduce.noprefs;export-filename:out.svg;export-do"
    # Inkscape 1.2 has its effects only where it has a display.
    arguments = source, "--batch-process", f"--actions={selection}{actions}"
    inkscape(*arguments, choices=choices, prefix=["xvfb-run", "--auto-servernum"])
    return {node.get("id"): node for node in etree.parse(tmp_path / "out.svg").iter()}


def commands(path):
    return set(re.findall("[CSQTA]", path.get("d").upper()))


def test_the_files_follow_inkscapes_schema(profile, inkscape):
    data = Path(inkscape("--system-data-directory").strip())
    schema = etree.RelaxNG(file=str(data / "extensions" / "inkscape.extension.rng"))
    files = list((profile / "extensions").glob("*.inx"))
    assert len(files) == 13
    for file in files:
        schema.assertValid(etree.parse(file))


def test_the_effect_changes_only_the_selection(inkscape, tmp_path):
    nodes = effect(inkscape, tmp_path, PAGE, "select-by-id:group;")
    assert commands(nodes["inner"]) - {"T"} == {"Q"}
    assert commands(nodes["outer"]) == {"C"}


def test_the_effect_takes_the_page_and_the_dialogs_choices(inkscape, tmp_path):
    choices = {"reduce.degree": "1", "reduce.tolerance": "0.5", "reduce.box": "tight"}
    nodes = effect(inkscape, tmp_path, PAGE, "", choices)
    assert commands(nodes["inner"]) == commands(nodes["outer"]) == set()
    # The default of 0.01 mm would need some 40 lines.
    assert len(re.findall(r"[\d.]+", nodes["outer"].get("d"))) < 30


def test_the_effect_simplifies_on_request(inkscape, tmp_path):
    steps = "".join(f"L{x} 5" for x in range(1, 10))
    (tmp_path / "in.svg").write_text(
        PAGE.read_text().replace("M50 50C50 30 90 30 90 50", f"M0 5{steps}")
    )
    nodes = effect(inkscape, tmp_path, "in.svg", "", {"reduce.simplify": "on"})
    assert len(re.findall(r"[\d.]+", nodes["outer"].get("d"))) <= 4


def test_a_live_shape_does_not_grow_its_cubics_back(inkscape, tmp_path):
    nodes = effect(inkscape, tmp_path, FIXTURES / "spiral.svg", "")
    assert commands(nodes["spiral"]) - {"T"} == {"Q"}


def test_save_as_dxf_follows_the_target_at_true_size(inkscape, tmp_path):
    arguments = "--export-extension=org.curveport.save_dxf", "-o", "out.dxf"
    inkscape(PAGE, *arguments, choices={"save_dxf.target": "laser"})
    document = ezdxf.readfile(tmp_path / "out.dxf")
    assert document.acad_release == "R12"
    assert [entity.dxftype() for entity in document.modelspace()] == ["POLYLINE"] * 2
    # Each arch rises three quarters of the way to its handles, on a page 60 mm high.
    box = bbox.extents(document.modelspace())
    assert [*box.extmin.vec2, *box.extmax.vec2] == pytest.approx(
        [10, 10, 90, 55], abs=0.02
    )


@pytest.mark.parametrize("extension", ["dxf", "step", "stp", "iges", "igs", "curves"])
def test_what_is_saved_opens_again_at_true_size(inkscape, tmp_path, extension):
    name = f"pièce 1.{extension}"
    inkscape(PAGE, f"--export-extension=org.curveport.save_{extension}", "-o", name)
    read = {"dxf": readers.dxf, "curves": readers.plain}.get(
        extension, readers.opencascade
    )
    # OpenCASCADE's reader is picked by these two endings.
    copy = tmp_path / ("copy.step" if extension in ("step", "stp") else "copy.igs")
    shutil.copy(tmp_path / name, copy)
    arches = Curves()
    for x, y in [(10, 40), (50, 10)]:
        arches.bezier([(x, y, 0), (x, y + 20, 0), (x + 40, y + 20, 0), (x + 40, y, 0)])
    assert apart(arches.powers(), read(copy).powers(), 0.001) == {}
    size = inkscape(name, "--query-width", "--query-height").split()
    # Inkscape's box includes the stroke.
    assert [float(side) / PIXELS_PER_MM for side in size] == pytest.approx(
        [80, 45], abs=1.1
    )


def test_a_space_curve_opens_as_seen_from_the_top(inkscape, tmp_path):
    curve = "BEZIER('', ((0,0,0), (0,40,50), (20,40,-50), (20,0,90)))"
    (tmp_path / "space.curves").write_text(f"CURVES-1; UNIT('mm'); #1 = {curve}; END;")
    size = inkscape("space.curves", "--query-width", "--query-height").split()
    assert [float(side) / PIXELS_PER_MM for side in size] == pytest.approx(
        [20, 30], abs=0.2
    )
