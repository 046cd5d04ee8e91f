"""Requests, replies, players and choices: one contract for the Unity, Godot and browser clients."""

import dataclasses

import pytest

from bcisdk.adapters.network.frames import MAX_NUMBERED_BYTES, ChoiceInfo, OptionInfo, PlayerInfo, Reply
from support.engines import state, until
from support.engines_probes import CLIENTS, WEB_CLIENTS, HandMadeServer

STARTERS = {"unity": CLIENTS["unity"], "godot": CLIENTS["godot"], **WEB_CLIENTS}
PLAYER = PlayerInfo("Zoë", "good", "direct", 21.5, "warm_up", True, ("right", "left", "feet"))
TALK = [
    ("imagine", "left", "füße"),
    ("budget", 2.5),
    ("pause", 1),
    ("lock", 0),
    ("calibrate", 3, "left"),
    ("find_commands", 0),
    ("proceed",),
    ("cancel",),
]
udp_only = pytest.mark.parametrize("client", ["unity", "godot"], indirect=True)


class AnsweringServer(HandMadeServer):
    """Obeys each id once. It answers only once a request has come `copies` times, as if the others were lost."""

    def __init__(self, client):
        super().__init__(client)
        self.copies, self.refusals, self.run = 1, {}, 1
        self.choice = None

    @property
    def obeyed(self):
        return [(each.name, *each.values) for each in {each.id: each for each in self.requests}.values()]

    def serve(self, condition, **fields):
        until(lambda: self._answer(fields) or condition())

    def _answer(self, fields):
        requests, replies = self.requests, ()
        if requests and requests.count(last := requests[-1]) >= self.copies:
            replies = (Reply(last.id, last.name, last.name not in self.refusals, self.refusals.get(last.name, "")),)
            if last.name == "choose" and replies[0].ok and (self.choice is None or self.choice.id < last.id):
                self.choice = ChoiceInfo(last.id, "cue")
        self.tell(state(), **{"run": self.run, "player": PLAYER, "choice": self.choice, "replies": replies} | fields)

    def show(self, condition, **changes):
        self.choice = dataclasses.replace(self.choice, **changes)
        self.serve(condition)


@pytest.fixture(params=STARTERS)
def client(request, tmp_path):
    with STARTERS[request.param](tmp_path) as probe:
        yield probe


@pytest.fixture
def server(client):
    with AnsweringServer(client) as answering:
        yield answering


def test_early_requests_wait_and_are_repeated_until_answered_in_order(client, server):
    server.copies, server.refusals = 2, {"imagine": "There is no command füße."}
    client.order("talk")
    server.serve(lambda: len(client.lines("reply")) == len(TALK))
    assert server.obeyed == TALK
    accepted = [f"reply {name}|1|" for name, *_ in TALK[1:]]
    assert client.lines("reply") == ["reply imagine|0|There is no command füße.", *accepted]


def test_an_unanswered_request_is_reported_and_holds_up_no_other(client, server):
    client.order("imagine|left")
    server.serve(lambda: client.lines("reply"), replies=(Reply(5, "imagine", True),))  # to another client
    client.order("spam")
    server.serve(lambda: server.obeyed[-1] == ("budget", 1000))
    assert client.lines("reply")[0] == "reply imagine|0|The server did not answer."
    assert len(server.obeyed) <= 4


def test_the_player_is_shown_changed_and_listed(client, server):
    client.order("players")
    server.serve(lambda: client.lines("players "), players=("Ann", "Zoë"))
    assert server.obeyed == [("player", "Zoë"), ("warm_up",), ("fast_forward", 1), ("players",)]
    assert client.lines("players ") == ["players Ann|Zoë"]
    assert client.latest("player")[:7] == ["Zoë", "good", "direct", "21.5", "warm_up", "1", "right,left,feet"]
    server.serve(lambda: client.latest("player")[0] == "", player=PlayerInfo(needs="calibration"))
    assert client.latest("player")[:7] == ["", "", "", "-1", "calibration", "0", ""]


