"""DXF against ezdxf: it writes what we read, and reads and audits what we write."""

import os
import subprocess
from collections import Counter
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf.addons import text2path
from ezdxf.colors import aci2rgb
from ezdxf.entities import EdgeType
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import BSpline, Vec2
from ezdxf.render import mleader
from scipy import interpolate
from scipy.spatial import cKDTree

FIXTURES = sorted((Path(__file__).parents[2] / "fixtures" / "dxf").glob("*.dxf"))
TARGETS = ["librecad", "qcad", "kicad", "solvespace", "openscad", "laser", "polyline"]
TARGETS += ["freecad", "fusion"]
RELEASES = ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"]
TOLERANCE = 0.02
WAVE = [(0, 0), (3, 25), (8, -3), (12, 24), (18, 6), (24, 14), (22, 0)]


def convert(source, output, *flags):
    command = [os.environ["CURVEPORT"], "convert", source, "-o", output, *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return ezdxf.readfile(output)


def findings(document):
    auditor = document.audit()
    return Counter(finding.code for finding in auditor.errors + auditor.fixes)


def evaluate(degree, points, knots, weights):
    points, knots = np.array(points), np.array(knots)
    weights = np.array(weights if len(weights) else np.ones(len(points)))[:, None]
    lifted = interpolate.BSpline(knots, np.c_[points * weights, weights], degree)
    values = lifted(np.linspace(knots[degree], knots[-degree - 1], 1000))
    return values[:, :-1] / values[:, -1:]


def polylines(entities):
    for entity in entities:
        kind = entity.dxftype()
        if kind == "INSERT":
            for copy in entity.multi_insert():
                yield from polylines(copy.virtual_entities())
        elif kind in ("LWPOLYLINE", "POLYLINE"):
            yield from polylines(entity.virtual_entities())
        elif kind == "LINE":
            yield np.array([entity.dxf.start, entity.dxf.end])
        elif kind in ("ARC", "CIRCLE", "ELLIPSE"):
            yield np.array(list(entity.flattening(TOLERANCE / 100)))
        elif kind == "SPLINE":
            s = entity.construction_tool()
            yield evaluate(s.degree, s.control_points, s.knots(), s.weights())


def distance(a, b):
    """The Hausdorff distance between polylines, from points a tenth of the tolerance apart."""

    def dense(line):
        along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))]
        steps = np.linspace(0, along[-1], 2 + int(along[-1] * 10 / TOLERANCE))
        return np.column_stack([np.interp(steps, along, axis) for axis in line.T])

    a, b = (np.vstack([dense(line) for line in lines]) for lines in (a, b))
    return max(cKDTree(b).query(a[::7])[0].max(), cKDTree(a).query(b[::7])[0].max())


def drawing(release="R2010", blocks=True):
    """Something that each target refuses, among things that all must keep.

    With `blocks`, some targets would misplace a block, and so need a new file.
    """
    document = ezdxf.new(release, units=4)
    document.header["$INSUNITS"] = 4
    model = document.modelspace()
    down = {"extrusion": (0, 0, -1)}
    model.add_text("kept")
    model.add_arc((-40, 5), 10, 0, 90, dxfattribs=down)
    corners = [(-55, 5, 0), (-65, 5, -1), (-65, 15, 0), (-55, 15, 0.3)]
    model.add_polyline2d(corners, format="xyb", close=True, dxfattribs=down)
    block = document.blocks.new("Part")
    if release != "R12":
        for layout in (model, block):
            layout.add_spline().apply_construction_tool(BSpline(WAVE, order=6))
        model.add_rational_spline([(0, 30), (10, 55), (20, 30)], [1, 4, 1], degree=2)
        model.add_spline([(30, 30), (35, 45), (42, 38), (52, 50)])
        model.add_ellipse((70, 45), (10, 3), 0.5, 0.3, 4, dxfattribs=down)
        model.add_lwpolyline([(0, -5, 0.5), (9, -5, 0), (9, -9, 0)], format="xyb")
        document.groups.new("Splines").set_data(model.query("SPLINE"))
    model.add_blockref("Part", (0, 60), {"xscale": 2, "yscale": 2, "rotation": 30})
    if blocks:
        block.add_circle((0, 0), 2)
        model.add_blockref("Part", (90, 0), {"xscale": -1, **down}).grid((2, 2), (9, 7))
    return document


