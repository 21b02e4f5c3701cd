# SPDX-License-Identifier: LGPL-2.1-or-later
import itertools
import os

import pytest

from camera import Camera

# A developer's own settings must not reach the tests.
for name in ('CLOCK', 'CONFIG', 'CONTROL', 'IPA', 'IPA_MODULE', 'SCENE', 'SEED', 'THREADS',
             'TRACE'):
    os.environ.pop(f'SIMCAM_{name}', None)


@pytest.fixture
def write(tmp_path):
    """Write a scratch file and return its path."""
    numbers = itertools.count()

    def write_file(text, name=None):
        path = tmp_path / (name or f'file-{next(numbers)}.yaml')
        path.write_text(text)
        return path

    return write_file


@pytest.fixture
def open_camera(write):
    """Acquire a camera. A `scene` or `config` that holds ': ' is the text of a file."""
    cameras = []

    def open_one(camera_id='simcam/goldfish', **options):
        for key in ('scene', 'config'):
            if ': ' in str(options.get(key)):
                options[key] = write(options[key])
        cameras.append(Camera(camera_id, **options))
        return cameras[-1]

    yield open_one
    for camera in cameras:
        camera.close()
