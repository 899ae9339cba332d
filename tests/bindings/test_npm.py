"""The npm package."""

import json
import re
import shutil
import subprocess

import pytest
from conftest import FIXTURES, ROOT, blocks, command, flags
from svgelements import SVG, Path

TOOLS = ROOT / "bindings/web/node_modules"
CIRCLE = "".join(
    f"L{(p := 50 + 50j + 40 * 1j ** (i / 50)).real:.3f} {p.imag:.3f}"
    for i in range(200)
)
FACETED = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100"><path d="M{CIRCLE[1:]}Z"/></svg>'


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("npm")
    (folder / "package.json").write_text('{"type": "module"}')
    packed = run(folder, "npm", "pack", "--silent", ROOT / "target/web/package").strip()
    run(
        folder,
        "npm",
        "install",
        "--offline",
        "--no-audit",
        "--legacy-peer-deps",
        f"./{packed}",
    )
    for tool in "svgo", "vite":
        (folder / "node_modules" / tool).symlink_to(TOOLS / tool)
    shutil.copy(FIXTURES / "art.svg", folder)
    (folder / "faceted.svg").write_text(FACETED)
    return folder


def run(folder, *line):
    return subprocess.run(
        line, cwd=folder, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def node(folder, script):
    head = 'import * as curveport from "curveport"; import fs from "node:fs"; import assert from "node:assert";'
    return run(folder, "node", "--input-type=module", "-e", head + script)


def assert_is_the_circle_in_few_pieces(file):
    (path,) = (own for own in SVG.parse(file).elements() if isinstance(own, Path))
    radii = [path.point(i / 500).distance_to((50, 50)) for i in range(500)]
    assert len(path) < 10 and max(abs(radius - 40) for radius in radii) < 0.12


def test_the_main_job_gives_the_commands_bytes(project):
    (project / "main.js").write_text(blocks("javascript.md", "js")[0])
    assert "proven" in run(project, "node", "main.js")
    command("convert", "art.svg", "-o", "native.svg", "--degree", "2", cwd=project)
    assert (project / "art-quadratic.svg").read_bytes() == (
        project / "native.svg"
    ).read_bytes()


def test_no_option_of_the_command_is_missing(project):
    types = (project / "node_modules/curveport/options.d.ts").read_text()
    for job in "convert", "inspect", "compare", "reduce":
        typed = re.findall(
            r"(\w+)\?:", types.split(f" {job.title()}Options")[1].split("\n}")[0]
        )
        wanted = flags(job) - {"output", "to", "in-place", "report", "jobs"}
        wanted = {
            re.sub("-(.)", lambda found: found[1].upper(), flag) for flag in wanted
        }
        assert len(wanted) > 10 and wanted <= set(typed)


def test_the_types_hold_a_caller_to_the_options(project):
    (project / "typed.ts").write_text("""import { convert } from "curveport";
        export const distance: number = (await convert("", { effort: "fast" })).report.distance;
        // @ts-expect-error: it is no effort.
        await convert("", { effort: "slow" });""")
    settings = ["--noEmit", "--strict", "--module", "nodenext", "--target", "esnext"]
    run(project, TOOLS / ".bin/tsc", *settings, "typed.ts")


def test_errors_progress_and_files_in_memory(project):
    fonts = FIXTURES / "fonts"
    names = [
        str(path.relative_to(fonts)) for path in fonts.rglob("*") if path.is_file()
    ]
    node(
        project,
        f"const names = {json.dumps(names)}, fonts = {json.dumps(str(fonts))};"
        + """
        const bad = { name: "bow.curves", data: "CURVES-1; #1 = BEZIER('', ((0,0))); END;" };
        const expected = { kind: "input", file: "bow.curves", line: 1, remedy: /skipInvalid/ };
        await assert.rejects(curveport.convert(bad), expected);
        await assert.rejects(curveport.convert(bad, { tolerance: NaN }), { kind: "usage" });
        const art = fs.readFileSync("art.svg");
        await assert.rejects(curveport.convert(art, { onProgress: () => false }), { kind: "cancelled" });
        await assert.rejects(curveport.convert(art, { onProgress: () => null.x }), TypeError);

        const target = Buffer.from("version = 1\\ncurves.degree = 2");
        assert.equal(curveport.convertSync(art, { target }).report.after.degree, 2);
        assert.equal((await curveport.inspect(art, { target })).report.acceptable, false);
        const [chord, bow] = ["", "(2,1),"].map((p) => `CURVES-1; #1 = BEZIER('', ((0,0), ${p} (4,0))); END;`);
        const { lower, distance } = (await curveport.compare(chord, bow)).report;
        assert(lower <= 0.5 && 0.5 <= distance && distance < 0.501);
        assert.equal((await curveport.reduce(bow, { degree: 1 })).report.after.points, 2);

        const files = Object.fromEntries(names.map((name) => [name, fs.readFileSync(`${fonts}/${name}`)]));
        const family = await curveport.convert({ name: "Pebble.designspace", files }, { degree: 2 });
        assert.match(new TextDecoder().decode(family.files["Pebble-Bold.ufo/glyphs/o.glif"]), /qcurve/);
    """,
    )


def test_the_svgo_recipe_simplifies(project):
    (project / "svgo.config.mjs").write_text(blocks("javascript.md", "js")[1])
    run(project, TOOLS / ".bin/svgo", "faceted.svg", "--multipass", "-o", "small.svg")
    assert_is_the_circle_in_few_pieces(project / "small.svg")


def test_the_vite_recipe_simplifies_and_ships_the_module(project):
    (project / "vite.config.mjs").write_text(blocks("javascript.md", "js")[2])
    script = '<script type="module">import { convert } from "curveport"; window.convert = convert;</script>'
    (project / "index.html").write_text(f'<img src="./faceted.svg">{script}')
    run(project, TOOLS / ".bin/vite", "build")
    assert_is_the_circle_in_few_pieces(*project.glob("dist/assets/*.svg"))
    assert list(project.glob("dist/assets/*.wasm"))