def check_entities(document, target):
    entities = [entity for block in document.blocks for entity in block]
    kinds = {entity.dxftype() for entity in entities}
    for spline in (entity for entity in entities if entity.dxftype() == "SPLINE"):
        assert target not in ("openscad", "laser", "polyline")
        if target != "freecad":
            assert spline.dxf.degree == 3 or target in ("librecad", "qcad")
            assert spline.dxf.degree <= 3 and len(spline.weights) == 0
        assert len(spline.control_points) > spline.dxf.degree
        assert len(spline.control_points) == 4 or target != "solvespace"
    refused = {
        "solvespace": {"ELLIPSE"},
        "kicad": {"ELLIPSE", "INSERT"},
        "freecad": {"ELLIPSE"},
        "fusion": {"INSERT"},
        "openscad": {"POLYLINE"},
        "laser": {"ELLIPSE", "LWPOLYLINE", "INSERT"},
        "polyline": {"ARC", "CIRCLE", "ELLIPSE"},
    }
    assert not kinds & refused.get(target, set())
    if target in ("openscad", "polyline"):
        assert not any(e.has_arc for e in entities if "POLYLINE" in e.dxftype())
    if target != "polyline":
        placed = [e for e in entities if e.dxf.is_supported("extrusion")]
        assert all(e.dxf.extrusion == (0, 0, 1) for e in placed)


@pytest.mark.parametrize("blocks", [False, True])
@pytest.mark.parametrize("target", TARGETS)
def test_targets_get_the_same_curves(tmp_path, target, blocks):
    source = drawing(blocks=blocks)
    source.saveas(tmp_path / "in.dxf")
    flags = ["--target", target, "--tolerance", str(TOLERANCE)]
    result = convert(tmp_path / "in.dxf", tmp_path / "out.dxf", *flags)
    assert not findings(result)
    assert result.units == 4
    check_entities(result, target)
    gap = distance(polylines(source.modelspace()), polylines(result.modelspace()))
    assert gap <= 1.1 * TOLERANCE
    if target not in ("laser", "kicad", "fusion") and not blocks:
        assert result.modelspace().query("TEXT")[0].dxf.text == "kept"
        assert len(result.groups.get("Splines")) == 3
        seed = int(result.header["$HANDSEED"], 16)
        assert all(int(e.dxf.handle, 16) < seed for e in result.modelspace())


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("release", RELEASES)
def test_every_release_is_read_and_rewritten(tmp_path, release, form):
    source = drawing(release)
    source.saveas(tmp_path / "in.dxf", fmt=form)
    flags = ["--target", "polyline", "--tolerance", str(TOLERANCE)]
    result = convert(tmp_path / "in.dxf", tmp_path / "out.dxf", *flags)
    assert (result.acad_release, findings(result)) == (release, Counter())
    check_entities(result, "polyline")
    gap = distance(polylines(source.modelspace()), polylines(result.modelspace()))
    assert gap <= 1.1 * TOLERANCE


@pytest.mark.parametrize("release", RELEASES)
def test_every_release_is_written(tmp_path, release):
    source = drawing()
    source.layers.add("Größe 長", color=3)
    source.modelspace().add_polyline3d([(0, 0, 0), (1, 2, 0), (4, 4, 0)])
    source.saveas(tmp_path / "in.dxf")
    profile = tmp_path / "profile.toml"
    profile.write_text(f"version = 1\ndxf.release = '{release}'")
    flags = ["--target", profile, "--units", "cm"]
    result = convert(tmp_path / "in.dxf", tmp_path / "out.dxf", *flags)
    assert (result.acad_release, result.units) == (release, 5)
    assert not findings(result)
    names = {ezdxf.decode_dxf_unicode(layer.dxf.name) for layer in result.layers}
    assert ("Größe_長" if release == "R12" else "Größe 長") in names
    scaled = (10 * line for line in polylines(result.modelspace()))
    assert distance(polylines(source.modelspace()), scaled) <= TOLERANCE


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.stem)
def test_new_files_pass_the_audit(tmp_path, fixture):
    flags = ["--units", "ft", "--hatch", "outline"]
    result = convert(fixture, tmp_path / "out.dxf", *flags)
    assert len(result.modelspace()) > 0
    assert not findings(result)


