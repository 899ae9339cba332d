"""The HTML report, used as a person would in the Chromium and the Firefox on PATH."""

import html
import math
import os
import re
import shutil
import subprocess
from pathlib import Path

import firefox
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from playwright.sync_api import expect, sync_playwright

CURVEPORT = Path(os.environ["CURVEPORT"]).resolve()
FIXTURES = Path(__file__).resolve().parents[2] / "fixtures" / "visual"
OFFLINE = ["--disable-background-networking", "--disable-component-update"]
NEXT_FRAME = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
SQUARE = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]

# Keys, focus and history are where browsers differ.
in_both = pytest.mark.parametrize("tab", ["chromium", "firefox"], indirect=True)


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "these tests need chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture(scope="module")
def firefox_page(tmp_path_factory):
    with firefox.launch(tmp_path_factory.mktemp("profile")) as page:
        yield page


@pytest.fixture
def tab(request, tmp_path):
    """Any script error fails the test. So does a request, in Chromium."""
    if getattr(request, "param", "chromium") == "firefox":
        page = request.getfixturevalue("firefox_page")
        page.faults.clear()
        yield page
        page.evaluate(NEXT_FRAME)
        assert not page.faults
        return
    browser = request.getfixturevalue("browser")
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    faults, own = [], (tmp_path / "report.html").as_uri()
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
    yield page
    page.evaluate(NEXT_FRAME)
    page.close()
    assert not faults


