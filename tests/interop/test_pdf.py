"""PDF against PDFium, with files from Inkscape, Chromium, LibreOffice and LibreCAD."""

import ctypes
import json
import os
import shutil
import subprocess
from pathlib import Path

import ezdxf
import numpy as np
import pypdfium2
import pytest
from ezdxf import bbox
from fontTools.pens.boundsPen import BoundsPen
from fontTools.ttLib import TTFont
from pypdfium2 import raw
from scipy.ndimage import binary_erosion

FIXTURES = Path(__file__).parents[2] / "fixtures"
POINT = 25.4 / 72

SIGN = """<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="100mm" viewBox="0 0 200 100">
<clipPath id="c"><circle cx="160" cy="50" r="25"/></clipPath>
<rect x="5" y="5" width="190" height="90" rx="8" fill="none" stroke="#f0f" stroke-width=".25"/>
<text x="12" y="45" font-family="serif" font-size="30" fill="#036">Bäckerei</text>
<text x="20" y="55" font-family="sans-serif" font-size="16" transform="rotate(9)">Żółw 12</text>
<rect x="120" y="10" width="50" height="60" fill="orange" clip-path="url(#c)"/>
<path d="M20 75L40 65L60 75" fill="none" stroke="red" stroke-width="9"/>
<path d="M12 85H120" stroke="green" stroke-width="2" stroke-dasharray="9 5"/>
</svg>"""


def convert(source, output, *flags):
    command = [os.environ["CURVEPORT"], "convert", source, "-o", output, *flags]
    done = subprocess.run([*command, "--report", "-"], check=True, capture_output=True)
    return json.loads(done.stdout)


def page_of(path):
    return pypdfium2.PdfDocument(Path(path).read_bytes())[0]


def picture(path):
    page = page_of(path)
    return np.array(page.render(scale=2).to_pil().convert("RGB"), int)


def box_in_dxf(source, folder, *flags):
    convert(source, folder / "box.dxf", *flags)
    document = ezdxf.readfile(folder / "box.dxf")
    assert document.units == ezdxf.units.MM
    return bbox.extents(document.modelspace())


def print_page(folder, body):
    style = "@page{size:200mm 100mm;margin:0}body{margin:0}svg{display:block}"
    html = f"<meta charset=utf-8><style>{style}</style>{body}"
    (folder / "page.html").write_text(html, encoding="utf-8")
    flags = ["--headless", "--no-sandbox", "--no-pdf-header-footer"]
    flags += ["--disable-background-networking", f"--user-data-dir={folder}/profile"]
    command = ["chromium", *flags, "--print-to-pdf=made.pdf", "page.html"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder / "made.pdf"


def made_by(program, folder):
    """Each has a frame of 190 by 90 mm around all else."""
    if program == "chromium":
        return print_page(folder, SIGN)
    if program == "inkscape":
        (folder / "sign.svg").write_text(SIGN, encoding="utf-8")
        command = ["inkscape", "sign.svg", "-o", "made.pdf"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return folder / "made.pdf"
    return FIXTURES / "pdf" / f"{program}.pdf"


@pytest.mark.parametrize("program", ["inkscape", "chromium", "libreoffice", "librecad"])
def test_a_page_keeps_its_size_and_its_look(program, tmp_path):
    source = made_by(program, tmp_path)
    # LibreCAD's own numbers are up to 0.06 mm off.
    size = box_in_dxf(source, tmp_path).size
    assert (size.x, size.y) == pytest.approx((190, 90), abs=0.07)
    for flags in ([], ["--weld", "--dashes", "cut"]):
        convert(source, tmp_path / "out.pdf", *flags)
        differs = abs(picture(source) - picture(tmp_path / "out.pdf")).max(-1) > 96
        # Text is hinted and outlines are not, so edges differ by a pixel.
        assert binary_erosion(differs, np.ones((2, 2))).mean() < 1e-3


@pytest.mark.parametrize("extension", ["otf", "ttf"])
def test_a_glyph_has_its_font_s_outline(extension, tmp_path):
    shutil.copy(FIXTURES / "fonts/Pebble-Light.otf", tmp_path / "font.otf")
    convert(tmp_path / "font.otf", tmp_path / "font.ttf")
    font = tmp_path / f"font.{extension}"
    glyphs = TTFont(font).getGlyphSet()
    pen = BoundsPen(glyphs)
    glyphs["o"].draw(pen)
    left, bottom, right, top = pen.bounds
    face = f"<style>@font-face{{font-family:P;src:url({font.name})}}</style>"
    source = print_page(tmp_path, face + '<div style="font:200px/1 P">o</div>')
    size = box_in_dxf(source, tmp_path).size
    unit = 200 / 96 * 25.4 / 1000
    expected = ((right - left) * unit, (top - bottom) * unit)
    assert (size.x, size.y) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("place", [(10, -20), (7e5, 4e6)])
def test_a_written_curve_is_within_the_distance_as_printed(place, tmp_path):
    document = ezdxf.new(units=ezdxf.units.MM)
    circle = {"layer": "Cut", "color": 1, "lineweight": 50}
    document.modelspace().add_circle(place, 40, dxfattribs=circle)
    document.saveas(tmp_path / "in.dxf")
    report = convert(tmp_path / "in.dxf", tmp_path / "out.pdf", "-t", "0.02mm")
    page = page_of(tmp_path / "out.pdf")
    (path,) = page.get_objects()

    def point(index):
        x, y = ctypes.c_float(), ctypes.c_float()
        raw.FPDFPathSegment_GetPoint(raw.FPDFPath_GetPathSegment(path, index), x, y)
        return complex(*path.get_matrix().on_point(x.value, y.value)) * POINT

    points = np.array([point(i) for i in range(raw.FPDFPath_CountSegments(path))])
    t = np.linspace(0, 1, 200)[:, None]
    basis = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    cubics = [basis @ points[i : i + 4] for i in range(0, len(points) - 3, 3)]
    # Far from the origin, the numbers count from the page's corner.
    is_far = max(place) > 1e3
    center = complex(*page.get_size()) * POINT / 2 if is_far else complex(*place)
    miss = abs(abs(np.concatenate(cubics) - center) - 40).max()
    # PDFium holds its numbers in single precision.
    assert miss - 2e-5 <= report["distance"] <= 0.02

    width, colour = ctypes.c_float(), [ctypes.c_uint() for _ in range(4)]
    raw.FPDFPageObj_GetStrokeWidth(path, width)
    raw.FPDFPageObj_GetStrokeColor(path, *colour)
    assert width.value * path.get_matrix().a * POINT == pytest.approx(0.5)
    assert [part.value for part in colour] == [255, 0, 0, 255]
    assert raw.FPDFPageObj_CountMarks(path) == 1


def test_a_cut_contour_is_a_layer_in_dxf_and_a_spot_colour_in_pdf(tmp_path):
    source = FIXTURES / "pdf/sticker.pdf"
    size = box_in_dxf(source, tmp_path).size
    assert (size.x, size.y) == pytest.approx((3.5 * 25.4, 1.5 * 25.4))
    entities = ezdxf.readfile(tmp_path / "box.dxf").modelspace()
    assert {entity.dxf.layer for entity in entities} == {"Artwork", "CutContour"}
    convert(source, tmp_path / "out.pdf")
    assert b"/Separation /CutContour" in (tmp_path / "out.pdf").read_bytes()
