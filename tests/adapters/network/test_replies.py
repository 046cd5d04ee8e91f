"""Requests and their replies, over a network that loses and repeats packets."""

import dataclasses

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bcisdk import InputError
from bcisdk.adapters.network import maps, osc
from bcisdk.adapters.network.choosing import summary
from bcisdk.adapters.network.frames import Frame, PlayerInfo, Reply, Request
from bcisdk.adapters.network.outbox import Outbox
from bcisdk.adapters.network.replies import Replies
from support.engines import COMMANDS, state

PLAIN = Frame(1, 1, 0.0, state())
RESEND_S = 0.25
MACOS_DATAGRAM_BYTES = 9216


def refuse(request):
    raise InputError("No.")


@given(st.lists(st.sampled_from(["request lost", "reply lost", "repeated", "kept"]), max_size=10))
def test_each_request_is_obeyed_once_and_in_order(fates):
    outbox, replies, obeyed = Outbox(), Replies(extended=True), []
    outbox.hear(dataclasses.replace(PLAIN, player=PlayerInfo()))
    sent = [outbox.add(name, ()) for name in ("calibrate", "proceed", "proceed", "cancel")]
    for tick, fate in enumerate(fates + ["kept"] * len(sent)):
        for datagram in outbox.due(tick * RESEND_S) * {"request lost": 0, "repeated": 2}.get(fate, 1):
            replies.answer(maps.decode_request(datagram), lambda request: obeyed.append(request.id))
        frame = dataclasses.replace(PLAIN, replies=tuple(replies.take()))
        if fate != "reply lost":
            outbox.hear(frame)
    assert obeyed == [request.id for request in sent]
    assert all(request.ok for request in sent)


def test_a_released_client_hears_only_of_refusals():
    replies = Replies(extended=False)
    replies.answer(Request("imagine", ("left",)), lambda request: None)
    replies.answer(Request("imagine", ("lfet",)), refuse)
    assert (replies.take(), replies.extended) == ([Reply(0, "imagine", False, "No.")], False)


def test_two_clients_may_use_the_same_id():
    replies, obeyed = Replies(extended=True), []
    for sender in ("one", "other", "one"):
        replies.answer(Request("proceed", (), 7, sender), lambda request: obeyed.append(request.sender))
    assert obeyed == ["one", "other"]


def test_a_released_server_gets_every_request_although_it_never_replies():
    outbox = Outbox()
    sent = [outbox.add("budget", (2,)), outbox.add("imagine", ("left",))]
    names = [maps.decode_request(datagram).name for tick in range(20) for datagram in outbox.due(tick * RESEND_S)]
    assert list(dict.fromkeys(names)) == ["budget", "imagine"]
    assert [request.ok for request in sent] == [None, None]


def test_a_request_that_is_never_answered_fails_with_a_reason():
    outbox = Outbox()
    outbox.hear(dataclasses.replace(PLAIN, player=PlayerInfo()))
    sent = outbox.add("hello", ())
    for tick in range(20):
        outbox.due(tick * RESEND_S)
    assert (sent.ok, sent.reason) == (False, "The server did not reply.")


@pytest.mark.parametrize("encode", [osc.encode_bundle, maps.encode_msgpack, maps.encode_json])
@pytest.mark.parametrize("letter", ["a", "語", "🙂"])
def test_the_largest_choice_fits_a_datagram(encode, letter):
    class Largest:
        options = tuple(f"{number:04}{letter * 60}" for number in range(1000))
        cues = next_cues = dict.fromkeys(options, "right")
        beliefs = dict.fromkeys(options, 0.000987)
        phase, result = "rest", None
        seconds_left = phase_s = progress = 0.123

    frame = dataclasses.replace(
        PLAIN,
        player=PlayerInfo("n" * 64, "good", "assisted", 12.5, "warm_up", False, COMMANDS),
        setup="http://127.0.0.1:65535/",
        choice=summary(2**31 - 1, Largest, COMMANDS),
        replies=(Reply(2**31 - 1, "choose", False, "r" * 300),) * 4,
    )
    assert frame.choice.options
    assert len(encode(frame)[0]) <= MACOS_DATAGRAM_BYTES
