"""KiCad imports what `--target kicad` writes, and the board that it saves is measured."""

import cmath
import json
import os
import re
import subprocess
import time
from math import tau

import ezdxf
import pytest
import sweep_readers as readers
from sweep_curves import Curves, apart
from sweep_drawings import Drawing, document

TOLERANCE = 0.01


@pytest.fixture(scope="module")
def display():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1200x800x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield ":" + server.stdout.readline().strip()
        server.terminate()


def import_into_board(drawing, display):
    """KiCad has no command for this, so it goes through the dialog of the board editor."""
    folder, board = drawing.parent, drawing.with_suffix(".kicad_pcb")
    board.write_text("(kicad_pcb (version 20211014) (generator pcbnew))")
    settings = folder / "6.0"
    settings.mkdir()
    common = {"meta": {"version": 2}, "system": {"first_run_shown": True}}
    own = {
        "graphics": {"canvas_type": 2},
        "import_graphics": {"interactive_placement": False},
    }
    (settings / "kicad_common.json").write_text(json.dumps(common))
    (settings / "pcbnew.json").write_text(json.dumps(common | own))
    (settings / "fp-lib-table").write_text("(fp_lib_table)")
    places = {"HOME": str(folder), "KICAD_CONFIG_HOME": str(folder), "DISPLAY": display}
    env = os.environ | places

    def xdotool(*words):
        command = ["xdotool", *words]
        return subprocess.run(command, env=env, capture_output=True, check=False).stdout

    def window(title):
        return xdotool("search", "--onlyvisible", "--name", title).split()

    def wait(until):
        for _ in range(600):
            if until():
                return
            time.sleep(0.2)
        pytest.fail("KiCad does not answer")

    def press(title, key):
        wait(lambda: window(title))
        xdotool("mousemove", "600", "300", "windowfocus", window(title)[0])
        xdotool("key", key)

    def is_saved():
        press("PCB Editor", "ctrl+s")
        return "(group" in board.read_text()

    with subprocess.Popen(["pcbnew", board], env=env) as editor:
        try:
            # The title has the board's name once it is loaded.
            press("out.*PCB Editor", "ctrl+shift+f")
            press("Vector", "ctrl+a")
            xdotool("type", str(drawing))
            press("Vector", "Return")
            wait(lambda: not window("Vector"))
            wait(is_saved)
        finally:
            editor.kill()
    return board.read_text()


def shapes(board):
    curves = Curves()
    for kind, text in re.findall(r"\(gr_(\w+) (.*?)\(layer", board, re.DOTALL):
        pairs = re.findall(r"(-?[\d.]+) (-?[\d.]+)\)", text)
        points = [complex(float(x), float(y)) for x, y in pairs]
        if kind in ("line", "curve"):
            curves.bezier(map(readers.flipped, points))
            continue
        if kind == "circle":
            centre, u, sweep = points[0], points[1] - points[0], tau
        else:
            start, middle, end = points
            a, b = middle - start, end - start
            area = (a.conjugate() * b).imag
            if area == 0:
                curves.bezier(map(readers.flipped, [start, end]))
                continue
            u = (abs(a) ** 2 * b - abs(b) ** 2 * a) * 0.5j / area
            centre, turn = start - u, cmath.phase((u + b) / u)
            sweep = turn % tau if area > 0 else -(-turn % tau)
        curves.arc(*map(readers.flipped, [centre, u, u * 1j]), 0, sweep)
    return curves


def test_kicad_draws_what_was_meant(tmp_path, display):
    truth = Curves()
    places = [complex(150 * (i % 8), 150 * (i // 8)) for i in range(64)]
    drawings = [Drawing(seed, place, truth) for seed, place in enumerate(places)]
    (tmp_path / "in.dxf").write_text(document(drawings))

    # Besides: a block that is turned and scaled, and a frame in paper space.
    source = ezdxf.readfile(tmp_path / "in.dxf")
    block = source.blocks.new("Part")
    block.add_line((0, 0), (10, 5))
    block.add_arc((0, 0), 4, 10, 120)
    placement = {"xscale": 2, "yscale": 2, "rotation": 30}
    source.modelspace().add_blockref("Part", (0, -150), placement)
    turn = cmath.rect(2, tau / 12)
    end, u, v = (
        (p.real, p.imag, 0) for p in (turn * (10 + 5j) - 150j, turn * 4, turn * 4j)
    )
    truth.line((0, -150, 0), end)
    truth.arc((0, -150, 0), u, v, tau / 36, tau * 11 / 36)
    source.paperspace().add_line((200, -150), (300, -150))
    source.saveas(tmp_path / "in.dxf")

    flags = ["--target", "kicad", "--tolerance", str(TOLERANCE)]
    command = [os.environ["CURVEPORT"], "convert", "in.dxf", "-o", "out.dxf", *flags]
    subprocess.run(command, cwd=tmp_path, check=True)
    board = import_into_board(tmp_path / "out.dxf", display)
    assert apart(truth.powers(), shapes(board).powers(), 1.01 * TOLERANCE) == {}
