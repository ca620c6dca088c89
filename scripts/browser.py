"""Drives headless Chromium over its DevTools pipe, which opens no port."""

import base64
import json
import os
import select
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from solver import Json

FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-first-run",
    "--hide-scrollbars",
]
PATIENCE = 180


class Tab:
    """One page, with every event that it has sent since it was opened."""

    def __init__(self, commands: int, replies: int) -> None:
        self.events: list[Json] = []
        self._pipes = (commands, replies)
        self._unread = b""
        self._count = 0
        self._session: Json = {}
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def _receive(self) -> Json:
        while b"\0" not in self._unread:
            ready, _, _ = select.select([self._pipes[1]], [], [], PATIENCE)
            if not ready or not (chunk := os.read(self._pipes[1], 1 << 20)):
                raise RuntimeError("Chromium has stopped answering")
            self._unread += chunk
        text, self._unread = self._unread.split(b"\0", 1)
        message: Json = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method: str, **params: object) -> Json:
        self._count += 1
        command = {"id": self._count, "method": method, "params": params, **self._session}
        os.write(self._pipes[0], json.dumps(command).encode() + b"\0")
        while (message := self._receive()).get("id") != self._count:
            pass
        if "error" in message:
            raise RuntimeError(f"{method}: {message['error']}")
        result: Json = message["result"]
        return result

    def open(self, page: Path, width: int) -> None:
        self.call(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=900,
            deviceScaleFactor=1,
            mobile=False,
        )
        self.events.clear()
        self.call("Page.navigate", url=page.resolve().as_uri())
        while self._receive().get("method") != "Page.loadEventFired":
            pass

    def evaluate(self, expression: str) -> Any:
        """Its value, once whatever is waiting to be drawn has been."""
        drawn = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
        reply = self.call(
            "Runtime.evaluate",
            expression=f"{drawn}.then(() => {expression})",
            awaitPromise=True,
            returnByValue=True,
        )
        if "exceptionDetails" in reply:
            raise RuntimeError(f"{expression}: {reply['exceptionDetails']}")
        return reply["result"].get("value")

    def box(self, selector: str) -> Json:
        """Scrolls to an element, and gives its place in the window."""
        element = f"document.querySelector({json.dumps(selector)})"
        self.evaluate(f"{element}.scrollIntoView({{block: 'center'}})")
        box: Json = self.evaluate(f"{element}.getBoundingClientRect().toJSON()")
        return box

    def drag(self, selector: str, start: float, end: float) -> None:
        """Drags the mouse across an element, between two fractions of its width."""
        box = self.box(selector)
        for kind, share in [("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)]:
            x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def screenshot(self, file: Path) -> None:
        size = self.evaluate("document.documentElement.getBoundingClientRect().toJSON()")
        clip = {"x": 0, "y": 0, "width": size["width"], "height": size["height"], "scale": 1}
        reply = self.call("Page.captureScreenshot", clip=clip, captureBeyondViewport=True)
        file.write_bytes(base64.b64decode(reply["data"]))

    def pdf(self) -> bytes:
        reply = self.call("Page.printToPDF", paperWidth=8.27, paperHeight=11.69)
        return base64.b64decode(reply["data"])


@contextmanager
def chromium(program: str) -> Iterator[Tab]:
    # Chromium will not start as root with its sandbox.
    flags = [*FLAGS, "--no-sandbox"] if os.geteuid() == 0 else FLAGS
    (theirs_in, commands), (replies, theirs_out) = os.pipe(), os.pipe()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        # It takes commands on descriptor 3 and answers on 4.
        shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh"]
        process = subprocess.Popen(
            [*shell, program, *flags, f"--user-data-dir={profile}"],
            stdin=theirs_in,
            stdout=theirs_out,
            stderr=subprocess.DEVNULL,
        )
        os.close(theirs_in)
        os.close(theirs_out)
        try:
            yield Tab(commands, replies)
        finally:
            process.terminate()
            process.wait()
            os.close(commands)
            os.close(replies)
