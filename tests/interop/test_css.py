"""CSS that moves or scales a path, against what the Chromium on PATH draws."""

import json
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

CURVEPORT = Path(os.environ["CURVEPORT"]).resolve()
OFFLINE = ["--disable-background-networking", "--disable-component-update"]
SIZE = 'width="400" height="400"'
CORNER = "M10 10L60 30L20 80"
WAVE = "M0 0C1 3 2-2 3 1"
BOX = """() => {
    const box = document.getElementById("all").getBoundingClientRect();
    return [box.left, box.top, box.right, box.bottom];
}"""
POINTS = """() => Array.from({length: 601}, (_, i) => {
    const p = document.getElementById("p");
    const at = p.getPointAtLength(p.getTotalLength() * i / 600).matrixTransform(p.getScreenCTM());
    return [at.x, at.y];
})"""


def styled(style, rest=""):
    return f'<g class="a b"><g/><path id="p" class="c" data-k="one two" d="@" {rest} style="{style}"/></g>'


def sheet(css, rest=""):
    return f"<style>{css.replace('&', '&amp;')}</style>{styled('', rest)}"


def rect(style):
    return f'<rect x="5" y="5" width="10" height="10" style="{style}"/>'


def copy(css):
    return f'<style>{css}</style><defs><g/><path id="q" d="@"/></defs><use href="#q"/>'


