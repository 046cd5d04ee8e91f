"""The packets are a promise. They are spelt out here from the OSC 1.0 and msgpack specifications, byte for byte."""

import dataclasses
import json
import struct

import msgpack
import pytest

from bcisdk.adapters.network import maps, osc
from bcisdk.adapters.network.frames import (
    Calibration,
    ChoiceInfo,
    Frame,
    OptionInfo,
    PlayerInfo,
    Reply,
    Request,
    Settings,
)
from bcisdk.adapters.network.talkback import decode_requests
from support.engines import event, messages, state

STATE = state("left", probabilities={"left": 0.75}, charge=0.25, switched_on=True, switch_charge=0.5, velocity=(-1, 0))
FRAME = Frame(7, 258, 1.5, STATE, ((3, event("control_started", "left")),))
FULL = dataclasses.replace(
    FRAME,
    settings=Settings(2.0, True, False),
    calibration=Calibration("cue", "Left", "Go", "left", 3.5, 0.25, 60.0, False, 0.5, (("C3", "good"),)),
)
EXTENDED = dataclasses.replace(
    FRAME,
    player=PlayerInfo("Zoë", "fair", "assisted", 40.0, "warm_up", False, ("feet", "left")),
    setup="http://127.0.0.1:8765/",
    choice=ChoiceInfo(71, "rest", 0.5, 2.0, 0.25, None, None, "00", "10", (OptionInfo(0, "up", None, "left", 0.75),)),
    replies=(Reply(71, "choose", True), Reply(0, "imagine", False, "No.")),
    players=("Ada",),
)
MESSAGES = [
    b"/bci/frame\0\0,ii\0\0\0\0\x07\0\0\x01\x02",
    b"/bci/intentional\0\0\0\0,i\0\0\0\0\0\x01",
    b"/bci/command\0\0\0\0,s\0\0left\0\0\0\0",
    b"/bci/probability/left\0\0\0,f\0\0\x3f\x40\0\0",
    b"/bci/charge\0,f\0\0\x3e\x80\0\0",
    b"/bci/switch\0,i\0\0\0\0\0\x01",
    b"/bci/switch_charge\0\0,f\0\0\x3f\0\0\0",
    b"/bci/velocity\0\0\0,ff\0\xbf\x80\0\0\0\0\0\0",
    b"/bci/signal\0,s\0\0ok\0\0",
    b"/bci/event\0\0,ssfi\0\0\0control_started\0left\0\0\0\0\x3f\xc0\0\0\0\0\0\x03",
]


def test_osc_bytes():
    immediately = bytes(7) + b"\x01"
    elements = b"".join(struct.pack(">i", len(message)) + message for message in MESSAGES)
    assert osc.encode_bundle(FRAME) == [b"#bundle\0" + immediately + elements]
    assert osc.encode_messages(FRAME) == MESSAGES


def test_osc_bytes_of_settings_and_calibration():
    assert osc.encode_messages(FULL)[len(MESSAGES) :] == [
        b"/bci/settings\0\0\0,fii\0\0\0\0\x40\0\0\0\0\0\0\x01\0\0\0\0",
        b"/bci/calibration/prompt\0,ssss\0\0\0cue\0Left\0\0\0\0Go\0\0left\0\0\0\0",
        b"/bci/calibration/time\0\0\0,fffi\0\0\0\x40\x60\0\0\x3e\x80\0\0\x42\x70\0\0\0\0\0\0",
        b"/bci/calibration/feedback\0\0\0,f\0\0\x3f\0\0\0",
        b"/bci/calibration/channel\0\0\0\0,ss\0C3\0\0good\0\0\0\0",
    ]


def test_json_bytes():
    assert maps.encode_json(FULL) == [
        b'{"version":1,"run":7,"sequence":258,"time":1.5,"intentional":true,"command":"left",'
        b'"probabilities":{"left":0.75},"charge":0.25,"switched_on":true,"switch_charge":0.5,"velocity":[-1.0,0.0],'
        b'"signal":"ok","on_rule":null,"locked":false,"bad_channels":[],'
        b'"events":[{"kind":"control_started","command":"left","time":1.5,"number":3}],'
        b'"settings":{"false_per_min":2.0,"paused":true,"locked":false},'
        b'"calibration":{"phase":"cue","title":"Left","text":"Go","command":"left","seconds_left":3.5,'
        b'"progress":0.25,"total_left_s":60.0,"paused":false,"feedback":0.5,"channels":{"C3":"good"}}}'
    ]


def test_msgpack_bytes():
    def real(value):
        return b"\xcb" + struct.pack(">d", value)

    assert maps.encode_msgpack(FRAME) == [
        b"\xde\0\x10\xa7version\x01\xa3run\x07\xa8sequence\xcd\x01\x02\xa4time%b\xabintentional\xc3\xa7command\xa4left"
        b"\xadprobabilities\x81\xa4left%b\xa6charge%b\xabswitched_on\xc3\xadswitch_charge%b\xa8velocity\x92%b%b"
        b"\xa6signal\xa2ok\xa7on_rule\xc0\xa6locked\xc2\xacbad_channels\x90"
        b"\xa6events\x91\x84\xa4kind\xafcontrol_started\xa7command\xa4left\xa4time%b\xa6number\x03"
        % tuple(map(real, (1.5, 0.75, 0.25, 0.5, -1, 0, 1.5)))
    ]
    assert msgpack.unpackb(maps.encode_msgpack(FULL)[0]) == json.loads(maps.encode_json(FULL)[0])


