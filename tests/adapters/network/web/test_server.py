import contextlib
import json
import socket

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from bcisdk import InputError
from bcisdk.adapters.network.frames import Frame, Reply
from bcisdk.adapters.network.web.origins import Origins
from bcisdk.adapters.network.web.server import WebServer
from support.engines import PATIENCE_S, state, until
from support.web import game_socket, get, page_socket

FOREIGN = "https://games.example"


@pytest.fixture
def web(tmp_path, monkeypatch):
    monkeypatch.setenv("BCISDK_HOME", str(tmp_path))
    with contextlib.closing(WebServer(0, Origins(["HTTPS://Flagged.example:443/"]))) as server:
        yield server


def publish(web, sequence=1, replies=(), **fields):
    return web.publish(Frame(1, sequence, 0.0, state(), **fields), replies, ())


def connected(web, count=1):
    until(lambda: len(web._clients) == count)


def status_of_handshake(web, origin, path="/ws"):
    try:
        with game_socket(web.port, origin, path):
            return 101
    except InvalidStatus as error:
        return error.response.status_code


@pytest.mark.parametrize(
    "origin",
    [
        None,
        "http://localhost:5173",
        "http://127.0.0.1:1",
        "https://localhost",
        "http://[::1]:3000",
        "https://flagged.example",
    ],
)
def test_programs_loopback_pages_and_flagged_origins_get_frames(web, origin):
    with game_socket(web.port, origin) as game:
        connected(web)
        publish(web)
        frame = game.frame()
    assert frame["signal"] == "ok" and "page" not in frame


@pytest.mark.parametrize(
    "origin",
    [
        FOREIGN,
        "null",
        "file://",
        "http://localhost.games.example",
        "http://127.0.0.1.games.example",
        "http://localhost@games.example",
        "http://notlocalhost",
        "http://flagged.example",
        "https://flagged.example:8443",
    ],
)
def test_any_other_page_gets_nothing(web, origin):
    assert status_of_handshake(web, origin) == 403
    assert [get(web.port, path, Origin=origin).status for path in ("/", "/sites.json", "/absent")] == [403] * 3


def test_only_the_set_up_page_reaches_its_socket(web):
    for origin in (None, "https://flagged.example", "http://127.0.0.1:1", FOREIGN):
        assert status_of_handshake(web, origin, "/setup") == 403
    web.page_state = lambda: {"private": True}
    with page_socket(web.port) as page:
        connected(web)
        publish(web)
        assert page.frame()["page"] == {"private": True}


@pytest.mark.parametrize("host", ["games.example:{}", "127.0.0.1.games.example:{}", "127.0.0.1:1", ""])
@pytest.mark.parametrize("path", ["/sites.json", "/ws", "/setup"])
def test_another_name_for_this_machine_is_refused(web, host, path):
    host = host.format(web.port)
    assert (
        get(web.port, path, Host=host).status == get(web.port, path, Host=host, Origin=f"http://{host}").status == 403
    )


def test_an_origin_is_allowed_for_good_until_that_is_taken_back(web):
    assert (status_of_handshake(web, FOREIGN), web.origins.asking) == (403, [FOREIGN])
    web.origins.decide(FOREIGN, allowed=True)
    assert Origins().allows(FOREIGN) and web.origins.asking == []
    with game_socket(web.port, FOREIGN) as game:
        connected(web)
        web.origins.decide(FOREIGN, allowed=False)
        publish(web)
        with pytest.raises(ConnectionClosed):
            game.frame()
    assert not Origins().allows(FOREIGN)


def test_pages_cannot_bury_the_player_in_questions(web):
    for number in range(9):
        web.origins.note_asking(f"https://{number}.example")
    assert web.origins.asking == [f"https://{number}.example" for number in range(4)]
    web.origins.decide("https://0.example", allowed=False)
    web.origins.note_asking("https://0.example")
    assert "https://0.example" not in web.origins.asking


