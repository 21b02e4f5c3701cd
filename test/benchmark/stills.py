# SPDX-License-Identifier: LGPL-2.1-or-later
"""How long a picture takes, and how much memory."""

import contextlib
import statistics
import time

import cam
from camera import Camera, still, stream
from streams import BACK

VIEWFINDER, BOTH = 1, 3


def jpeg_delays_s(count):
    """Through test/client, as cam cannot ask for a still on one request only."""
    with contextlib.closing(Camera(BACK, clock='real')) as camera:
        camera.begin(stream(size=(1440, 1080)), still((4016, 3016), 'MJPEG'))
        for _ in range(count):
            camera.run(12, VIEWFINDER)
            start_s = time.monotonic()
            camera.queue(0, BOTH)
            frame = camera.wait()
            yield time.monotonic() - start_s
            if not frame.data[1].startswith(b'\xff\xd8'):
                raise RuntimeError('the still is no JPEG')


def peak_gib(folder, count, **controls):
    with cam.capture(BACK, (8032, 6032), role='still', pixel_format='MJPEG', clock='virtual',
                     config=cam.config(folder, 'back', **controls)) as run:
        run.frames(count)
        return cam.memory_mib(run.pid, 'VmHWM') / 1024


def stills(figures, folder):
    """Pictures of simcam/back"""
    figures.judge('12-megapixel JPEG beside a viewfinder', statistics.median(jpeg_delays_s(5)), 's',
                  'at most', 1)
    figures.judge('Peak memory, 48-megapixel JPEG', peak_gib(folder, 5), 'GiB', 'under', 1.5)
    figures.show('The same in night mode', peak_gib(folder, 1, HdrMode='Night'), 'GiB')
