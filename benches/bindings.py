"""The pen beside Cu2QuPen, WebAssembly beside the native command, and the size of the page.

    pip install . && bindings/web/build && python benches/bindings.py

Times are processor times on one thread. The pen needs the fonts that fonts.py names.
"""

from __future__ import annotations

import gzip
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import fonts
import splines
from curveport.fonts import QuadraticPen
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.recordingPen import DecomposingRecordingPen, RecordingPen
from fontTools.ttLib import TTFont

WEB = Path(__file__).parents[1] / "target/web"
ROUNDS = 7
# It prints the least processor time of some rounds, after one in which the engine optimises.
IN_NODE = """
const [module, file, to, degree, rounds] = process.argv.slice(1);
const { convertSync } = await import(module);
const data = (await import("node:fs")).readFileSync(file);
const times = Array.from({ length: Number(rounds) + 1 }, () => {
  const start = process.cpuUsage();
  convertSync(data, { to, degree });
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
});
console.log(Math.min(...times));
"""


def pen_ratio(file: Path) -> float:
    font, outlines = TTFont(file), []
    glyphs = font.getGlyphSet()
    for glyph in glyphs.values():
        outlines.append(DecomposingRecordingPen(glyphs))
        glyph.draw(outlines[-1])

    def seconds(kind: Any) -> float:
        # Another tolerance makes the pen forget the curves of the round before.
        next(own for own in outlines if own.value).replay(kind(RecordingPen(), 99))
        start = time.process_time()
        for outline in outlines:
            outline.replay(kind(RecordingPen(), font["head"].unitsPerEm / 1000))
        return time.process_time() - start

    ours, theirs = zip(
        *((seconds(QuadraticPen), seconds(Cu2QuPen)) for _ in range(ROUNDS))
    )
    return min(ours) / min(theirs)


def wasm_ratio(file: Path, to: str, degree: int) -> float:
    def native() -> float:
        start = fonts.children_time()
        flags = ["-o", "-", "--to", to, "--degree", str(degree), "--jobs", "1"]
        subprocess.run(
            [fonts.CURVEPORT, "convert", file, *flags], capture_output=True, check=True
        )
        return fonts.children_time() - start

    module = (WEB / "package/node.js").as_uri()
    line = [
        "node",
        "--input-type=module",
        "-e",
        IN_NODE,
        module,
        file,
        to,
        degree,
        ROUNDS,
    ]
    seconds = float(subprocess.check_output([str(word) for word in line]))
    return seconds / min(native() for _ in range(ROUNDS))


def main() -> None:
    files = fonts.installed()
    print("| work | beside | time |\n|---|---|--:|")
    for file in files:
        print(f"| the pen on {file.stem} | Cu2QuPen | {pen_ratio(file):.2f} |")
    with tempfile.TemporaryDirectory() as folder:
        edges = splines.Edges.generate(Path(folder), 1400).file
        for work, job in {
            "CAD edges to cubics": (edges, "curves", 3),
            "a font to TrueType": (files[2], "ttf", 2),
            "a font's outlines to quadratics in SVG": (files[0], "svg", 2),
        }.items():
            print(f"| WebAssembly: {work} | native | {wasm_ratio(*job):.2f} |")
    sizes = {
        file.name: len(gzip.compress(file.read_bytes())) / 1e6
        for file in (WEB / "site").iterdir()
    }
    later = sizes.pop("complete.js")
    print(f"\nIn gzip, the page loads {sum(sizes.values()):.2f} MB at first,", end=" ")
    print(f"and {later:.2f} MB for fonts and PDF.")


if __name__ == "__main__":
    main()