ATTRIBUTES = [
    "rotate(90deg)",
    "SCALE(2)",
    "translateX(5)",
    "scale(2),",
    "scale(2,)",
    "skew(20)",
]
ATTRIBUTES += ["scale (2)scale(2)", "scale(2) , rotate(20 5 5)", "scale(2.)", "none"]
STYLES = [
    "scale: 3",
    "scale: 2 150% 4; rotate: z 90deg; translate: 10% 5px 3px; transform: skewX(10deg)",
    "rotate: .1turn; transform-origin: 10rem 10rem",
    "rotate: 0; scale: 2px",
    "transform: translate(100,50)",
    "transform: rotate(90)",
    "transform: scale(2),scale(2)",
    "transform: scale(2 3)",
    "transform: scale (2)",
    "transform: scale(3); transform: rotate(1px)",
    "TRANSFORM: Scale(2) /* ; */ TranslateY(1IN) !IMPORTANT; transform: none",
    "transform: matrix(1, .2, .3, 2, 5, 6) translate3d(2px, 2px, 9px) scale3d(2, 3, 1)",
    "transform: unset",
    "transform: revert",
    "-webkit-transform: scale(3); -moz-transform: scale(4); -ms-transform: scale(5)",
    "transform-origin: 10 10",
    "transform-origin: top",
    "transform-origin: top 10px",
    "transform-origin: bottom left 1px",
    "transform-box: fill-box; transform-origin: center",
    "font: italic 700 10px/2 serif; translate: 1em",
    "font-size: small; translate: 2em 1rem",
    "d: path('M0 0L5 5')",
    "d: path('M0 0L5 5x')",
]
SHEETS = [
    "path { scale: 3 } @layer a { #p { scale: 1 } }",
    "@layer b, a; @layer a { path { scale: 3 } } @layer b { #p { scale: 4 } }",
    "@layer a { path { scale: 3 !important } } #p { scale: 4 !important }",
    "@layer a { path { scale: 3 } @layer b { #p { scale: 4 } } } @layer a.b { #p { scale: 5 } }",
    "@media print { path { scale: 3 } } @MEDIA not print { path { rotate: 9deg } }",
    "@media print and (color), only screen { path { scale: 3 } }",
    "g { > path { scale: 3 } & & { rotate: 9deg } @media screen { translate: 5px } }",
    ".c { scale: 2; .a & { scale: 3 } scale: 4 }",
    "g ~ path:last-child:not(.x, g) { scale: 3 } :root > g { rotate: 9deg }",
    ":where(#p) { scale: 3 } path { scale: 4 } :is(#x, path) { rotate: 9deg } .c { rotate: 1deg }",
    "path:nth-child(2n):only-of-type { scale: 3 } :nth-last-child(-n + 1) { translate: 5px }",
    "[data-k~=two][data-k^='on'] { scale: 3 } [data-k|=one], path::before { rotate: 9deg }",
    "g { fill: red }; path { scale: 3 }",
    "#p:hover { scale: 3 } #p.c.c { scale: 4 }",
    "@keyframes fade { to { opacity: .5 } } path { animation: fade 1s; scale: 3 }",
]
UNDERSTOOD = [styled("", f'transform="{text}"') for text in ATTRIBUTES]
UNDERSTOOD += [styled(style, 'transform="scale(2)"') for style in STYLES]
UNDERSTOOD += [sheet(css) for css in SHEETS]
UNDERSTOOD += [
    rect(style) for style in ["x: 20", "width: 2em", "width: -20px", "max-width: 2px"]
]
UNDERSTOOD += [
    copy(f"{name} {{ scale: 2 }}") for name in ["defs path", "use path", ":first-child"]
]
UNDERSTOOD += [
    "<style><![CDATA[<!-- /* } */ @font-face { src: url(a;b) } path { scale: 3 } -->]]></style>"
    + styled(""),
    '<style media="print">path { scale: 3 }</style>' + styled(""),
    '<style xmlns="http://www.w3.org/1999/xhtml">path { scale: 3 }</style>'
    + styled(""),
    styled(
        "", 'transform="scale(2)" transform-origin="10 10" transform-box="fill-box"'
    ),
    '<svg x="9" width="99" height="99" viewBox="0 0 90 90" style="width: 5px; scale: 2"><path d="@"/></svg>',
    '<defs><path id="q" d="@"/></defs><use href="#q" style="x: 20px"/>',
]
ROOTS = [
    f'{SIZE} viewBox="0 0 400 400" transform="scale(1,-1)"',
    'width="400" height="200" viewBox="50 0 200 100" transform="translate(10) rotate(20)"',
    'width="400" height="200" viewBox="0 0 200 100" style="scale: .5; transform-origin: 0 0"',
    'width="400" height="200" viewBox="0 0 200 100" style="width: 200px; height: auto"',
    'viewBox="0 0 400 400" style="width: 100mm; height: 100mm; margin: 0; display: block"',
]
# Chromium draws the path of each ten times as large, or may.
NOT_UNDERSTOOD = [
    styled("transform: scale(calc(5 * 2))"),
    styled("--t: scale(10); transform: var(--t)"),
    styled("transform: matrix3d(10,0,0,0, 0,10,0,0, 0,0,1,0, 0,0,0,1)"),
    styled("tr\\61nsform: scale(10)"),
    styled("scale: inherit"),
    styled("zoom: 10"),
    styled("offset-path: path('M0 0H99'); offset-distance: 50%"),
    styled("-webkit-invented: 10"),
    styled("font-size: calc(1px * 9); translate: 1em"),
    sheet("g:has(> path) { scale: 10 }"),
    sheet("*|path { scale: 10 }"),
    sheet(".\\63  { scale: 10 }"),
    sheet("[data-k='ONE TWO' i] { scale: 10 }"),
    sheet("path { scale: 10 } path, :invented { scale: 1 }"),
    sheet("path:hover { scale: 10 }"),
    sheet("@media (min-width: 1px) { path { scale: 10 } }"),
    sheet("@supports (scale: 1) { path { scale: 10 } }"),
    sheet("@scope (.a) { path { scale: 10 } } #x, path { scale: 1 }"),
    sheet("@keyframes k { to { scale: 10 } } path { animation: k 0s forwards }"),
    sheet("@import 'data:text/css,path{scale:10}';"),
]


@pytest.fixture(scope="module")
def draw(tmp_path_factory):
    """Evaluates a script on a drawing."""
    chromium = shutil.which("chromium")
    assert chromium, "these tests need chromium on PATH"
    file = tmp_path_factory.mktemp("css") / "drawn.svg"
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(
            executable_path=chromium, args=OFFLINE
        ).new_page()

        def evaluate(source, script):
            file.write_text(source)
            page.goto(file.as_uri())
            return np.array(page.evaluate(script))

        yield evaluate


def drawing(body, data, root=SIZE):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {root}><g id="all">{body}</g></svg>'.replace(
        'd="@"', f'd="{data}"'
    )


