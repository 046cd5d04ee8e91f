"""Ordinary people, as stand-ins, play the games by the one command that a user would type."""

import json

import pytest

from bcisdk.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::bcisdk.BciWarning")

PEOPLE = {"ds003810/sub-02": ["--label", "OVTK_GDF_Right=grasp"], "eegmmidb/S001": [], "eegmmidb/S013": []}


@pytest.fixture(params=PEOPLE)
def play(request, data, capsys):
    def one_round(game, *flags):
        source = ["--source", f"standin:{data / request.param}", *PEOPLE[request.param]]
        with pytest.raises(SystemExit, match="0"):
            main(["play", game, *source, "--headless", "--json", *flags])
        return json.loads(capsys.readouterr().out.splitlines()[-1])

    return one_round


def test_they_finish_all_three_games_with_assistance(play):
    park, cursor, menu = (play(game, "--autopilot") for game in ("park", "cursor", "menu"))
    assert {park["control"], cursor["control"], menu["control"]} == {"assisted"}
    assert park["coins"] == 3
    assert cursor["hits"] >= 4
    assert menu["reached"]


def test_their_rest_collects_no_coin(play):
    assert play("park")["coins"] == 0
