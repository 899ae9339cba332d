"""The Python package."""

import os
import pickle
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import curveport
import ezdxf
import numpy as np
import pytest
from conftest import FIXTURES, ROOT, blocks, command, flags
from lxml import etree
from scipy.interpolate import BPoly
from scipy.spatial import cKDTree

QUINTIC = [(0, 0), (1, 4), (3, -2), (5, 5), (7, 1), (9, 3)]
BOWS = "".join(
    f"#{i}=BEZIER('',(({i},0),(1,4),(3,-2),(5,5),(7,1)));" for i in range(1, 30000)
)
LONG = f"CURVES-1;{BOWS}END;".encode()


def written_formats():
    listed = re.search(
        r"The output's format: ([^.]*)\.", command("convert", "--help").stdout
    )
    return listed[1].replace(",", " ").split()


def tree(path):
    files = [path] if path.is_file() else path.rglob("*")
    return {own.relative_to(path): own.read_bytes() for own in files if own.is_file()}


def sampled(curves):
    t = np.linspace(0, 1, 20001)
    return np.concatenate(
        [BPoly(np.array(c, float)[:, None], [0, 1])(t) for c in curves]
    )


def test_the_wheel_gives_the_command_and_runs_the_main_job(samples):
    assert ROOT / "bindings" not in Path(curveport.__file__).parents
    job = ["convert", "art.svg", "--degree", "2", "--tolerance", "0.1", "-o"]
    script = Path(curveport.__file__).parents[1] / "bin/curveport"
    subprocess.run([script, *job, "wheel.svg"], cwd=samples, check=True)
    command(*job, "native.svg", cwd=samples)
    assert tree(samples / "wheel.svg") == tree(samples / "native.svg") != {}
    assert (
        subprocess.run([script, "convert"], capture_output=True, check=False).returncode
        == 2
    )


@pytest.mark.parametrize("to", written_formats())
def test_every_format_has_the_commands_bytes(samples, to):
    fonts = dict.fromkeys(["otf", "ttf", "ttc", "woff", "woff2"], "Font.otf")
    source = {**fonts, "ufo": "Pebble-Light.ufo", "designspace": "Family.designspace"}
    source, degree = (
        samples / source.get(to, "part.dxf"),
        {"otf": 3, "gcode": None}.get(to, 2),
    )
    ours, theirs = (samples / side / f"out.{to}" for side in "ab")
    done = command("convert", source, "-o", theirs, *(["-d", degree] if degree else []))
    assert done.returncode == 0, done.stderr
    curveport.convert(source, ours, degree=degree)
    assert tree(ours.parent) == tree(theirs.parent) != {}
    if source.suffix in (".otf", ".dxf"):
        assert (
            curveport.convert_bytes(source.read_bytes(), to, degree=degree).data
            == ours.read_bytes()
        )


def test_no_option_of_the_command_is_missing():
    from curveport import _options

    calls = {"convert": {"output", "to", "in_place", "report"}, "compare": {"report"}}
    calls |= {"inspect": set(), "reduce": calls["convert"]}
    for job, elsewhere in calls.items():
        typed = getattr(_options, f"{job.title()}Options").__annotations__
        wanted = {flag.replace("-", "_") for flag in flags(job)} - elsewhere
        assert len(wanted) > 10 and wanted <= {name.rstrip("_") for name in typed}
    script = ROOT / "bindings/python/generate_options.py"
    # Run by its path, it would import the package's source beside it.
    code = script.read_text(encoding="utf-8")
    fresh = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8")
    assert fresh == Path(_options.__file__).read_text(encoding="utf-8")


def test_the_manuals_examples_run(samples, monkeypatch):
    monkeypatch.chdir(samples)
    names = {}
    for example in blocks("python.md", "python"):
        exec(example, names)  # noqa: S102
    old, new = (
        ezdxf.readfile(f"{n}.dxf").query("SPLINE")[0] for n in ("quintic", "cubic")
    )
    points = [
        np.array(list(own.construction_tool().approximate(20000))) for own in (old, new)
    ]
    assert new.dxf.degree == 3 and cKDTree(points[0]).query(points[1])[0].max() < 0.012
    assert [
        circle.dxf.radius for circle in ezdxf.readfile("plate.dxf").query("CIRCLE")
    ] == pytest.approx([5])


