"""Runs the recipes of docs/builds.md as they stand there."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import ezdxf
import pytest
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ttLib import TTFont
from test_fonts import area, assert_near, curveport, fontmake, samples
from ufoLib2 import Font

ROOT = Path(__file__).resolve().parents[2]
WAVE = ROOT / "fixtures/command/wave.svg"
QUINTIC = ROOT / "fixtures/command/quintic.curves"


def recipe(heading, language):
    page = (ROOT / "docs/builds.md").read_text(encoding="utf-8")
    section = page.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.search(rf"```{language}\n(.*?)```", section, re.DOTALL).group(1)


def place(source, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, path)


@pytest.fixture
def shell(tmp_path):
    """Runs a script in the scratch folder, with curveport and fontmake on the path."""
    tools = [
        Path(os.environ["CURVEPORT"]).resolve().parent,
        Path(sys.executable).parent,
    ]
    path = os.pathsep.join([*map(str, tools), os.environ["PATH"]])

    def run(script, status=0):
        done = subprocess.run(
            ["sh", "-ec", script],
            cwd=tmp_path,
            env={**os.environ, "PATH": path},
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == status, done.stderr
        return done.stdout

    return run


def test_batches(shell, tmp_path):
    place(WAVE, tmp_path / "icons/sea/wave.svg")
    shell(recipe("Batches", "sh"))
    assert re.search(
        r' d="[^"CcSs]*[Qq]', (tmp_path / "build/icons/sea/wave.svg").read_text()
    )
    assert ezdxf.readfile(tmp_path / "build/cut/sea/wave.dxf").dxfversion == "AC1009"


def test_make_builds_once(shell, tmp_path):
    place(WAVE, tmp_path / "art/wave.svg")
    (tmp_path / "Makefile").write_text(recipe("Make", "make"))
    shell("make")
    assert len(ezdxf.readfile(tmp_path / "build/wave.dxf").modelspace()) == 1
    os.utime(tmp_path / "build/wave.dxf", (0, 0))
    assert "curveport convert" in shell("make")
    shell("make --question")


def test_cargo_build_script(shell, tmp_path):
    place(WAVE, tmp_path / "art/logo.svg")
    place(ROOT / "Cargo.lock", tmp_path / "Cargo.lock")
    package = '[package]\nname = "app"\nversion = "0.1.0"\nedition = "2024"\n'
    patch = f"[patch.crates-io]\ncurveport = {{ path = '{ROOT}' }}\n"
    (tmp_path / "Cargo.toml").write_text(package + recipe("Cargo", "toml") + patch)
    (tmp_path / "build.rs").write_text(recipe("Cargo", "rust"))
    (tmp_path / "src").mkdir()
    logo = 'include_str!(concat!(env!("OUT_DIR"), "/logo.svg"))'
    (tmp_path / "src/main.rs").write_text(f'fn main() {{ print!("{{}}", {logo}); }}')
    built = shell(f"cargo run --quiet --target-dir '{ROOT}/target/recipe'")
    assert built == shell("curveport convert art/logo.svg -o - --degree 2")


def test_fontmake_keeps_the_points(shell, tmp_path):
    (tmp_path / "sources").mkdir()
    space = DesignSpaceDocument()
    space.addAxisDescriptor(
        name="weight", tag="wght", minimum=400, default=400, maximum=800
    )
    for weight in (400, 800):
        font = Font()
        font.info.unitsPerEm, font.info.familyName, font.info.styleName = (
            1000,
            "Arch",
            "Regular",
        )
        pen = font.newGlyph("arch").getPen()
        pen.moveTo((400, 0))
        pen.curveTo((400, weight), (0, weight), (0, 0))
        pen.closePath()
        font.save(tmp_path / f"sources/{weight}.ufo")
        space.addSourceDescriptor(filename=f"{weight}.ufo", location={"weight": weight})
    space.write(tmp_path / "sources/Family.designspace")

    shell(recipe("fontmake", "sh"))
    built = TTFont(tmp_path / "build/Family.ttf")
    (contour,) = Font.open(tmp_path / "build/quadratic/400.ufo")["arch"]
    assert sorted(built["glyf"]["arch"].coordinates) == sorted(
        (p.x, p.y) for p in contour
    )
    assert built["gvar"].variations["arch"]


GLYPHS_APP = {"namespace": "glyphsLib.filters", "pre": True}
ERASE = {"name": "eraseOpenCorners", **GLYPHS_APP}
CORNERS = {"name": "cornerComponents", **GLYPHS_APP}


def draw(font, name, *segments, closed=True):
    pen = font.newGlyph(name).getPen()
    pen.moveTo(segments[0][0])
    for points in segments[1:]:
        (pen.lineTo if len(points) == 1 else pen.curveTo)(*points)
    pen.closePath() if closed else pen.endPath()


def family(folder, filters, serif=((-80, 30),)):
    """Two masters with open corners, a corner component and an included feature file."""
    space = DesignSpaceDocument()
    space.addAxisDescriptor(
        name="weight", tag="wght", minimum=100, default=100, maximum=250
    )
    (folder / "masters").mkdir(parents=True)
    (folder / "kern.fea").write_text("feature kern { include(pair.fea); } kern;")
    (folder / "masters/pair.fea").write_text("pos L I -40; # include(gone.fea)")
    for w in (100, 250):
        font = Font()
        font.info.unitsPerEm, font.info.familyName, font.info.styleName = 1000, "A", "B"
        font.lib["com.github.googlei18n.ufo2ft.filters"] = filters
        font.lib["public.skipExportGlyphs"] = ["_corner.serif"]
        font.features.text = "include (../kern.fea);"
        base = [(0, 700)], [(0, 0)], [(600, 0)], [(600, w)]
        # A bevel, which looks like an open corner only when it is reversed.
        draw(font, "L", *base, [(w + 10, w)], [(w, w + 10)], [(w, 700)])
        arm = [(500, w + 90), (w + 90, w + 60), (w - 40, w)]
        stem = [(w + 40, w + 100), (w + 40, 600), (w, 700)]
        draw(font, "k", *base, arm, [(w, w - 40)], stem)
        # Here the open corner's line closes the contour.
        draw(font, "r", [(w, w - 40)], [(w, 700)], *base, arm)
        draw(font, "D", [(0, 0)], [(w + 300, 0), (w + 300, 700), (0, 700)])
        draw(font, "I", [(0, 700)], [(0, 0)], [(w, 0)], [(w, 700)])
        draw(
            font,
            "_corner.serif",
            [(0, 100)],
            serif,
            [(-80, 0)],
            [(20, 0)],
            closed=False,
        )
        hint = {"type": "Corner", "name": "_corner.serif", "origin": [0, 0]}
        font["I"].lib["com.schriftgestaltung.hints"] = [hint]
        font.newGlyph("mirror").getPen().addComponent("k", (-1, 0, 0, 1, 600, 0))
        font.save(folder / f"masters/{w}.ufo")
        space.addSourceDescriptor(filename=f"masters/{w}.ufo", location={"weight": w})
    space.write(folder / "A.designspace")
    return folder / "A.designspace"


def assert_builds_alike(source, tmp_path, *flags):
    curveport(
        "convert", source, "-o", tmp_path / "out/quadratic", "--degree", 2, *flags
    )
    fonts = []
    for index, space in enumerate([source, tmp_path / "out/quadratic/A.designspace"]):
        output = tmp_path / f"{index}.ttf"
        fontmake(
            "-m", space, "-o", "variable", "--no-optimize-gvar", "--output-path", output
        )
        fonts.append(TTFont(output))
    assert fonts[0].reader["GPOS"] == fonts[1].reader["GPOS"]
    for weight in (100, 250):
        theirs, ours = (font.getGlyphSet(location={"wght": weight}) for font in fonts)
        for name in ("L", "k", "r", "I", "mirror"):
            # cu2qu strays by one unit before it rounds, and curveport by one in all.
            assert_near(samples(theirs, name), samples(ours, name), 2.71)
            assert area(ours, name) == pytest.approx(area(theirs, name), rel=0.01)
    return fonts


INDIFFERENT = (
    "decomposeTransformedComponents flattenComponents propagateAnchors sortContours"
)


@pytest.mark.parametrize(
    "filters",
    [
        [CORNERS, ERASE],
        [{**ERASE, "exclude": ["r"]}],
        [{"name": name, "pre": True} for name in INDIFFERENT.split()] + [ERASE],
        [
            {"name": "reverseContourDirection", "pre": True},
            {"name": "transformations", "pre": True, "kwargs": {"OffsetX": 7}},
            {"name": "transformations", "kwargs": {"ScaleY": 50}},
        ],
    ],
)
def test_filters_do_to_the_result_what_they_do_to_the_source(tmp_path, filters):
    theirs, ours = assert_builds_alike(family(tmp_path / "in", filters), tmp_path)
    assert len(ours["glyf"]["k"].flags) < len(theirs["glyf"]["k"].flags)


@pytest.mark.parametrize(
    "filters",
    [
        [CORNERS],
        [{"name": "transformations", "pre": True, "kwargs": {"Slant": 12}}],
        [{"name": "reverseContourDirection", "pre": True}, ERASE],
        [{"name": "removeOverlaps", "pre": True, "include": ["D"]}],
    ],
)
def test_what_needs_cubics_is_refused_or_left_to_the_build(tmp_path, filters):
    source = family(tmp_path / "in", filters, serif=((0, 50), (-30, 30), (-80, 30)))
    said = curveport("convert", source, "-o", tmp_path / "no", "--degree", 2, status=3)
    assert filters[-1]["name"] in said
    assert "curveport.fonts.QuadraticFilter" in said
    assert_builds_alike(source, tmp_path, "--skip-invalid")


def test_contours_are_clockwise_after_pathops(tmp_path):
    source = family(tmp_path / "in", []).parent / "masters/100.ufo"
    curveport("convert", source, "-o", fitted := tmp_path / "A.ufo", "--degree", 2)
    flags = ["--overlaps-backend", "pathops", "--output-path", tmp_path / "A.ttf"]
    fontmake("-u", fitted, "-o", "ttf", *flags)
    assert area(TTFont(tmp_path / "A.ttf").getGlyphSet(), "k") < 0


def test_pre_commit_entry(shell, tmp_path):
    hook = recipe("pre-commit and CI", "yaml")
    entry, files = (
        re.search(rf"{key}: (.*)", hook).group(1) for key in ("entry", "files")
    )
    assert re.search(files, "parts/A.DXF") and not re.search(files, "a.svg")
    place(QUINTIC, tmp_path / "bow.curves")
    shell("curveport convert bow.curves -o bad.dxf")
    shell("curveport convert bow.curves -o good.dxf --target librecad")
    assert shell(f"{entry} good.dxf") == ""
    assert "bad.dxf" in shell(f"{entry} good.dxf bad.dxf", status=3)


def test_completions_and_pages(shell):
    shell(recipe("Completions and manual pages", "sh"))
    assert "_curveport" in shell("bash -c '. ./curveport.bash; complete -p curveport'")
    assert ".TH curveport 1" in shell("cat man1/curveport.1")