@pytest.mark.parametrize("ends", ["natural", "tangents", "periodic"])
def test_fit_points_give_scipys_spline(tmp_path, ends):
    random = np.random.default_rng(3)
    points = np.cumsum(random.normal(size=(9, 3)) * random.uniform(0.1, 9, (9, 1)), 0)
    document = ezdxf.new(units=0)
    spline = document.modelspace().add_spline(points)
    condition = ends
    if ends == "tangents":
        spline.dxf.start_tangent, spline.dxf.end_tangent = (0, 3, 4), (2, 0, 0)
        condition = ((1, [0, 0.6, 0.8]), (1, [1, 0, 0]))
    elif ends == "periodic":
        spline.closed = True
        points = np.vstack([points, points[0]])
    document.saveas(tmp_path / "in.dxf")
    result = convert(tmp_path / "in.dxf", tmp_path / "out.dxf", "--units", "mm")
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    expected = interpolate.CubicSpline(along, points, bc_type=condition)
    (curve,) = polylines(result.modelspace())
    assert np.allclose(curve, expected(np.linspace(0, along[-1], 1000)), atol=1e-9)


@pytest.mark.parametrize("release", ["R2000", "R2018"])
@pytest.mark.parametrize("target", ["librecad", "openscad", "polyline", "outline"])
def test_hatch_boundaries(tmp_path, release, target):
    document = ezdxf.new(release, units=4)
    hatch = document.modelspace().add_hatch(dxfattribs={"extrusion": (0, 0, -1)})
    quintic = BSpline(WAVE, order=6)
    edges = hatch.paths.add_edge_path()
    edges.add_spline(control_points=WAVE, knot_values=quintic.knots(), degree=5)
    edges.add_arc((16, 0), 6, 180, 360, ccw=False)
    edges.add_line((10, 0), (0, 0))
    edges = hatch.paths.add_edge_path()
    edges.add_ellipse((40, 0), (4, 3), 0.5, 20, 250)
    edges.add_line(edges.edges[0].end_point, edges.edges[0].start_point)
    hatch.paths.add_polyline_path([(50, 0, 0.4), (59, 0, 0), (59, 9, -1)])
    document.saveas(tmp_path / "in.dxf")

    def boundaries(hatch):
        hatch.paths.polyline_to_edge_paths(just_with_bulge=False)
        for edge in (edge for boundary in hatch.paths for edge in boundary.edges):
            if edge.type == EdgeType.LINE:
                line = [edge.start, edge.end]
            elif edge.type == EdgeType.SPLINE:
                points = [tuple(point) for point in edge.control_points]
                line = evaluate(edge.degree, points, edge.knot_values, edge.weights)
            else:
                line = edge.construction_tool().flattening(TOLERANCE / 100)
            yield np.array([(-point[0], point[1], 0) for point in line])

    choice = ["--hatch" if target == "outline" else "--target", target]
    flags = [*choice, "--tolerance", str(TOLERANCE)]
    result = convert(tmp_path / "in.dxf", tmp_path / "out.dxf", *flags)
    assert not findings(result)
    model = result.modelspace()
    found = polylines(model) if target == "outline" else boundaries(model[0])
    assert distance(boundaries(hatch), found) <= 1.1 * TOLERANCE


def test_indexed_colours(tmp_path):
    document = ezdxf.new(units=0)
    indices = [*range(1, 7), *range(12, 70), 240, 241]
    for index in indices:
        line = document.modelspace().add_line((0, index), (1, index))
        line.rgb = aci2rgb(index)
    document.saveas(tmp_path / "in.dxf")
    result = convert(tmp_path / "in.dxf", tmp_path / "out.dxf", "--units", "mm")
    colours = [aci2rgb(line.dxf.color) for line in result.modelspace()]
    assert colours == [aci2rgb(index) for index in indices]


def lettered():
    document = ezdxf.new(units=4, setup=["styles", "dimstyles"])
    document.styles.add("Sans", font="DejaVuSans.ttf")
    return document, document.modelspace()


def outlines(texts):
    for text in texts:
        for path in text2path.make_paths_from_entity(text):
            for contour in path.sub_paths():
                yield np.array(list(contour.flattening(TOLERANCE / 100)))


