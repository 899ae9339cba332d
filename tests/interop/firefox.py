"""Drives a stock Firefox over WebDriver BiDi, since Playwright needs a patched one.

`Page` has the few calls of Playwright's that the tests use. Keys and clicks are real input.
"""

import contextlib
import json
import re
import shutil
import subprocess
import time
from pathlib import Path

import websocket

PREFERENCES = {
    "network.dns.disabled": True,  # It reaches no host, not even for its own updates.
    "browser.shell.checkDefaultBrowser": False,
}
# WebDriver's code points for keys that type no character.
KEYS = {
    "Backspace": "\ue003",
    "Tab": "\ue004",
    "Enter": "\ue006",
    "Escape": "\ue00c",
    "ArrowLeft": "\ue012",
    "ArrowUp": "\ue013",
    "ArrowRight": "\ue014",
    "ArrowDown": "\ue015",
}


@contextlib.contextmanager
def launch(profile: Path, preferences=None):
    """Gives the one page of a headless Firefox, whose profile is the empty folder `profile`."""
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    assert program, "these tests need firefox on PATH"
    settings = {**PREFERENCES, **(preferences or {})}
    lines = [
        f"user_pref({json.dumps(k)}, {json.dumps(v)});" for k, v in settings.items()
    ]
    (profile / "user.js").write_text("\n".join(lines))
    log = profile / "log.txt"
    command = [program, "--headless", "--no-remote", "--profile", profile]
    command += ["--remote-debugging-port", "0", "about:blank"]
    with log.open("w") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + 120
        while not (found := re.search(r"BiDi listening on (\S+)\n", log.read_text())):
            assert process.poll() is None and time.monotonic() < deadline, (
                log.read_text()
            )
            time.sleep(0.1)
        yield Page(f"{found[1]}/session")
    finally:
        process.terminate()
        process.wait()


class Page:
    def __init__(self, address):
        self.socket = websocket.create_connection(
            address, timeout=120, suppress_origin=True, http_no_proxy=["*"]
        )
        self.keyboard = self
        self.faults = []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])
        self.context = self.send("browsingContext.create", type="tab")["context"]
        self.browse("setViewport", viewport={"width": 1280, "height": 800})

    def send(self, method, **params):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv()))["type"] == "event":
            self.faults.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def browse(self, method, **params):
        return self.send(f"browsingContext.{method}", context=self.context, **params)

    def goto(self, url):
        self.browse("navigate", url="about:blank", wait="complete")
        self.browse("navigate", url=url, wait="complete")

    def reload(self):
        self.browse("reload", wait="complete")

    def evaluate(self, code):
        """The value of an expression, or of a function when called, as JSON holds it."""
        value = f"(code => typeof code == 'function' ? code() : code)({code})"
        reply = self.send(
            "script.evaluate",
            expression=f"Promise.resolve({value}).then(got => JSON.stringify([got]))",
            target={"context": self.context},
            awaitPromise=True,
        )
        assert reply["type"] == "success", reply
        return json.loads(reply["result"]["value"])[0]

    def act(self, kind, actions):
        source = {"type": kind, "id": kind, "actions": actions}
        self.send("input.performActions", context=self.context, actions=[source])

    def click(self, selector):
        x, y = self.evaluate(f"""() => {{
            const element = document.querySelector({json.dumps(selector)});
            element.scrollIntoView({{ block: "nearest" }});
            const box = element.getBoundingClientRect();
            return [box.x + box.width / 2, box.y + box.height / 2].map(Math.round);
        }}""")
        press = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self.act("pointer", [{"type": "pointerMove", "x": x, "y": y}, *press])

    def type(self, text):
        strokes = [(kind, key) for key in text for kind in ("keyDown", "keyUp")]
        self.act("key", [{"type": kind, "value": key} for kind, key in strokes])

    def press(self, key):
        self.type(KEYS.get(key, key))
