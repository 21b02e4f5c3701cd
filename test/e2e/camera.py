# SPDX-License-Identifier: LGPL-2.1-or-later
"""A camera seen through libcamera's public API, by way of test/client."""

import json
import os
import subprocess
import tempfile
import types

import pixels
from harness import BUILD, SIMCAM, simcam

ROLES = {'raw': 0, 'still': 1, 'video': 2, 'viewfinder': 3}
CONTROL_TYPES = {'FrameDurationLimits': 'L', 'ScalerCrop': 'r', 'AfWindows': 'R'}


def stream(role='viewfinder', pixel_format='-', size=(-1, -1), buffers=-1, colour_space='-'):
    return [ROLES[role], pixel_format, *size, buffers, colour_space]


def rgb(size=(640, 480)):
    return stream('viewfinder', 'BGR888', size)


def still(size=(-1, -1), pixel_format='BGR888', buffers=-1):
    return stream('still', pixel_format, size, buffers)


def raw(size=(-1, -1), pixel_format='-'):
    return stream('raw', pixel_format, size)


def manual(exposure_us, gain=1.0, **more):
    return dict(AeEnable=False, ExposureTime=int(exposure_us), AnalogueGain=float(gain), **more)


def focus_at(dioptres):
    return dict(AfMode=0, LensPosition=float(dioptres))


def encode(name, value):
    """A string goes as it is; see parseValue() in test/client/values.h."""
    if isinstance(value, str):
        return f'{name}={value}'
    if isinstance(value, (list, tuple)):
        return f"{name}={CONTROL_TYPES.get(name, 'F')}:{','.join(map(str, value))}"
    kind = 'b' if isinstance(value, bool) else 'i' if isinstance(value, int) else 'f'
    return f'{name}={kind}:{float(value)}'


class Frame(types.SimpleNamespace):
    def __getitem__(self, name):
        return self.metadata[name]

    def image(self, index=0):
        """RGB from 0 to 255 for a processed stream, codes for a raw one."""
        return pixels.decode(self.data[index], self.streams[index])

    def middle_rows(self, count):
        """Of a large packed picture, which would be slow to decode whole."""
        layout = self.streams[0]
        start, size = (layout['height'] - count) // 2 * layout['stride'], count * layout['stride']
        return pixels.decode(self.data[0][start:start + size],
                             dict(layout, height=count, frame_size=size))


class Camera:
    def __init__(self, camera_id, clock='virtual', env=None, prefix=(), **options):
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
        self.errors = tempfile.TemporaryFile()
        self.process = subprocess.Popen(
            [*prefix, SIMCAM, 'run', '--clock', clock, *flags, BUILD / 'test/client/client'],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self.errors,
            env={**os.environ, **(env or {})})
        self.streams = []
        self.call('open', camera_id)

    def close(self):
        if self.process.returncode is None:
            self.process.stdin.close()
            assert self.process.wait(timeout=60) == 0, self.log()
            self.process.stdout.close()

    def log(self):
        return os.pread(self.errors.fileno(), 1 << 20, 0).decode(errors='replace')

    def ctl(self, *words, check=True):
        """Run `simcam ctl` on this application."""
        return simcam('ctl', '--pid', self.process.pid, *words, check=check)

    def state(self):
        """What `simcam ctl state` says of each camera, by id."""
        return {entry['id']: entry for entry in json.loads(self.ctl('state').stdout)['cameras']}

    def call(self, *words, check=True):
        self.process.stdin.write(' '.join(map(str, words)).encode() + b'\n')
        self.process.stdin.flush()
        line = self.process.stdout.readline()
        assert line, self.log()
        answer = json.loads(line)
        assert not check or answer['result'] == 0, f'{words}: {answer}\n{self.log()}'
        return answer

    @property
    def controls(self):
        return self.call('describe')['controls']

    @property
    def properties(self):
        return self.call('describe')['properties']

    def configure(self, *streams, flips=0):
        answer = self.call('configure', flips, *(word for wish in streams for word in wish))
        self.streams = answer['streams']
        return answer

    def begin(self, *streams, flips=0, **controls):
        """Configure, allocate and start, stopping first if need be."""
        self.call('stop')
        self.configure(*streams, flips=flips)
        self.call('allocate')
        self.call('start', *(encode(*item) for item in controls.items()))
        return self

    def queue(self, slot, mask=15, **controls):
        self.call('queue', slot, mask, *(encode(*item) for item in controls.items()))

    def wait(self, with_pixels=True):
        answer = self.call('next' if with_pixels else 'skim')
        data = [buffer and self.process.stdout.read(buffer['bytes'])
                for buffer in answer['buffers']]
        first = next(filter(None, answer['buffers']), {})
        return Frame(**answer, data=data, streams=self.streams, sequence=first.get('sequence'),
                     timestamp=first.get('timestamp'))

    def capture(self, requests, depth=4, pixels_from=0):
        """Capture a number of frames, or one for each dictionary of controls in a list."""
        requests = [{}] * requests if isinstance(requests, int) else requests
        frames = []
        for index in range(len(requests) + depth):
            if index >= depth:
                frames.append(self.wait(len(frames) >= pixels_from))
            if index < len(requests):
                self.queue(index % depth, **requests[index])
        return frames

    def run(self, count, mask, **controls):
        """Capture frames of some of the streams, one at a time, and return the last."""
        for left in reversed(range(count)):
            self.queue(0, mask, **controls)
            frame = self.wait(not left)
        return frame

    def shoot(self, after=0, **controls):
        """Set controls, let `after` frames go by, and return the next."""
        return self.capture([controls] + [{}] * after, pixels_from=after)[-1]
