import pytest

from bcisdk import SourceError
from bcisdk.sources.lsl.discovery import FoundStream, choose, marker_streams, successor


def stream(name, type="EEG", source_id="", host="here", created_at=0.0, is_text=False, channels=4):
    return FoundStream(
        name, type, source_id, host, f"{name}{source_id}{created_at}", channels, 256.0, is_text, created_at, None
    )


MUSE, MOTION, CUES = stream("Muse"), stream("Muse", "ACC"), stream("cues", "Markers", is_text=True)


@pytest.mark.parametrize(
    ("selector", "chosen"),
    [(None, MUSE), ("Muse", MUSE), ("name=Muse", MUSE), ("EEG", MUSE), ("type=acc", MOTION), ("Mus", None)],
)
def test_choosing(selector, chosen):
    assert choose(selector, [CUES, MOTION, MUSE]) == chosen


def test_a_marker_stream_is_not_taken_for_eeg():
    with pytest.raises(SourceError, match="carries text"):
        choose("cues", [CUES])


def test_two_eeg_streams_are_listed():
    with pytest.raises(SourceError, match=r"(?s)lsl:Muse.*lsl:obci"):
        choose(None, [MUSE, MOTION, stream("obci")])


@pytest.mark.parametrize("kind", ["Data", "signal"])
def test_a_vague_type_is_taken_unless_a_stream_says_eeg(kind):
    vague = stream("UN-2021", kind)
    assert choose(None, [CUES, MOTION, vague]) == vague
    assert choose(None, [vague, MUSE]) == MUSE


def test_marker_streams_are_found_whatever_their_type():
    eeg, levels = stream("obci_eeg1", source_id="openbcigui"), stream("obci_eeg2", source_id="openbcigui", channels=1)
    unity = stream("Unity", "LSL_Marker_Strings", is_text=True)
    streams = [eeg, levels, unity, CUES]
    assert choose(None, streams) == eeg
    assert marker_streams("obci_eeg2", None, streams) == [levels]
    assert marker_streams("obci_eeg1", None, streams) == marker_streams("obci_eeg1", "obci_eeg1", streams) == []
    assert marker_streams("type=Markers", None, streams) == [unity, CUES]


def test_a_lost_headset_is_never_replaced_by_another_players():
    mine = stream("Muse", source_id="mine")
    others = [stream("Muse", source_id="theirs", created_at=5), stream("Muse", host="there", created_at=99), MOTION]
    assert successor(mine, 50.0, others) is None
    restarted = stream("Muse", source_id="mine", created_at=60)
    assert successor(mine, 50.0, [*others, stream("Muse", source_id="late", created_at=70), restarted]) == restarted
