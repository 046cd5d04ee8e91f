"""A scripted LSL sender, run as a process. Its first channel counts samples, and each marker names its sample."""

import json
import queue
import sys
import threading
import time

import numpy as np
import pylsl


def send(
    name,
    type="EEG",
    source_id="",
    labels=("C3", "Cz", "C4", "Pz"),
    described=True,
    unit="microvolts",
    scale=1.0,
    rate=250,
    advertised=None,
    burst_s=0.02,
    clock_s=0.0,
    stamp_on_sending=False,
    marker_format=None,
    marker_clock_s=0.0,
    marker_type="Markers",
    marker_prefix=None,
    marker_rate=0,
):
    info = pylsl.StreamInfo(name, type, len(labels), rate if advertised is None else advertised, "double64", source_id)
    if described:
        info.set_channel_labels(list(labels))
        info.set_channel_units(unit)
    before = [marker_prefix] * bool(marker_prefix)
    markers = marker_format and pylsl.StreamOutlet(
        pylsl.StreamInfo(f"{name}-m", marker_type, 1 + len(before), marker_rate, marker_format, source_id)
    )
    outlet = pylsl.StreamOutlet(info)
    orders = queue.SimpleQueue()
    threading.Thread(target=lambda: [*map(orders.put, sys.stdin), orders.put("quit 0")], daemon=True).start()
    print("ready", flush=True)
    random, started, sent = np.random.default_rng(0), pylsl.local_clock(), 0
    while True:
        time.sleep(burst_s)
        if not orders.empty():
            order, seconds = orders.get().split()
            if order == "quit":
                return
            time.sleep(float(seconds))
            if order == "skip":  # unlike "stall", which sends them late
                sent += round(float(seconds) * rate)
        indices = np.arange(sent, int((pylsl.local_clock() - started) * rate))
        sent += len(indices)
        values = random.normal(0, 20, (len(indices), len(labels)))
        values[:, 0] = indices
        stamps = started + indices / rate
        outlet.push_chunk(values * scale, 0.0 if stamp_on_sending else (stamps + clock_s).tolist())
        if marker_rate:  # a level for every sample
            markers.push_chunk(np.where(indices % 50 == 0, indices, 0)[:, None].tolist(), stamps.tolist())
            continue
        for index in indices[indices % 50 == 0].tolist() if markers else ():
            value = f"{index}" if marker_format == "string" else index
            markers.push_sample([*before, value], started + index / rate + marker_clock_s)


if __name__ == "__main__":
    send(**json.loads(sys.argv[1]))