@pytest.fixture
def report(tab, tmp_path):
    """Runs a command and opens its report."""

    def run(*arguments, status=0):
        command = [CURVEPORT, *arguments, "--report", "report.html"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
        assert done.returncode == status, done.stderr
        tab.goto((tmp_path / "report.html").as_uri())
        return tab

    return run


def texts(page, selector):
    """What each of the elements says, or holds if it is a control."""
    every = f"[...document.querySelectorAll('{selector}')]"
    return page.evaluate(
        f"{every}.map(part => part.form === undefined ? part.textContent : part.value)"
    )


def number_after(words, locator):
    text = locator.inner_text().replace("\N{MINUS SIGN}", "-")
    return float(re.search(words + r" (-?[\d.e-]+)", text)[1])


def picture(page):
    page.evaluate(NEXT_FRAME)
    return page.evaluate("document.getElementById('stage').toDataURL()")


def hover_plot(page, share):
    """Points at a share of the arc length. The plot has margins of 72 and 16 pixels."""
    box = page.locator("#plots").bounding_box()
    page.mouse.move(box["x"] + 72 + share * (box["width"] - 88), box["y"] + 40)


def circle(path, radius):
    ring = [
        (1, 0),
        (1, 1),
        (0, 1),
        (-1, 1),
        (-1, 0),
        (-1, -1),
        (0, -1),
        (1, -1),
        (1, 0),
    ]
    points = tuple((radius * x, radius * y) for x, y in ring)
    weights = tuple(math.sqrt(0.5) if i % 2 else 1 for i in range(9))
    knots = (0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4)
    path.write_text(
        f"CURVES-1; #1 = BSPLINE('{path.stem}', 2, {points}, {knots}, {weights}); END;"
    )
    return path


def polylines(path, *named):
    """A file of (name, points) pairs."""
    entities = []
    for number, (name, points) in enumerate(named, 1):
        knots = (0, *range(len(points)), len(points) - 1)
        entities.append(f"#{number} = BSPLINE('{name}', 1, {tuple(points)}, {knots});")
    path.write_text(f"CURVES-1; UNIT('mm'); {' '.join(entities)} END;")
    return path


def font(path, outlines):
    """Each contour is one cubic and its chord."""
    strings = {}
    for name, contours in outlines.items():
        pen = T2CharStringPen(600, None)
        for start, *rest in contours:
            pen.moveTo(start)
            pen.curveTo(*rest)
            pen.closePath()
        strings[name] = pen.getCharString()
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder(list(outlines))
    builder.setupCharacterMap({})
    builder.setupCFF("Test", {}, strings, {})
    builder.setupHorizontalMetrics(dict.fromkeys(outlines, (600, 0)))
    builder.setupHorizontalHeader()
    builder.setupNameTable({"familyName": "Test", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return path


def centre(page):
    """The point in the middle of the drawing, which the address holds."""
    at = re.search("at=([^&]*)", page.evaluate("location.hash"))[1]
    return pytest.approx([float(value) for value in at.split(",")[:2]], abs=0.02)


def tone(page):
    """What the colour of the heading's distance says."""
    colour = page.evaluate(
        "getComputedStyle(document.getElementById('distance')).color"
    )
    red, green = map(int, re.findall(r"\d+", colour)[:2])
    return "red" if red > green + 50 else "green" if green > red + 50 else "plain"


@pytest.fixture
def fruit(report, tmp_path):
    names = ["apple", "fig", "wax fig", "plum"]
    lines = [(name, [(0, 9 * i), (5, 9 * i + i)]) for i, name in enumerate(names)]
    return report("convert", polylines(tmp_path / "f.curves", *lines), "-o", "o.dxf")


def test_a_chord_is_as_far_from_its_parabola_as_geometry_says(report):
    page = report("reduce", FIXTURES / "parabola.curves", "-o", "o.curves", "-d", "1")
    expect(page.locator(".item .title")).to_have_text(["arch", "dip"])
    # From the chord's middle, the squared distance u² + (10 - u²/10)² is least at u² = 50.
    largest = number_after("largest sampled", page.locator("#readout"))
    assert largest == pytest.approx(math.sqrt(75), abs=0.005)
    assert number_after("proven ≤", page.locator("#facts")) >= 10
    page.keyboard.press("ArrowDown")
    expect(page.locator("#chosen")).to_have_text("dip")
    assert number_after("largest sampled", page.locator("#readout")) == 2


def test_concentric_circles_have_a_constant_error_and_radius(report, tmp_path):
    circles = (
        circle(tmp_path / "inner.curves", 10),
        circle(tmp_path / "outer.curves", 12),
    )
    page = report("compare", *circles, "--tolerance", "1", status=3)
    expect(page.locator("#allowed")).to_have_text("over the tolerance of 1")
    # Both run anticlockwise, so the inner one is to the left.
    for name, radius, error in [("inner", 10, 2), ("outer", 12, -2)]:
        page.locator(".item", has_text=name).click()
        for share in (0.1, 0.37, 0.8):
            hover_plot(page, share)
            assert number_after("radius", page.locator("#readout")) == radius
            assert number_after("error", page.locator("#readout")) == error


def test_a_space_curve_stays_under_its_bound_and_has_views(report):
    arguments = "-o", "o.curves", "-d", "3", "-t", "0.01"
    page = report("convert", FIXTURES / "twisted.curves", *arguments)
    largest = number_after("largest sampled", page.locator("#readout"))
    assert 0.002 < largest <= number_after("proven ≤", page.locator("#facts")) <= 0.01
    pictures = set()
    for view in ("xy", "xz", "yz", "iso"):
        page.select_option("#view", view)
        pictures.add(picture(page))
    assert len(pictures) == 4


def test_every_control_changes_the_picture_and_fit_brings_it_back(report):
    arguments = "-o", "o.curves", "-d", "1", "-t", "0.1", "--box", "hull"
    page = report("convert", FIXTURES / "parabola.curves", *arguments)
    expect(page.locator("#view")).to_be_hidden()
    first = picture(page)
    for name in ("before", "after", "polygons", "box", "error", "others"):
        page.click(f"nav input[name={name}]")
        assert picture(page) != first, name
        page.click(f"nav input[name={name}]")
        assert picture(page) == first, name

    def drag():
        page.mouse.down()
        page.mouse.move(650, 300)
        page.mouse.up()

    for move in (drag, lambda: page.mouse.wheel(0, -300), lambda: page.click("#worst")):
        page.mouse.move(700, 350)
        move()
        assert picture(page) != first
        page.click("#fit")
        assert picture(page) == first


def test_names_stay_text(report):
    source = FIXTURES / "markup-names.curves"
    page = report("convert", source, "-o", "o.curves", "-d", "2")
    expect(page.locator("#chosen")).to_have_text(source.read_text().split("'")[1])
    expect(page.locator("img")).to_have_count(0)
    assert page.title().startswith("markup-names.curves")


def test_losses_are_listed_and_unchanged_curves_are_named_so(report, tmp_path):
    text = (
        (FIXTURES / "page.svg").read_text().replace("</svg>", "<text>hi</text></svg>")
    )
    (tmp_path / "text.svg").write_text(text)
    page = report("convert", "text.svg", "-o", "o.curves")
    expect(page.locator("#notes")).to_contain_text(re.compile(r"left out.*text.*\(1\)"))
    expect(page.locator("#facts")).to_contain_text("unchanged")
    expect(page.locator("#worst")).to_be_disabled()


def test_a_font_of_3000_glyphs_draws_only_those_in_sight(report, tmp_path):
    outlines = {".notdef": []}
    for i in range(1, 3000):
        outlines[f"g{i}"] = [[(0, 0), (i % 50, 400 + i // 50), (500, 700), (500, 0)]]
    font(tmp_path / "many.otf", outlines)
    page = report("convert", "many.otf", "-o", "many.ttf", "--effort", "fast")
    page.select_option("#order", "place")
    page.evaluate("document.getElementById('list').scrollTop = 1e9")
    expect(page.locator(".item .title").last).to_have_text("g2999")
    assert page.locator(".item").count() < 60
    page.click("#search")
    page.keyboard.type("g12")
    page.keyboard.press("Enter")
    expect(page.locator("#chosen")).to_have_text("g12")
    assert 0 < number_after("largest sampled", page.locator("#readout")) <= 1
    plain = picture(page)
    page.click("nav input[name=comb]")
    assert picture(page) != plain


def test_a_drawing_without_curves_has_nothing_to_zoom_to(report, tmp_path):
    (tmp_path / "empty.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"/>')
    page = report("convert", "empty.svg", "-o", "o.svg", "-d", "2")
    for key in ("w", "f", "ArrowDown"):
        page.keyboard.press(key)
    expect(page.locator("#chosen")).to_have_text("No curves")


@in_both
def test_typing_narrows_the_list_and_sets_off_no_shortcut(fruit):
    first = picture(fruit)
    fruit.click("#search")
    fruit.keyboard.type("fig")
    assert texts(fruit, ".item .title") == ["fig", "wax fig"]
    fruit.keyboard.press("Escape")
    assert len(texts(fruit, ".item")) == 4
    fruit.keyboard.type("/wax f+")
    assert texts(fruit, "#search") == ["wax f+"]
    assert picture(fruit) == first
    fruit.keyboard.press("Backspace")
    fruit.keyboard.press("Enter")
    assert texts(fruit, "#chosen") == ["wax fig"]


@in_both
def test_shortcuts_work_after_a_menu_was_used(fruit):
    # As a click leaves it. The open menu belongs to the desktop, where no driver reaches.
    fruit.evaluate("""() => {
        const menu = document.getElementById("order");
        menu.focus();
        menu.value = "segments";
        menu.dispatchEvent(new Event("change"));
    }""")
    first = picture(fruit)
    fruit.keyboard.press("ArrowDown")
    assert texts(fruit, "#chosen") == ["fig"]
    fruit.keyboard.press("ArrowUp")
    assert picture(fruit) != first
    fruit.keyboard.press("f")  # In the menu, this would choose "File order".
    assert picture(fruit) == first
    assert texts(fruit, "#order") == ["segments"]

    # Someone who uses only keys can still work the menu.
    fruit.click("#search")
    fruit.keyboard.press("Tab")
    fruit.keyboard.press("ArrowDown")
    assert texts(fruit, "#order") == ["place"]
    assert texts(fruit, "#chosen") == ["apple"]


@in_both
def test_back_and_reload_restore_the_view(fruit):
    def go(steps):
        fruit.evaluate(
            f"new Promise(done => {{ onpopstate = () => done(); history.go({steps}) }})"
        )

    whole = picture(fruit)
    fruit.click(".item[title^=plum]")
    plum = picture(fruit)
    fruit.keyboard.type("+++")
    near = picture(fruit)
    fruit.keyboard.press("ArrowUp")
    assert len({whole, plum, near, picture(fruit)}) == 4
    for name, expected in [("plum", near), ("plum", plum), ("apple", whole)]:
        go(-1)
        assert texts(fruit, "#chosen") == [name]
        assert picture(fruit) == expected
    go(2)
    fruit.reload()
    assert texts(fruit, "#chosen") == ["plum"]
    assert picture(fruit) == near


@pytest.mark.parametrize("flags", [(), ("-t", "5")])
def test_a_glyph_that_one_font_lacks_is_a_failure_that_shows_it(
    report, tmp_path, flags
):
    arch = [[(0, 0), (0, 400), (500, 400), (500, 0)]]
    lacking = font(tmp_path / "a.otf", {".notdef": [], "arch": arch})
    whole = font(tmp_path / "b.otf", {".notdef": [], "arch": arch, "extra": arch})
    for fonts, side in [((lacking, whole), "second"), ((whole, lacking), "first")]:
        page = report("compare", *fonts, *flags, status=3 if flags else 0)
        assert tone(page) == "red"
        expect(page.locator("#allowed")).to_contain_text("'extra' is in one font only")
        expect(page.locator("#chosen")).to_have_text("extra")
        expect(page.locator("#facts")).to_contain_text(f"only in the {side}")
        drawn = picture(page)
        page.click(f"nav input[name={'after' if side == 'second' else 'before'}]")
        assert picture(page) != drawn


@in_both
def test_worst_point_finds_a_piece_that_either_drawing_lacks(report, tmp_path):
    # The spike is too thin for samples to find its tip, which is 30 above the square.
    spiked = [(x / 20, 130 if x == 777 else 100) for x in range(2001)]
    plain = polylines(tmp_path / "a.curves", ("plate", SQUARE))
    more = [("plate", SQUARE), ("near", [(0, 102), (9, 102)]), ("edge", spiked)]
    more = polylines(tmp_path / "b.curves", *more)
    for files in [(plain, more), (more, plain)]:
        page = report("compare", *files, "-t", "1", status=3)
        assert texts(page, "#chosen") == ["edge"]
        page.click(".item[title^=plate]")
        page.keyboard.press("w")
        assert texts(page, "#chosen") == ["edge"]
        assert centre(page) == [38.85, 130]
        assert texts(page, "#readout") == ["farthest 30 mm at (38.85, 130)"]


def test_worst_point_finds_a_contour_that_the_second_glyph_lacks(report, tmp_path):
    def arch(y):
        return [(0, y), (0, y + 40), (60, y + 40), (60, y)]

    first = {".notdef": [], "i": [arch(0), arch(500)], "j": [arch(0), arch(200)]}
    second = {".notdef": [], "i": [arch(0)], "j": [arch(0)]}
    fonts = font(tmp_path / "a.otf", first), font(tmp_path / "b.otf", second)
    page = report("compare", *fonts)
    for height in (500, 200):
        page.click("#worst")
        assert centre(page).expected[1] == pytest.approx(height + 30, abs=0.1)
        page.keyboard.press("ArrowRight")


def test_without_a_tolerance_there_is_no_verdict_and_noise_is_no_error(
    report, tmp_path
):
    source = FIXTURES / "twisted.curves"
    command = [CURVEPORT, "convert", source, "-o", tmp_path / "same.step"]
    subprocess.run(command, check=True, capture_output=True)
    page = report("compare", source, "same.step")
    assert tone(page) == "plain"
    expect(page.locator("#allowed")).to_be_empty()
    expect(page.locator("#readout")).to_be_empty()
    expect(page.locator("#worst")).to_be_disabled()
    assert tone(report("compare", source, "same.step", "-t", "0.001")) == "green"


def test_curves_of_one_name_are_told_apart(report, tmp_path):
    ribs = [("rib", [(0, y), (9, y)]) for y in (0, 5)]
    source = polylines(tmp_path / "a.curves", *ribs, ("spar", SQUARE))
    page = report("convert", source, "-o", "b.curves")
    titles = page.locator(".item .title")
    expect(titles).to_have_text(["rib (1 of 2)", "rib (2 of 2)", "spar"])
    report("compare", source, "b.curves")
    expect(titles).to_have_count(6)
    assert len(set(titles.all_inner_texts())) == 6
    page.click("#search")
    page.keyboard.type("spar (second\n")
    expect(page.locator("#chosen")).to_have_text("spar (second file)")


@pytest.mark.parametrize("width, height", [(360, 640), (740, 340)])
def test_on_a_phone_the_drawing_has_most_of_the_screen(report, width, height):
    arguments = "-o", "o.curves", "-d", "3", "-t", "0.01"
    page = report("convert", FIXTURES / "twisted.curves", *arguments)
    page.set_viewport_size({"width": width, "height": height})
    page.evaluate(NEXT_FRAME)
    box = page.locator("#stage").bounding_box()
    seen = box["width"] * (min(height, box["y"] + box["height"]) - box["y"])
    assert seen >= 0.55 * width * height
    for part in ("html", "#facts", "#readout"):
        fits = "part => part.scrollWidth <= part.clientWidth"
        assert page.locator(part).evaluate(fits), part


def test_it_works_in_a_sandboxed_frame(fruit, tmp_path):
    inner = html.escape((tmp_path / "report.html").read_text("utf-8"))
    frame = f'<iframe sandbox="allow-scripts" width="999" height="700" srcdoc="{inner}"></iframe>'
    (tmp_path / "report.html").write_text(f"<meta charset=utf-8>{frame}", "utf-8")
    fruit.reload()
    framed = fruit.frame_locator("iframe")
    framed.locator(".item", has_text="plum").click()
    fruit.keyboard.press("ArrowUp")
    expect(framed.locator("#chosen")).to_have_text("wax fig")


def test_open_ends_are_listed_marked_and_visited(report, tmp_path):
    gappy = [(0.3, 0), *SQUARE[1:]]
    source = polylines(tmp_path / "a.curves", ("plate", gappy))
    page = report("convert", source, "-o", "o.dxf", "--target", "laser")
    expect(page.locator("#ends summary")).to_have_text("2 open ends")
    expect(page.locator("#figures")).to_contain_text("0 closed, 1 open")
    assert sorted(texts(page, "#ends li")) == [
        f"({x}, 0), gap 0.3 mm; a join of 0.3 closes it" for x in (0, 0.3)
    ]
    marked = picture(page)
    page.click("nav input[name=ends]")
    assert picture(page) != marked
    visited = []
    for _ in range(2):
        page.keyboard.press("e")
        visited.append(centre(page).expected)
    assert sorted(visited) == [[0, 0], [0.3, 0]]


def test_a_lowered_surface_is_listed_with_its_error(report):
    dome = FIXTURES.parent / "solids/quintic-dome.step"
    page = report("convert", dome, "-o", "o.step", "-d", "3", "-t", "0.01mm")
    page.locator(".item", has_text="surface #").click()
    expect(page.locator("#facts")).to_contain_text("degree 5 → 3")
    largest = number_after("largest sampled", page.locator("#readout"))
    assert 0 < largest <= number_after("proven ≤", page.locator("#facts")) <= 0.01
