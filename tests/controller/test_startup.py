import threading

import pytest

from bcisdk import InputError, Player, SelfPacedController
from bcisdk.controller import acquisition
from bcisdk.sources import Simulator
from support.engines import until
from support.players import player, profile
from support.sources import Flaky


class SlowToCalibrate(Flaky):
    ready = None

    def default_profile(self):
        assert self.ready.wait(60)
        return profile()


def test_a_wait_shows_progress_on_the_callers_thread():
    source, calls = SlowToCalibrate(player()), []
    source.ready = threading.Event()

    def on_wait(message, waited_s):
        calls.append((threading.current_thread(), waited_s))
        if len(calls) == 3:
            source.ready.set()

    SelfPacedController(source, on_wait=on_wait).close()
    assert {thread for thread, _ in calls} == {threading.current_thread()}
    assert 0 < calls[0][1] < calls[2][1]


def test_a_stand_in_is_named_as_on_the_command_line(tmp_path):
    Player("only here to write files").learn([player(4, commands=("feet",), channels=("C3", "Cz", "C4")).record(150)])
    stored = Player("only here to write files")
    with SelfPacedController(f"standin:{stored.folder}", threaded=False) as bci:
        assert (bci.commands, bci.source.pretend) == (("feet",), True)
    stored.delete()


def test_a_servers_address_is_pointed_to_its_client():
    with pytest.raises(InputError, match="UdpClient"):
        SelfPacedController("udp:9001")


def test_a_player_brings_their_headset_and_profile(tmp_path, monkeypatch):
    monkeypatch.setenv("BCISDK_HOME", str(tmp_path))
    with pytest.raises(InputError, match='calibrate --player "Ada"'):
        SelfPacedController(player().record(3), player="Ada")
    Player("Ada").adopt(profile())
    SelfPacedController("sim:novice", player="Ada", threaded=False).close()
    with SelfPacedController(player="ADA", threaded=False) as bci:
        assert isinstance(bci.source, Simulator) and bci.source.skill == "novice"
        assert (bci.profile.threshold, bci.player.name) == (profile().threshold, "Ada")


@pytest.mark.parametrize("stuck_in", ["read", "close"])
def test_a_source_that_is_slow_to_close_is_not_closed_under_the_next_controller(monkeypatch, stuck_in):
    monkeypatch.setattr(acquisition, "_JOIN_S", 0.01)
    log, stuck, go_on = [], threading.Event(), threading.Event()

    class Slow(Flaky):
        def hang(self, where):
            if where == stuck_in:
                stuck.set()
                assert go_on.wait(60)

        def open(self):
            log.append("open")

        def read(self, seconds):
            self.hang("read")
            return super().read(seconds)

        def close(self):
            self.hang("close")
            log.append("close")

    source = Slow(player(), live=True)
    with SelfPacedController(source, profile()):
        assert stuck_in == "close" or stuck.wait(60)
    SelfPacedController(source, profile()).close()  # one that gives up meanwhile never opens it
    with SelfPacedController(source, profile()) as bci:
        assert log == ["open"]
        go_on.set()
        until(lambda: bci.poll() or bci.state.signal == "ok")
        assert log == ["open", "close", "open"]