def test_osc_bytes_of_the_player_a_choice_and_replies():
    assert osc.encode_messages(EXTENDED)[len(MESSAGES) :] == [
        b"/bci/player\0,sssfsi\0Zo\xc3\xab\0\0\0\0fair\0\0\0\0assisted\0\0\0\0\x42\x20\0\0warm_up\0\0\0\0\0",
        b"/bci/player/command\0,s\0\0feet\0\0\0\0",
        b"/bci/player/command\0,s\0\0left\0\0\0\0",
        b"/bci/setup\0\0,s\0\0http://127.0.0.1:8765/\0\0",
        b"/bci/choice\0,isfffis\0\0\0\0\0\0\0\x47rest\0\0\0\0\x3f\0\0\0\x40\0\0\0\x3e\x80\0\0\xff\xff\xff\xff\0\0\0\0",
        b"/bci/choice/cues\0\0\0\0,ss\0" + b"00\0\0" + b"10\0\0",
        b"/bci/choice/option\0\0,isssf\0\0\0\0\0\0up\0\0\0\0\0\0left\0\0\0\0\x3f\x40\0\0",
        b"/bci/reply\0\0,isis\0\0\0\0\0\0\x47choose\0\0\0\0\0\x01\0\0\0\0",
        b"/bci/reply\0\0,isis\0\0\0\0\0\0\0imagine\0\0\0\0\0No.\0",
        b"/bci/players/name\0\0\0,s\0\0Ada\0",
    ]


def test_osc_bytes_of_a_player_without_a_profile():
    frame = dataclasses.replace(FRAME, player=PlayerInfo(needs="calibration", pretend=True))
    assert osc.encode_messages(frame)[-1] == (
        b"/bci/player\0,sssfsi\0" + bytes(12) + b"\xbf\x80\0\0calibration\0\0\0\0\x01"
    )


def test_json_bytes_of_the_player_a_choice_and_replies():
    assert maps.encode_json(EXTENDED)[0] == maps.encode_json(FRAME)[0].removesuffix(b"}") + (
        b',"player":{"name":"Zo\\u00eb","grade":"fair","control":"assisted","choice_s":40.0,"needs":"warm_up",'
        b'"pretend":false,"ranked_commands":["feet","left"]},"setup":"http://127.0.0.1:8765/",'
        b'"choice":{"id":71,"phase":"rest","seconds_left":0.5,"phase_s":2.0,"progress":0.25,"result_index":null,'
        b'"result":null,"cues":"00","next_cues":"10",'
        b'"options":[{"index":0,"name":"up","cue":null,"next_cue":"left","belief":0.75}]},'
        b'"replies":[{"id":71,"request":"choose","ok":true,"reason":""},'
        b'{"id":0,"request":"imagine","ok":false,"reason":"No."}],"players":["Ada"]}'
    )
    assert msgpack.unpackb(maps.encode_msgpack(EXTENDED)[0]) == json.loads(maps.encode_json(EXTENDED)[0])


def test_bytes_of_a_calibrations_notice():
    frame = dataclasses.replace(FULL, calibration=dataclasses.replace(FULL.calibration, notice="Weak radio."))
    assert osc.encode_messages(frame) == [*osc.encode_messages(FULL), b"/bci/calibration/notice\0,s\0\0Weak radio.\0"]
    assert maps.encode_json(frame)[0].endswith(b'"channels":{"C3":"good"},"notice":"Weak radio."}}')
    assert maps.decode_frame(maps.encode_json(frame)[0], with_calibration=True).calibration == frame.calibration


@pytest.mark.parametrize(
    "datagram",
    [
        b"/bci/request\0\0\0\0,issfs\0\0\0\0\0\x47choose\0\0up\0\0\x40\x40\0\0down\0\0\0\0",
        b'{"version": 1, "request": "choose", "values": ["up", 3, "down"], "id": 71}',
        b'{"version": 1.0, "request": "choose", "values": ["up", 3.0, "down"], "id": 71.0}',
        b"\x84\xa7version\x01\xa7request\xa6choose\xa6values\x93\xa2up\x03\xa4down\xa2id\x47",
    ],
)
def test_bytes_of_a_request_with_an_id(datagram):
    assert decode_requests(datagram) == [Request("choose", ("up", 3, "down"), 71)]


@pytest.mark.parametrize("encode", [maps.encode_msgpack, maps.encode_json])
def test_a_frame_survives_the_trip(encode):
    assert maps.decode_frame(encode(FULL)[0]) == FRAME
    assert maps.decode_frame(encode(EXTENDED)[0]) == EXTENDED


def test_what_a_later_server_adds_is_skipped():
    fields = json.loads(maps.encode_json(FRAME)[0]) | {"mood": "fine"}
    fields["events"].append({"kind": "sneezed"})
    assert maps.decode_frame(json.dumps(fields).encode()) == FRAME


@pytest.mark.parametrize(
    ("name", "in_address", "as_value"),
    [
        ("left hand", "left%20hand", "left hand"),
        ("../#*,?[]{}%", "..%2F%23%2A%2C%3F%5B%5D%7B%7D%25", "../#*,?[]{}%"),
        ("füße", "f%C3%BC%C3%9Fe", "füße"),
        ("a\0b\udc80", "a%00b%3F", "a?b?"),
    ],
)
def test_a_command_name_cannot_change_the_address(name, in_address, as_value):
    frame = Frame(1, 1, 0.0, state(name, probabilities={name: 1.0}))
    assert messages(osc.encode_bundle(frame)[0])[2:4] == [
        ("/bci/command", [as_value]),
        (f"/bci/probability/{in_address}", [1.0]),
    ]
    assert maps.decode_frame(maps.encode_msgpack(frame)[0]).state.intentional
