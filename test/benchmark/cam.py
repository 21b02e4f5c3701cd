# SPDX-License-Identifier: LGPL-2.1-or-later
"""The stock `cam` under `simcam run`, watched from outside."""

import collections
import json
import pathlib
import re
import signal
import subprocess
import tempfile
import threading
import time

from harness import SIMCAM

PATIENCE_S = 120
FRAME_LINE = re.compile(rb'^(\d+\.\d+) \(.* seq: (\d+)')

# `timestamp_s` is the camera's, and `arrival_s` counts from the start of the command.
Frame = collections.namedtuple('Frame', 'sequence timestamp_s arrival_s')


def family(pid):
    """A process and all below it: the application and its IPAs."""
    children = [int(child) for path in pathlib.Path(f'/proc/{pid}/task').glob('*/children')
                for child in path.read_text().split()]
    return [pid] + [member for child in children for member in family(child)]


def cpu_s(pid):
    # The id that clock_getcpuclockid() gives, which Python lacks.
    return sum(time.clock_gettime(~member << 3 | 2) for member in family(pid))


def memory_mib(pid, key):
    """`key` is one of /proc/PID/status."""
    texts = [pathlib.Path(f'/proc/{member}/status').read_text() for member in family(pid)]
    return sum(int(kib) for text in texts
               for kib in re.findall(rf'^{key}:\s*(\d+)', text, re.M)) / 1024


def page_faults(pid):
    return sum(int(pathlib.Path(f'/proc/{member}/stat').read_text().rpartition(')')[2].split()[7])
               for member in family(pid))


def config(folder, camera, **controls):
    """A configuration of one camera, with other defaults for its controls."""
    path = folder / 'config.yaml'
    path.write_text(json.dumps({'cameras': [{'camera': camera, 'controls': controls}]}))
    return path


class Cam:
    """Runs until the `with` block ends."""

    def __init__(self, *arguments, **options):
        flags = [f'--{key}={value}' for key, value in options.items()]
        self.errors = tempfile.TemporaryFile()
        self.start_s = time.monotonic()
        self.process = subprocess.Popen([SIMCAM, 'run', *flags, '--', 'cam', *arguments],
                                        stdout=subprocess.PIPE, stderr=self.errors)
        self.pid = self.process.pid
        self.watchdog = threading.Timer(PATIENCE_S, self.process.kill)
        self.watchdog.start()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.send_signal(signal.SIGINT)
        self.process.communicate()
        self.watchdog.cancel()
        self.errors.close()

    def await_line(self, pattern):
        for line in self.process.stdout:
            if match := re.search(pattern, line):
                return match
        self.errors.seek(0)
        raise RuntimeError(f"cam ended early:\n{self.errors.read().decode(errors='replace')}")

    def frames(self, count):
        lines = (self.await_line(FRAME_LINE) for _ in range(count))
        return [Frame(int(line[2]), float(line[1]), time.monotonic() - self.start_s)
                for line in lines]


def capture(camera, size, *arguments, role='video', pixel_format='NV12', **options):
    return Cam('--camera', camera, '--capture', '--strict-formats', '--stream',
               f'role={role},pixelformat={pixel_format},width={size[0]},height={size[1]}',
               *arguments, **options)
