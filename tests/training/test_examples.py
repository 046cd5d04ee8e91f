"""Choosing examples, and the fitters that depend on the cues' timing."""

import numpy as np
import pytest

from bcisdk import Cue
from bcisdk.designs import GateSettings, Run
from bcisdk.errors import InputError
from bcisdk.stages import BiScale, Chain, Debias
from bcisdk.training import Examples
from bcisdk.training.delays import match_troughs, search_delays
from bcisdk.training.rebound import Rebound, halve

GO = ["go"]


def run_of(features, rate_hz, cues):
    features = np.atleast_2d(features)
    return Run(features, rate_hz, tuple(cues), np.ones(features.shape[1], dtype=bool), ("Cz",))


def clock(*cues, seconds=20):
    """A run whose only feature is the time."""
    return run_of(np.arange(1, 16 * seconds + 1) / 16, 16, cues)


def bumps(rate_hz, shape, count=12):
    """A one-second cue every 8 s, followed by Gaussian bumps of (seconds after its onset, height)."""
    times, onsets = np.arange(1, (8 * count + 4) * rate_hz + 1) / rate_hz, 4 + 8 * np.arange(count)
    wave = sum(height * np.exp(-(((times - onset - at) / 0.08) ** 2)) for onset in onsets for at, height in shape)
    return wave, [Cue(float(onset), 1, "go") for onset in onsets]


class TestExamples:
    def test_the_warm_up_of_every_run_is_left_out_also_behind_a_stage(self):
        examples = Examples([clock(Cue(10, 4, "go")), clock(Cue(0, 4, "go"))], warmup_s=3).through(Chain())
        assert examples.at(examples.idle(step_s=0)).min() == 3
        assert examples.at(examples.during(GO, step_s=0)).min() == 3

    def test_times_are_counted_within_each_run(self):
        examples = Examples([clock(Cue(2, 4, "go")), clock(Cue(5, 4, "go"), Cue(12, 1, "stop"), Cue(19.5, 4, "go"))])
        assert examples.at(examples.after(GO, 1.0))[0].tolist() == [3, 6]
        assert examples.at(examples.after(GO, 0.5, from_end=True))[0].tolist() == [6.5, 9.5]
        assert examples.best_offset_s(GO, (0, 0.25), np.mean) == 0.25

    def test_rest_excludes_every_cue_and_artifacts(self):
        run = clock(Cue(2, 4, "go"), Cue(10, 2, None))
        run.usable[16 * 15 :] = False
        examples = Examples([run])
        times = examples.at(examples.idle(step_s=0))[0]
        assert set(np.floor(times - 1e-9)) - {6, 12} == {0, 1, 7, 8, 9, 13, 14}

    def test_artifacts_serve_when_nothing_else_is_left(self):
        run = clock(Cue(2, 4, "go"))
        run.usable[:] = False
        assert len(Examples([run]).during(GO)) == 13

    def test_a_segment_never_reaches_into_the_run_before(self):
        segments = Examples([clock(), clock()]).segments(np.array([321]), 4)
        assert (16 * segments).tolist() == [[[1, 1, 1, 2]]]

    def test_a_long_recording_gives_no_more_examples(self):
        assert len(Examples([clock(seconds=3600)]).idle()) <= 1500

    def test_too_few_examples_are_explained(self):
        with pytest.raises(InputError, match="Too little rest"):
            Examples([clock(Cue(0, 20, "go"))]).idle()


@pytest.mark.parametrize("sign", [1, -1])
def test_troughs_are_found_either_way_up(sign):
    wave, cues = bumps(128, [(0.25, -1), (0.5, 2), (1.0, -1)])
    delays = match_troughs(Examples([run_of(sign * wave, 128, cues)]), GO, (0, 1.5))
    assert sorted(delays) == [-32, 0, 0, 64]
    assert BiScale(delays[None]).run(sign * wave[None], 128).max() == pytest.approx(9, rel=0.01)


def test_the_delay_search_beats_table_one_on_a_shorter_potential():
    wave, cues = bumps(64, [(0.5, 2), (0.5 + 10 / 64, -2)])
    delays = search_delays(Examples([run_of(wave, 64, cues)]), GO, slice(0, 1), (0, 1.5))
    found, table = (BiScale(np.array([row])).run(wave[None], 64).max() for row in (delays, [-1, 25, 0, 50]))
    assert found > 2 * table


class TestRebound:
    rebound, gate = Rebound(GO, start_s=0.75), GateSettings(dwell_s=0.125, refractory_s=3)

    @staticmethod
    def posterior(level, *blips):
        """0.9 in each rebound, `level` elsewhere, and (seconds after each onset, columns, height) besides."""
        _, cues = bumps(16, [])
        score = np.full(1600, level)
        for cue in cues:
            for at, columns, height in ((2.25, 12, 0.9), *blips):
                score[round(16 * (cue.onset + at)) :][:columns] = height
        return run_of(score, 16, cues)

    def test_the_cue_is_baseline_and_the_second_after_it_is_not(self):
        baseline, rebound = self.rebound.label([clock(Cue(4, 4, "go"), Cue(14, 2, None))])
        assert rebound[0].tolist() == [9.5, 10.0]
        assert ((baseline > 5) & (baseline < 8)).any()
        assert not ((baseline > 9.25) & (baseline < 10.25) | (baseline > 14) & (baseline < 18)).any()

    def test_event_rates_follow_equation_four(self):
        rates = self.rebound.event_rates([self.posterior(0.0, (6, 4, 0.9))], self.gate, 0.5)
        assert rates == pytest.approx((1, 12 / (100 / 3.125)))

    def test_the_dwell_outlasts_brief_false_peaks(self):
        gate, threshold = self.rebound.choose_gate([self.posterior(0.2, (6, 3, 0.9))], self.gate)
        assert (gate.dwell_s, threshold) == (0.25, 0.5)

    def test_debiasing_is_chosen_only_where_it_helps(self):
        biased, weak = self.posterior(0.3, (6, 6, 0.45)), self.posterior(0.55)
        assert self.rebound.is_helped_by(Debias(320), [biased], self.gate, 0.4)
        assert not self.rebound.is_helped_by(Debias(320), [weak], self.gate, 0.6)

    def test_halves_share_no_cue(self):
        run = self.posterior(0.0)
        for runs, each in (([run], 6), ([run, run], 12), ([run] * 3, 18)):
            counts = [sum(cue.command == "go" for part in half for cue in part.cues) for half in halve(runs, GO)]
            assert counts == [each, each]
