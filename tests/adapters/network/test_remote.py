import functools

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bcisdk
from bcisdk import (
    BciError,
    BciWarning,
    GuidedCalibration,
    InputError,
    LockGesture,
    Profile,
    SelfPacedController,
    load_recording,
)
from bcisdk.adapters.network import calibrating
from bcisdk.adapters.network.frames import Request, Settings
from bcisdk.adapters.network.lobby import Lobby
from bcisdk.adapters.network.remote import RemoteController
from bcisdk.players import Player
from bcisdk.sources import Simulator


class Hurried(GuidedCalibration):
    """The real calibration, in which each poll is half a second."""

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, threaded=False, seed=0, **options)
        Hurried.latest = self

    def poll(self):
        self.step(0.5)
        return super().poll()


@pytest.fixture(autouse=True)
def hurried(monkeypatch):
    monkeypatch.setattr(calibrating, "GuidedCalibration", Hurried)


@functools.cache
def expert_profile():
    return Simulator().default_profile()


def open_session(source=None, profile=None, **options):
    if source is None:
        source = Simulator()
        profile = expert_profile()
    return RemoteController(source, profile, functools.partial(SelfPacedController, source, threaded=False), **options)


def play(session, command, seconds=8):
    session.obey(Request("imagine", (command,)))
    events = []
    while seconds > 0 and session.state.command != command:
        session.controller.step(0.25)
        events += session.poll()
        seconds -= 0.25
    return events


@pytest.mark.parametrize("name", ["pause", "lock"])
def test_an_engine_sets_the_budget_and_stops_control(name):
    session = open_session()
    assert session.settings is None
    session.obey(Request("budget", (2,)))
    play(session, "left", 20)
    assert session.state.command == "left"
    session.obey(Request(name, (1.0,)))
    assert "control_ended" in [each.kind for each in session.poll()]
    assert session.settings == Settings(2.0, name == "pause", name == "lock")
    assert "control_started" not in [each.kind for each in play(session, "right")]
    session.obey(Request(name, (False,)))
    play(session, "feet", 20)
    assert session.state.command == "feet"


@given(
    st.sampled_from([*RemoteController(Simulator(), None, SelfPacedController).handlers, "save"]),
    st.lists(st.none() | st.floats() | st.integers() | st.text() | st.binary() | st.just("left"), max_size=3),
)
def test_any_request_is_met_or_refused_and_play_can_go_on(name, values):
    session = open_session()
    try:
        session.obey(Request(name, tuple(values)))
    except BciError:
        assert session.controller.false_per_min == 1
    session.obey(Request("cancel"))
    assert session.controller is not None
    session.close()


@pytest.mark.parametrize(("values", "message"), [((-5,), "minutes"), (("jump",), "Unknown command for the simulator")])
def test_a_refused_calibration_does_not_unlock(values, message):
    session = open_session()
    session.obey(Request("lock", (1,)))
    with pytest.raises(InputError, match=message):
        session.obey(Request("calibrate", values))
    session.poll()
    assert session.state.locked


def test_cancelling_a_calibration_goes_back_to_the_old_profile():
    session = open_session(false_per_min=2.0)
    profile = session.controller.profile
    play(session, "left", 20)
    session.obey(Request("calibrate"))
    assert ("control_ended", "left") in [(each.kind, each.command) for each in session.poll()]
    assert (session.calibration.phase, session.calibration.seconds_left, session.state.command) == ("signal", -1, None)
    for refused in (Request("imagine", ("left",)), Request("calibrate"), Request("lock", (1,))):
        with pytest.raises(InputError):
            session.obey(refused)
    session.obey(Request("cancel"))
    assert (session.calibration, session.controller.profile, session.controller.false_per_min) == (None, profile, 2)


def calibrate(session):
    seen = set()
    for _ in range(5000):
        session.poll()
        shown = session.calibration
        seen.add((shown.phase, shown.command))
        assert shown.phase != "failed", shown.text
        if shown.phase == "verdict":
            break
        if shown.seconds_left < 0:
            session.obey(Request("proceed"))
    return seen