def outlined(document, folder, *flags):
    document.saveas(folder / "in.dxf")
    result = convert(folder / "in.dxf", folder / "out.dxf", *flags)
    assert not findings(result)
    return list(polylines(result.modelspace()))


@pytest.mark.parametrize("align", TextEntityAlignment, ids=lambda align: align.name)
def test_text_is_set_as_ezdxf_sets_it(tmp_path, align):
    document, model = lettered()
    # ezdxf aligns the ink and curveport the advances, and an underscore makes them the same.
    text = model.add_text("_Ag 5%%d_", height=3, rotation=25)
    # ezdxf drops the width factor of a text that is scaled between two points.
    text.dxf.style, text.dxf.width = "Sans", 1 if align.name == "ALIGNED" else 0.8
    text.set_placement((5, 2), (25, 9), align)
    found = outlined(document, tmp_path, "--text", "outline")
    assert distance(outlines([text]), found) <= 0.06


def test_mirrored_and_slanted_text_and_attributes(tmp_path):
    document, model = lettered()
    style = {"style": "Sans", "height": 3}
    model.add_text("Rs", dxfattribs={**style, "oblique": 15})
    model.add_text("Rs", dxfattribs={**style, "text_generation_flag": 2})
    down = {"extrusion": (0, 0, -1), "insert": (9, 9)}
    model.add_text("Rs", dxfattribs=style | down)
    document.blocks.new("Tag").add_attdef("NO", (1, 1), dxfattribs=style)
    tag = model.add_blockref("Tag", (20, 0), {"rotation": 40, "xscale": 2, "yscale": 2})
    tag.add_auto_attribs({"NO": "17"})
    found = outlined(document, tmp_path, "--text", "outline")
    expected = outlines([*model.query("TEXT"), *tag.attribs])
    assert distance(expected, found) <= TOLERANCE


@pytest.mark.parametrize("attachment", [1, 5, 9])
def test_mtext_wraps_and_is_attached(tmp_path, attachment):
    document, model = lettered()
    own = {"style": "Sans", "char_height": 3, "width": 22}
    mtext = model.add_mtext(r"_one_ _two_\P{\C256;_six_}", own)
    mtext.set_location((40, 10), attachment_point=attachment)
    found = outlined(document, tmp_path, "--text", "outline")
    # Three lines, 5 apart, in a box that is 13 high.
    top, align = {1: (10, "LEFT"), 5: (16.5, "CENTER"), 9: (23, "RIGHT")}[attachment]
    lines = [
        model.add_text(word, height=3, dxfattribs={"style": "Sans"}).set_placement(
            (40, top - 3 - 5 * i), align=TextEntityAlignment[align]
        )
        for i, word in enumerate(["_one_", "_two_", "_six_"])
    ]
    assert distance(outlines(lines), found) <= 0.06


def test_dimensions_and_leaders_are_what_ezdxf_makes_of_them(tmp_path):
    document, model = lettered()
    arrows = {"dimasz": 2, "dimtsz": 0, "dimblk": "", "dimldrblk": "", "dimscale": 1}
    model.add_linear_dim((0, 9), (0, 0), (30, 0), override=arrows).render()
    model.add_radius_dim((50, 0), radius=8, angle=30, override=arrows).render()
    model.add_leader(
        [(0, -9), (9, -20), (20, -20)], override=arrows
    ).dxf.has_hookline = 0
    callout = model.add_multileader_mtext("Standard")
    callout.set_content("note")
    callout.set_arrow_properties(size=0.5)
    callout.add_leader_line(mleader.ConnectionSide.left, [Vec2(30, -40)])
    callout.build(Vec2(60, -20))

    def parts(entities):
        for entity in entities:
            if entity.dxftype() == "SOLID":
                corners = entity.wcs_vertices(close=True)
                yield np.array(corners)
            elif hasattr(entity, "virtual_entities") and entity.dxftype() != "POINT":
                yield from parts(entity.virtual_entities())
            else:
                yield from polylines([entity])

    found = outlined(document, tmp_path, "--dimensions", "outline")
    # ezdxf stops the line of a multileader at the back of its arrowhead.
    assert distance(parts(model), found) <= 0.1
