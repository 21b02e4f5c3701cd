# SPDX-License-Identifier: LGPL-2.1-or-later
"""What a camera costs before it streams, and after."""

import contextlib
import statistics
import subprocess
import time

import cam
from camera import Camera, stream
from harness import CAMERAS, SIMCAM
from streams import BACK, FULL_HD

IDLE_S = 2


def first_frame_ms(start):
    times_s = []
    for _ in range(7):
        with start() as run:
            times_s.append(run.frames(1)[0].arrival_s)
    return 1000 * statistics.median(times_s)


def wall_ms(*command):
    start_s = time.monotonic()
    subprocess.run(command, check=True, capture_output=True)
    return 1000 * (time.monotonic() - start_s)


def idle_cpu_percent(pid):
    time.sleep(0.2)
    before_s = cam.cpu_s(pid)
    time.sleep(IDLE_S)
    return 100 * (cam.cpu_s(pid) - before_s) / IDLE_S


def startup(figures, folder):
    """Starting, listing and standing idle"""
    for camera in CAMERAS:
        figures.judge(f'First frame of {camera}',
                      first_frame_ms(lambda: cam.Cam('--camera', camera, '--capture')), 'ms',
                      'at most', 300)
    figures.judge(f'First frame of {BACK} at 1080p',
                  first_frame_ms(lambda: cam.capture(BACK, FULL_HD)), 'ms', 'at most', 300)

    added_ms = [wall_ms(SIMCAM, 'run', 'cam', '--list') - wall_ms('cam', '--list')
                for _ in range(15)]
    figures.judge('Time that simcam adds to cam --list', statistics.median(added_ms), 'ms',
                  'under', 50)

    with cam.Cam('--list', '--monitor') as run:
        run.await_line(b'Monitoring')
        # Less than one 1080p raw frame: there is nowhere that a scene could have been drawn.
        figures.judge('All private memory of cam once it has listed',
                      cam.memory_mib(run.pid, 'RssAnon'), 'MiB', 'under', 4)
        figures.judge('CPU, idle after listing', idle_cpu_percent(run.pid), '%', 'under', 0.01)

    # cam cannot stop a stream and stay.
    with contextlib.closing(Camera(BACK, clock='real')) as camera:
        camera.begin(stream(size=FULL_HD)).run(5, 1)
        camera.call('stop')
        figures.judge('CPU, idle after a stream', idle_cpu_percent(camera.process.pid), '%',
                      'under', 0.01)