def convert(folder, source, *options):
    """The output, and whether the report names a style that was not followed."""
    command = [
        CURVEPORT,
        "convert",
        "-",
        "-o",
        "-",
        "--report",
        folder / "report.json",
        *options,
    ]
    done = subprocess.run(
        command, input=source, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    warnings = json.loads((folder / "report.json").read_text())["typed_warnings"]
    return done.stdout, any(warning["code"] == "style" for warning in warnings)


def box_as_read(folder, source, height):
    text, is_in_doubt = convert(folder, source, "--to", "curves", "--units", "px")
    pairs = re.findall(
        r"\(\s*([-\d.eE+]+),\s*([-\d.eE+]+)\)", text.replace("((", "( (")
    )
    points = np.array(pairs, float) * [1, -1] + [0, height]
    return np.r_[points.min(0), points.max(0)], is_in_doubt


def corners_as_drawn(draw, source):
    """The browser's box of a turned group is too large, so a path gives its own points."""
    if 'id="p"' not in source:
        return draw(source, BOX), 0.01
    points = draw(source, POINTS)
    return np.r_[points.min(0), points.max(0)], 0.01 + np.hypot(
        *np.diff(points, axis=0).T
    ).max()


@pytest.mark.parametrize("body", UNDERSTOOD)
def test_a_path_is_read_where_chromium_draws_it(draw, tmp_path, body):
    source = drawing(body, CORNER)
    (read, is_in_doubt), (drawn, slack) = (
        box_as_read(tmp_path, source, 400),
        corners_as_drawn(draw, source),
    )
    assert not is_in_doubt
    assert abs(read - drawn).max() <= slack, (read, drawn)


@pytest.mark.parametrize("root", ROOTS)
def test_the_root_is_sized_and_transformed_as_a_box(draw, tmp_path, root):
    source = drawing(styled(""), CORNER, root)
    height = draw(
        source, "() => parseFloat(getComputedStyle(document.documentElement).height)"
    )
    (read, is_in_doubt), (drawn, slack) = (
        box_as_read(tmp_path, source, height),
        corners_as_drawn(draw, source),
    )
    assert not is_in_doubt
    assert abs(read - drawn).max() <= slack, (read, drawn)


@pytest.mark.parametrize("body", NOT_UNDERSTOOD)
def test_what_is_not_understood_leaves_the_path_and_is_reported(tmp_path, body):
    source = drawing(body, WAVE)
    assert convert(tmp_path, source, "--to", "svg", "--degree", "2", "-t", "0.1") == (
        source,
        True,
    )
    assert box_as_read(tmp_path, source, 400)[1]


def random_rule(pick):
    parts = [
        "g",
        "path",
        "*",
        ".a",
        ".c",
        "#p",
        ":not(.a)",
        ":is(.b, #p)",
        ":last-child",
        ":empty",
    ]
    selector = pick(parts) + pick(
        ["", "", " " + pick(parts), " > " + pick(parts), ", " + pick(parts)]
    )
    value = pick(["3", "1", ".5", "2 4", "2px", "none", "calc(3)", "initial"])
    declaration = pick([f"scale: {value}", f"transform: scale({value})"]) + pick(
        ["", "", "!important"]
    )
    around = [
        "{}",
        "{}",
        "{}",
        "@layer a {{ {} }}",
        "@layer {{ {} }}",
        "@media print {{ {} }}",
        "g {{ {} }}",
    ]
    return pick(around).format(f"{selector} {{ {declaration} }}")


def test_under_random_sheets_the_tolerance_holds_as_drawn_or_the_path_stays(
    draw, tmp_path
):
    pick, converted = random.Random(1).choice, 0
    for _ in range(40):
        source = drawing(sheet(" ".join(random_rule(pick) for _ in range(4))), WAVE)
        text, is_in_doubt = convert(
            tmp_path, source, "--to", "svg", "--degree", "2", "-t", "0.1"
        )
        assert (text == source) == is_in_doubt, source
        if not is_in_doubt:
            old, new = draw(source, POINTS) @ [1, 1j], draw(text, POINTS) @ [1, 1j]
            start, leg = new[:-1], np.diff(new)
            share = ((old[:, None] - start) / leg).real.clip(0, 1)
            assert abs(old[:, None] - start - share * leg).min(1).max() <= 0.105, source
            converted += 1
    assert converted >= 12
