"""Sends random drawings through each writer, and has other programs measure the reported distance.

    CURVEPORT=target/release/curveport python tests/interop/sweep.py --seeds 100000

A seed is one drawing. Each 250 share a file, which takes the next of the routes and tolerances.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import sweep_readers as readers
from playwright.sync_api import sync_playwright
from sweep_curves import Curves, apart, cell_of, origin, samples, strays
from sweep_drawings import Drawing, document

BATCH = 250
TOLERANCES = [0.01, 0.001, 0.1]
# The extension of the output, and the options.
ROUTES = [
    "dxf --units mm --join 0",
    "step",
    "svg",
    "dxf --target laser",
    "igs",
    "curves",
    "dxf --target kicad",
    "svg --degree 2",
    "step --degree 3",
    "dxf --target openscad",
    "igs --degree 3",
    "dxf --target solvespace",
    "svg --degree 3 --arcs keep",
    "dxf --target librecad",
    "curves --degree 3",
    "dxf --target laser --join off",
    "dxf --target freecad",
]
READERS = {
    "dxf": readers.dxf,
    "step": readers.opencascade,
    "igs": readers.opencascade,
    "svg": readers.svg,
    "curves": readers.plain,
}
# What the readers and this script lose to rounding, in millimetres, at radii up to 1e9.
ROUNDING = 2e-5
# Chromium holds paths in 32-bit numbers, 0.0005 apart at the last cell. It also measures along a
# quarter circle as along a cubic, which is off by 0.00027 of the radius, here up to 75.
BROWSER = 0.03


def faults(batch: int, route: str, folder: Path, page: Any) -> Iterator[str]:
    tolerance, truth = TOLERANCES[batch % len(TOLERANCES)], Curves()
    drawings = [Drawing(batch * BATCH + i, origin(i), truth) for i in range(BATCH)]
    extension, *flags = route.split()
    source, output, report = (
        folder / "in.dxf",
        folder / f"out.{extension}",
        folder / "out.json",
    )
    source.write_text(document(drawings))
    flags += ["--tolerance", f"{tolerance}mm"]
    command = [
        os.environ["CURVEPORT"],
        "convert",
        source,
        "-o",
        output,
        "--report",
        report,
    ]
    done = subprocess.run(
        [*command, *flags], capture_output=True, text=True, check=False
    )
    where = f"batch {batch}, {extension} {' '.join(flags)}"
    if done.returncode:
        yield f"{where}: {done.stderr}"
        return
    told = json.loads(report.read_text())
    claim = told["distance"]
    if claim > tolerance:
        yield f"{where}: the reported distance is {claim}"
    meant = truth.powers()
    found = {"": apart(meant, READERS[extension](output).powers(), claim + ROUNDING)}
    # Joining drops a curve that is shorter than the tolerance, and must count it.
    for cell in list(found[""])[: told["left_out"].get("curve of no length", 0)]:
        own = samples(meant)[cell_of(samples(meant)) == cell]
        if len(own) and np.ptp(own, axis=0).max() <= claim:
            del found[""][cell]
    if extension == "svg":
        points = readers.browser_points(page, output)
        found[" in Chromium"] = strays(points, meant, claim + BROWSER)
    for reader, cells in found.items():
        for cell, gap in cells.items():
            groups = drawings[cell].groups if cell < BATCH else []
            entity = "|".join(f"{code} {value}" for code, value in groups)
            yield f"{where}: {gap:.3g} away{reader}, {claim:.3g} reported: {entity}"


def sweep(batches: range, routes: list[str] = ROUTES) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        page = None
        if any(route.startswith("svg") for route in routes):
            offline = ["--host-resolver-rules=MAP * ~NOTFOUND"]
            path = shutil.which("chromium")
            page = playwright.chromium.launch(
                executable_path=path, args=offline
            ).new_page()
        for batch in batches:
            yield from faults(batch, routes[batch % len(routes)], Path(folder), page)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=BATCH * len(ROUTES))
    parser.add_argument("--batch", type=int, default=0, help="the first batch")
    parser.add_argument("--route", action="append", help="such as 'step --degree 3'")
    args = parser.parse_args()
    batches, count = range(args.batch, args.batch - (-args.seeds // BATCH)), 0
    for fault in sweep(batches, args.route or ROUTES):
        count += 1
        print(fault, flush=True)
    print(f"{len(batches) * BATCH} seeds, {count} faults")
    return int(count > 0)


if __name__ == "__main__":
    sys.exit(main())