def test_an_engine_calibrates_a_player_who_has_no_profile(tmp_path):
    source = Simulator(channels=("C3", "Cz", "C4", "FC3", "FC4", "CP3", "CP4"))
    session = open_session(source, save_to=tmp_path / "me.bci")
    assert (session.poll(), session.calibration.phase, session.commands) == ([], "needed", ())
    session.obey(Request("calibrate", (4.0, "left", "right")))
    assert calibrate(session) >= {("cue", "left"), ("cue", "right"), ("verdict", None)}
    assert session.controller.profile is Hurried.latest.profile
    assert Profile.load(tmp_path / "me.bci").threshold == Hurried.latest.profile.threshold
    assert session.commands == ("left", "right")
    assert load_recording(*tmp_path.glob("me-*.bdf")).seconds > 200
    play(session, "right", 20)
    assert session.state.command == "right"
    session.obey(Request("proceed"))
    assert session.calibration is None


def test_a_profile_that_cannot_be_saved_is_still_played():
    session = open_session(Simulator(channels=("C3", "Cz", "C4")))
    session.obey(Request("calibrate", (1.0, "feet")))
    with pytest.warns(BciWarning) as warned:
        calibrate(session)
    assert any("--save-profile" in str(each.message) for each in warned)
    assert "--save-profile" in session.calibration.text
    assert session.controller.commands == ("feet",)


def test_calibrating_other_commands_than_the_lock_gesture_has_does_not_stop_the_server(tmp_path):
    source = Simulator(channels=("C3", "Cz", "C4"))
    opener = functools.partial(SelfPacedController, source, lock_gesture=LockGesture(), threaded=False)
    session = RemoteController(source, None, opener, save_to=tmp_path / "me.bci")
    session.obey(Request("calibrate", (1.0, "feet")))
    with pytest.warns(BciWarning, match="without the lock gesture"):
        calibrate(session)
    assert session.controller.commands == ("feet",)


@pytest.mark.parametrize("name", ["pause", "lock"])
def test_a_cancelled_calibration_keeps_the_pause_and_the_lock(name):
    session = open_session()
    session.obey(Request(name, (1,)))
    events = session.poll()
    for request in ("calibrate", "cancel"):
        session.obey(Request(request))
        events += session.poll() + session.poll()
    assert session.settings == Settings(1.0, name == "pause", name == "lock")
    assert [each.kind for each in events if "lock" in each.kind] == ["locked"] * (name == "lock")


def test_the_pretend_player_stops_imagining_for_a_calibration():
    session = open_session()
    session.obey(Request("imagine", ("left",)))
    session.obey(Request("calibrate"))
    assert session.source.imagined == session.imagined == ()
    session.close()


@pytest.mark.filterwarnings("ignore::bcisdk.BciWarning")
@pytest.mark.parametrize("request_", [Request("calibrate", (1.0, "feet")), Request("warm_up")])
def test_calibrating_again_keeps_the_design_and_the_budget(request_):
    source = Simulator(channels=("C3", "Cz", "C4"), commands=("feet",))
    earlier = bcisdk.calibrate(source.record(150), "mu-asd", false_per_min=3)
    session = open_session(source, earlier)
    session.obey(request_)
    calibrate(session)
    profile = session.controller.profile
    assert profile is not earlier
    assert (profile.design, profile.false_per_min, session.controller.false_per_min) == ("mu-asd", 3, 3)


@pytest.mark.filterwarnings("ignore::bcisdk.BciWarning")
def test_a_player_finds_their_commands_and_warms_up_on_a_later_day(tmp_path, monkeypatch):
    monkeypatch.setenv("BCISDK_HOME", str(tmp_path))
    source, ada = Simulator(channels=("C3", "Cz", "C4")), Player("Ada")
    monkeypatch.setattr(source, "default_profile", lambda: None)

    def launch():
        session = open_session(source)
        Lobby(session, functools.partial(SelfPacedController, threaded=False), None, 0).seat(source, None, ada)
        return session

    session = launch()
    assert session.seat.describe().needs == "calibration"
    with pytest.raises(InputError, match="no profile to warm up"):
        session.obey(Request("warm_up"))
    session.obey(Request("find_commands", (1.0,)))
    session.poll()
    assert "minutes instead of 1" in session.calibration.notice
    assert calibrate(session) >= {("cue", command) for command in source.commands}
    assert session.commands == ada.profile.commands
    assert len(session.commands) <= 2
    assert (session.seat.describe().needs, launch().seat.describe().needs) == (None, None)

    monkeypatch.setattr(Player, "needs", "warm-up")
    session = launch()
    assert (session.seat.describe().needs, session.commands) == ("warm_up", ada.profile.commands)
    session.obey(Request("warm_up"))
    assert "eyes" not in {phase for phase, _ in calibrate(session)}
    assert (session.seat.describe().needs, len(ada.recordings)) == (None, 2)
    assert session.controller.profile.threshold == ada.profile.threshold