def test_a_choice_is_followed_to_one_result(client, server):
    server.choice = ChoiceInfo(0, "done", result_index=0, result="stale")
    client.order("choose|a|b|c|d")
    client.order("want|c")
    server.serve(lambda: len(client.lines("reply")) == 2)
    assert server.obeyed == [("choose", 0.25, "a", 1, "b", 2, "c", 3, "d", 4), ("want", "c")]

    listed = (OptionInfo(0, "a", "left", None, 0.5), OptionInfo(2, "c", None, None, 0.3))
    times = {"seconds_left": 1.5, "phase_s": 4.0, "progress": 0.25}
    server.show(lambda: client.latest("choice")[3] == "150", cues="1302", options=listed, **times)
    assert client.latest("choice") == ["cue", "", "", "150", "400", "25", "left:?:50,feet:?:10,:?:30,right:?:10"]
    until(lambda: client.latest("choice")[0] == "waiting")  # the server is silent
    server.show(lambda: client.latest("choice")[0] == "rest", phase="rest", cues="0000", next_cues="2001", options=())
    assert client.latest("choice")[6] == ":right:25,::25,::25,:left:25"

    server.show(lambda: client.lines("chosen"), phase="done", result_index=2, result="c")
    client.order("imagine")
    server.serve(lambda: len(client.lines("reply")) == 3)
    assert (client.lines("chosen"), client.latest("choice")[:2]) == (["chosen c"], ["done", "c"])


def test_a_choice_survives_a_restart_and_ends_if_replaced_cancelled_or_refused(client, server):
    def choose():
        client.order("choose|a|b")
        server.serve(lambda: client.latest("choice")[0] == "cue")

    choose()
    server.run, server.choice, first = 2, None, server.choice.id
    server.got.clear()
    server.serve(lambda: server.choice and len(client.lines("reply")) == 2)
    assert server.choice.id != first
    server.serve(lambda: client.latest("choice")[0] == "done", choice=ChoiceInfo(5, "done", result_index=1, result="b"))

    choose()
    client.order("cancel_choice")
    server.serve(lambda: server.obeyed[-1] == ("cancel_choice",) and client.latest("choice")[0] == "done")

    server.refusals = {"choose": "Calibrate first."}
    client.order("choose|a|b")
    server.serve(lambda: client.latest("choice")[:3] == ["done", "", "Calibrate first."])
    assert client.lines("chosen") == []


def test_the_most_and_longest_options_fit_the_packets(client, server):
    client.order("choose_many")
    server.serve(lambda: client.latest("choice")[0] == "cue")
    options = []
    for name, first, *more in server.obeyed:
        assert first == (len(options) if name == "options" else pytest.approx(0.05))
        options += more
    assert options == [str(index).rjust(64, "é") for index in range(1000)]
    assert max(map(len, server.got)) <= (256_000 if client.option == "--web" else MAX_NUMBERED_BYTES)


def test_requests_made_just_before_closing_still_go_out(client, server):
    server.serve(lambda: client.state[0] == "ok")
    client.order("talk")
    client.order("close")
    until(lambda: server.obeyed == TALK)


@udp_only
def test_a_server_of_version_1_0_gets_its_plain_requests(client, server):
    client.order("talk")
    server.repeat(state(), lambda: server.requests and server.requests[-1].name == "cancel")
    assert [(each.name, *each.values) for each in server.requests if each.id == 0] == TALK


@udp_only
def test_only_a_page_on_this_machine_counts_as_the_set_up_page(client, server):
    for page in ("file:///tmp/run.sh", "http://127.0.0.1.example.invalid/"):
        server.serve(lambda: client.latest("player")[-1] == "http://127.0.0.1:4321/", setup="http://127.0.0.1:4321/")
        server.serve(lambda: client.latest("player")[-1] == "", setup=page)