@pytest.mark.parametrize("given", [list, np.array])
def test_a_fit_is_within_its_distance_and_answers_in_kind(given):
    fitted = curveport.fit(given(QUINTIC), degree=3, tolerance=0.01)
    assert all(
        type(own) is type(given([])) and np.shape(own) == (4, 2)
        for own in fitted.beziers
    )
    ours, theirs = sampled(fitted.beziers), sampled([QUINTIC])
    assert cKDTree(ours).query(theirs)[0].max() - 1e-4 <= fitted.distance <= 0.01


def test_the_optimum_of_a_raised_curve_is_that_curve():
    reduced = curveport.reduce([(0, 0, 1), (2, 4, 1), (4, 4, 1), (6, 0, 1)], 2)
    assert np.allclose(reduced.control_points, [[(0, 0, 1), (3, 6, 1), (6, 0, 1)]])
    assert reduced.error < 1e-12


def test_a_drawing_keeps_its_layers_and_what_reading_lost(tmp_path):
    svg = b"<svg xmlns='http://www.w3.org/2000/svg'><path d='M0 0H96' stroke='red'/><text>a</text></svg>"
    drawing = curveport.Drawing.read(svg)
    assert [loss.code for loss in drawing.losses] == ["text"]
    drawing.shapes[0].layer = curveport.Layer("engrave")
    output = drawing.write("dxf")
    assert "text" in output.report.left_out
    (tmp_path / "out.dxf").write_bytes(output.data)
    (line,) = ezdxf.readfile(tmp_path / "out.dxf").modelspace()
    assert (line.dxf.layer, line.dxf.start.distance(line.dxf.end)) == (
        "engrave",
        pytest.approx(25.4),
    )


def test_a_family_in_memory_gives_the_files_of_one_on_disk(samples):
    files = {str(name): data for name, data in tree(samples).items()}
    output = curveport.convert_bytes(files, name="Family.designspace", degree=2)
    curveport.convert(samples / "Family.designspace", samples / "out", degree=2)
    assert {Path(name): data for name, data in output.files.items()} == tree(
        samples / "out"
    )


def test_errors_say_where_and_why_in_pythons_words(samples):
    with pytest.raises(
        ValueError, match="bow.curves:1:.*pass skip_invalid to"
    ) as caught:
        curveport.convert_bytes(
            b"CURVES-1; #1 = BEZIER('', ((0,0))); END;", name="bow.curves"
        )
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.file, copy.line) == (curveport.InputError, "bow.curves", 1)
    with pytest.raises(OSError, match="missing.svg: cannot read"):
        curveport.inspect("missing.svg")
    with pytest.raises(curveport.UsageError, match="no option 'degre'"):
        curveport.inspect(samples / "art.svg", degre=2)
    with pytest.raises(curveport.UsageError, match="in_place"):
        curveport.convert(samples / "art.svg", samples / "art.svg")
    with pytest.raises(curveport.InputError, match="coordinate"):
        curveport.fit([(0, 0), (float("nan"), 1)])


def test_a_batch_goes_on_past_a_bad_file_and_then_raises(samples):
    (samples / "bad.svg").write_text("<svg><g></svg>")
    with pytest.raises(curveport.InputError) as caught:
        curveport.convert([samples / "bad.svg", samples / "art.svg"], samples / "out")
    assert len(caught.value.report.files) == len(caught.value.report.failures) == 1
    assert os.listdir(samples / "out") == ["art.svg"]


def test_compare_brackets_a_known_distance():
    chord, bow = (
        f"CURVES-1; #1 = BEZIER('', ((0,0), {p} (4,0))); END;".encode()
        for p in ("", "(2,1),")
    )
    found = curveport.compare(chord, bow, tolerance=0.4)
    assert found.lower <= 0.5 <= found.distance < 0.501 and found.within is False


def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_work(tmp_path):
    source, output = tmp_path / "long.curves", tmp_path / "out.curves"
    source.write_bytes(LONG)
    # A job that was started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer needs the GIL to fire, and the work would take minutes.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        curveport.convert(source, output, degree=2, tolerance=1e-5, jobs=1)
    assert os.listdir(tmp_path) == ["long.curves"]


def test_results_draw_themselves_in_a_notebook(monkeypatch):
    data = (FIXTURES / "art.svg").read_bytes()
    assert curveport.convert_bytes(data, degree=2)._repr_svg_() is None
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    for result in (
        curveport.convert_bytes(data, degree=2),
        curveport.fit(QUINTIC),
        curveport.Drawing.read(data),
    ):
        assert etree.fromstring(result._repr_svg_().encode()).findall(".//{*}path")
