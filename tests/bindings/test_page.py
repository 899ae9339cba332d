"""The page, opened as a file in Chromium and Firefox, with real clicks, keys and downloads."""

import functools
import http.server
import json
import math
import shlex
import shutil
import threading
import time

import ezdxf
import firefox
import pytest
from conftest import FIXTURES, ROOT, command
from ezdxf import bbox
from fontTools.ttLib import TTFont
from playwright.sync_api import sync_playwright

SITE = ROOT / "target/web/site"
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=QUIET
        )


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def browser(request, tmp_path_factory):
    """A page, the way to pick a file on it, and the folder that it downloads to."""
    downloads = tmp_path_factory.mktemp("downloads")
    if request.param == "chromium":
        page = request.getfixturevalue("chromium").new_page()
        page.on(
            "download", lambda file: file.save_as(downloads / file.suggested_filename)
        )
        yield page, lambda path: page.set_input_files("#file", path), downloads
        return
    settings = {
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
    }
    settings["browser.download.alwaysOpenPanel"] = False
    with firefox.launch(tmp_path_factory.mktemp("profile"), settings) as page:

        def pick(path):
            (node,) = page.browse(
                "locateNodes", locator={"type": "css", "value": "#file"}
            )["nodes"]
            page.send(
                "input.setFiles", context=page.context, element=node, files=[str(path)]
            )

        yield page, pick, downloads


@pytest.fixture
def page(browser):
    for file in browser[2].iterdir():
        file.unlink()
    browser[0].goto((SITE / "index.html").as_uri())
    return browser[0]


def text(page, name):
    return page.evaluate(f"document.getElementById({json.dumps(name)}).textContent")


def until(page, holds):
    deadline = time.monotonic() + 90
    while not holds():
        assert time.monotonic() < deadline, text(page, "result")
        page.evaluate("new Promise(done => setTimeout(done, 50))")


def done(page, flag=""):
    until(
        page,
        lambda: (
            text(page, "status").startswith("Done") and flag in text(page, "command")
        ),
    )


def saved(page, file):
    until(page, lambda: file.exists() and file.stat().st_size > 0)
    return file


def tab_to(page, selector):
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.evaluate(f"document.activeElement.matches({json.dumps(selector)})"):
            return
    pytest.fail(f"Tab does not reach {selector}")


def test_by_keyboard_alone_a_part_is_sized_and_downloaded_as_the_command_gives_it(
    page, browser, tmp_path
):
    tab_to(page, "[data-sample='bracket.dxf']")
    page.keyboard.press("Enter")
    done(page)
    assert "proven" in text(page, "figures") and "open" in text(page, "notes")
    for control, key, flag in [
        ("#tolerance", "ArrowRight", "--tolerance 0.05mm"),
        ("#unit", "c", "--input-units cm"),
        ("[value='centre lines']", " ", "--exclude-layer 'centre lines'"),
    ]:
        tab_to(page, control)
        page.keyboard.press(key)
        done(page, flag)
    tab_to(page, "#download")
    page.keyboard.press("Enter")
    file = saved(page, browser[2] / "bracket-new.dxf")
    entities = ezdxf.readfile(file).modelspace()
    assert sorted(entity.dxftype() for entity in entities) == ["CIRCLE", "POLYLINE"]
    assert math.isclose(bbox.extents(entities).size.x, 600, abs_tol=0.05)

    shutil.copy(FIXTURES / "library/bracket.dxf", tmp_path)
    assert (
        command(*shlex.split(text(page, "command"))[1:], cwd=tmp_path).returncode == 0
    )
    native = ezdxf.readfile(tmp_path / file.name).modelspace()
    assert len(native.query("POLYLINE")[0]) == len(entities.query("POLYLINE")[0])


def test_a_bad_file_gets_the_commands_message_and_the_page_goes_on(
    page, browser, tmp_path
):
    bad = tmp_path / "<b>bad.curves"
    bad.write_text("CURVES-1;\n#1 = BEZIER('<img src=x>', ((0,0)));\nEND;")
    browser[1](bad)
    until(page, lambda: text(page, "error"))
    lines = command(
        "convert", bad.name, "-o", "out.dxf", cwd=tmp_path
    ).stderr.splitlines()
    assert (
        text(page, "error")
        == f"{lines[0].removeprefix('error: ')}; {lines[-1].removeprefix(' help: ')}"
    )
    page.click("[data-sample='Pebble.otf']")
    done(page, "Pebble.ttf")
    page.click("#download")
    assert "glyf" in TTFont(saved(page, browser[2] / "Pebble.ttf"))


def test_a_pdf_under_any_name_is_read_by_the_complete_module(page, browser, tmp_path):
    made = command("convert", FIXTURES / "art.svg", "-o", tmp_path / "art.pdf")
    assert made.returncode == 0
    page.click("[value=web]")
    browser[1]((tmp_path / "art.pdf").rename(tmp_path / "art.svg"))
    done(page, "art-new.svg")


def test_long_work_shows_progress_and_can_be_cancelled(page, browser, tmp_path):
    bows = (
        f"#{i}=BEZIER('',((0,{i}),(1e3,4e3),(3e3,-2e3),(5e3,5e3),(7e3,{i})));"
        for i in range(1, 20000)
    )
    (tmp_path / "long.curves").write_text(f"CURVES-1;UNIT('mm');{''.join(bows)}END;")
    page.click("[value=cad]")
    browser[1](tmp_path / "long.curves")
    until(
        page, lambda: page.evaluate("document.getElementById('progress').position > 0")
    )
    page.click("#cancel")
    assert text(page, "status") == "Cancelled."
    page.click("[value=web]")
    page.click("[data-sample='art.svg']")
    done(page, "--simplify")


def test_on_a_dark_phone_a_served_page_takes_a_drop_and_then_works_offline(chromium):
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_request(self, *_):
            asked.append(self.path)

    drop = """text => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "part.dxf"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    handler = functools.partial(Handler, directory=SITE)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        page = chromium.new_page(
            viewport={"width": 360, "height": 700}, color_scheme="dark"
        )
        try:
            page.goto(f"http://127.0.0.1:{server.server_port}/")
            page.evaluate("navigator.serviceWorker.ready.then(() => true)")
            assert "/core.js" in asked and "/complete.js" not in asked
            page.evaluate(drop, (FIXTURES / "library/bracket.dxf").read_text())
            done(page, "part.dxf")
            until(
                page, lambda: page.evaluate("caches.match('complete.js').then(Boolean)")
            )
        finally:
            server.shutdown()
    page.reload()
    page.click("[data-sample='Pebble.otf']")
    done(page, "Pebble.ttf")
    page.frame_locator("#viewer").locator("canvas").first.wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert (
        page.evaluate("getComputedStyle(document.body).backgroundColor")
        == "rgb(20, 23, 28)"
    )
    assert (
        page.evaluate("fetch('index.html').then(() => 'sent', () => 'refused')")
        == "refused"
    )
