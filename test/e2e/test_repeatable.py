# SPDX-License-Identifier: LGPL-2.1-or-later
"""Under the virtual clock nothing about the host changes a byte, of any kind of picture."""

import contextlib
import os
import subprocess
import time

import pytest

from camera import manual, raw, still, stream
from harness import TINY_CAMERAS

SCENE = '''drawing: still-life
shake: 2
light: {flicker_hz: 100}
timeline:
  - {at: 0.1, distance: 0.3, light: {lux: 30, illuminant: A}}
  - {at: 0.2, fault: jitter}
  - {at: 0.3, fault: corrupt}
  - {at: 0.4, fault: stall, ms: 30}
  - {at: 0.5, fault: drop}'''
VIDEO, ALL = 1, 7
REQUESTS = [*[(VIDEO, {})] * 6, (ALL, {}), (ALL, {}), (ALL, dict(HdrMode=2)), (VIDEO, {}),
            (ALL, dict(HdrMode=4)), (ALL, dict(HdrMode=0, FlashMode=1)), (VIDEO, dict(FlashMode=0)),
            (ALL, manual(4000, 2)), (VIDEO, dict(AeEnable=True)), *[(VIDEO, {})] * 4, (ALL, {})]


def record(camera, depth=4, pause_s=0):
    camera.begin(stream('video', 'NV12', (150, 98)), still((192, 144), 'MJPEG'), raw())
    frames = []
    for index, (mask, controls) in enumerate(REQUESTS):
        if index >= depth:
            frames.append(camera.wait())
        time.sleep(pause_s * (index % 3))
        camera.queue(index % depth, mask, **controls)
    frames += [camera.wait() for _ in range(depth)]
    camera.close()

    # A stream begins at the host's time.
    zero_ns = frames[0].timestamp
    return [(frame.data, {**frame.metadata, 'SensorTimestamp': frame['SensorTimestamp'] - zero_ns},
             [(b['status'], b['sequence'], b['timestamp'] - zero_ns) for b in frame.buffers if b])
            for frame in frames]


@contextlib.contextmanager
def busy_core():
    """Yields the words that run a command on a core which two others are fighting for."""
    prefix = ['taskset', '-c', str(min(os.sched_getaffinity(0)))]
    hogs = [subprocess.Popen([*prefix, 'timeout', '60', 'sh', '-c', 'while :; do :; done'])
            for _ in range(2)]
    try:
        yield prefix
    finally:
        for hog in hogs:
            hog.terminate()
            hog.wait()


@pytest.mark.parametrize('name', ['colour', 'dual'])
def test_the_host_changes_no_byte(open_camera, name):
    def camera(**options):
        return open_camera(name, config=TINY_CAMERAS, scene=SCENE, **options)

    wanted = record(camera(threads=2))
    assert len({frame[0][0] for frame in wanted}) == len(REQUESTS)
    assert {buffer[0] for frame in wanted for buffer in frame[2]} == {0}

    assert record(camera(threads=1, ipa='thread')) == wanted
    assert record(camera(threads=7, env={'SIMCAM_CPU': 'c'})) == wanted
    assert record(camera(), depth=1, pause_s=0.01) == wanted
    with busy_core() as prefix:
        assert record(camera(threads=3, prefix=prefix), depth=3) == wanted
