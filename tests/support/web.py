"""A WebSocket client of `bcisdk serve --web`, and plain HTTP requests to it."""

import contextlib
import http.client
import itertools
import json
import time

from websockets.sync.client import connect

from support.engines import PATIENCE_S


class Socket:
    def __init__(self, connection):
        self.connection = connection
        self._ids = itertools.count(1)

    def frame(self, condition=lambda frame: True):
        """The next frame that meets the condition."""
        deadline = time.monotonic() + PATIENCE_S
        while not condition(frame := json.loads(self.connection.recv(PATIENCE_S))):
            assert time.monotonic() < deadline, frame
        return frame

    def ask(self, name, *values):
        """The reply. The frame that held it is left in `answered`."""
        number = next(self._ids)
        self.connection.send(json.dumps({"version": 1, "request": name, "values": values, "id": number}))
        self.answered = self.frame(lambda frame: number in [reply["id"] for reply in frame.get("replies", ())])
        return next(reply for reply in self.answered["replies"] if reply["id"] == number)

    def do(self, name, *values):
        reply = self.ask(name, *values)
        assert reply["ok"], reply
        return self.answered


@contextlib.contextmanager
def game_socket(port, origin=None, path="/ws"):
    with connect(f"ws://127.0.0.1:{port}{path}", origin=origin, proxy=None, max_queue=None) as connection:
        yield Socket(connection)


def page_socket(port):
    return game_socket(port, f"http://127.0.0.1:{port}", "/setup")


def get(port, path, **headers):
    """The response, with its body in `content`."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE_S)) as connection:
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        response.content = response.read()
    return response