@pytest.mark.parametrize("text", ["*", "null", "file://", "games.example", "https://*.example", f"{FOREIGN}/play"])
def test_what_is_not_one_origin_cannot_be_allowed(text):
    with pytest.raises(InputError, match="not an origin"):
        Origins([text])


@pytest.mark.parametrize("content", [b"", b"[]", b'{"last_player": null, "origins": "https://games.example"}', b"\xff"])
def test_damaged_preferences_allow_nothing(content, tmp_path, monkeypatch):
    monkeypatch.setenv("BCISDK_HOME", str(tmp_path))
    (tmp_path / "server.json").write_bytes(content)
    assert Origins().stored == ()


def test_files_cannot_be_framed_and_addresses_are_not_paths(web):
    response = get(web.port, "/fonts/Lato-Regular.ttf?x=1")
    assert response.status == 200 and len(response.content) > 1000
    assert response.headers["X-Frame-Options"] == "DENY"
    assert "frame-ancestors 'none'" in response.headers["Content-Security-Policy"]
    for path in ("/../server.py", "/%2e%2e/server.py", "/web/__init__.py", "/fonts/../look.py", "//"):
        assert get(web.port, path).status == 404


def test_a_reply_goes_only_to_the_client_that_asked(web):
    with game_socket(web.port) as asker, game_socket(web.port) as other:
        connected(web, 2)
        asker.connection.send('{"version": 1.0, "request": "hello", "id": 7.0}')
        (request,) = until(lambda: web.read(print))
        for_udp = Reply(8, "hello", True, "", ("127.0.0.1", 1))
        assert publish(web, replies=[Reply(request.id, "hello", True, "", request.sender), for_udp]) == [for_udp]
        assert asker.frame()["replies"] == [{"id": 7, "request": "hello", "ok": True, "reason": ""}]
        assert "replies" not in other.frame()


def test_junk_is_reported_and_a_huge_message_ends_the_connection(web):
    refusals = []
    with game_socket(web.port) as game:
        game.connection.send("[" * 100_000)
        until(lambda: web.read(lambda cause, sender: refusals.append(cause)) or refusals)
        with pytest.raises(ConnectionClosed):
            game.connection.send("x" * 300_000)
            game.frame()
    assert refusals == ["it is neither msgpack nor JSON"]


def test_a_client_far_over_the_rate_is_dropped(web):
    request = json.dumps({"version": 1, "request": "hello", "values": ["x" * 200_000]})
    with game_socket(web.port) as game, pytest.raises(ConnectionClosed):
        for _ in range(5000):
            game.connection.send(request)
    connected(web, 0)


def test_games_cannot_crowd_out_the_set_up_page(web):
    with contextlib.ExitStack() as stack:
        for _ in range(16):
            stack.enter_context(game_socket(web.port))
        connected(web, 16)
        assert status_of_handshake(web, None) == 503
        assert status_of_handshake(web, f"http://127.0.0.1:{web.port}", "/setup") == 101


def test_a_client_that_never_reads_delays_nobody_and_queues_little(web):
    stalled = socket.create_connection(("127.0.0.1", web.port))
    with (
        connect(f"ws://127.0.0.1:{web.port}/ws", sock=stalled, max_queue=1, close_timeout=0.1),
        game_socket(web.port) as game,
    ):
        connected(web, 2)
        for sequence in range(1, 400):
            publish(web, sequence, setup="x" * 50_000)
            assert game.frame()["sequence"] == sequence
        assert [len(client.frames) for client in web._clients] == [32, 0]


def test_the_last_frames_are_delivered_on_closing(web):
    with game_socket(web.port) as game:
        connected(web)
        publish(web, 99)
        web.close()
        assert game.frame()["sequence"] == 99
        with pytest.raises(ConnectionClosed):
            game.connection.recv(PATIENCE_S)


def test_it_listens_on_loopback_and_names_a_taken_port(web):
    assert web._socket.getsockname()[0] == "127.0.0.1"
    with pytest.raises(InputError, match=f"{web.port}.*--web 0"):
        WebServer(web.port, Origins())
