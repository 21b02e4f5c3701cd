# SPDX-License-Identifier: LGPL-2.1-or-later
"""The examples for applications. test_install.py builds and runs those in C."""

import importlib.util
import os
import re
import shlex
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import pixels
from harness import BUILD, CAMERAS, SIMCAM, TOP, simcam

EXAMPLES = TOP / 'examples'


@pytest.mark.skipif(not importlib.util.find_spec('libcamera'),
                    reason="libcamera's Python bindings are not installed")
def test_the_python_example_takes_a_picture(tmp_path):
    done = simcam('run', '--clock', 'virtual', '--scene', 'colour-checker', '--', sys.executable,
                  EXAMPLES / 'python/capture.py', 'simcam/goldfish', tmp_path / 'picture.jpg')
    assert float(re.search(r'Lux (\S+)', done.stdout)[1]) == pytest.approx(400, rel=0.25)
    pixels.assert_chart_colours(np.asarray(Image.open(tmp_path / 'picture.jpg'), float))


def test_the_pytest_example_passes():
    done = subprocess.run([sys.executable, '-B', '-m', 'pytest', '-p', 'no:cacheprovider',
                           EXAMPLES / 'pytest'], capture_output=True, text=True,
                          env={**os.environ, 'PATH': f'{BUILD}:{os.environ["PATH"]}'})
    assert done.returncode == 0 and '1 passed' in done.stdout, done.stdout


def test_pipewire_lists_the_cameras_and_streams_what_ctl_shows_them(tmp_path):
    script = f'''
        {shlex.quote(str(SIMCAM))} ctl scene colour-checker
        gst-launch-1.0 -q pipewiresrc target-object=libcamera_input.simcam_goldfish num-buffers=20 \
            ! video/x-raw,format=YUY2,width=320,height=240 ! multifilesink location=frame
        pw-cli list-objects Node'''
    done = simcam('run', '--scene', 'grey', '--', EXAMPLES / 'pipewire/private-session',
                  'sh', '-ec', script, cwd=tmp_path, timeout=120)

    nodes = re.findall(r'node.name = "libcamera_input.simcam_(\w+)"', done.stdout)
    assert {f'simcam/{node}' for node in nodes} == set(CAMERAS)
    stream = dict(format='YUYV', width=320, height=240, frame_size=320 * 480, colour_space='Rec709')
    pixels.assert_chart_colours(pixels.decode((tmp_path / 'frame').read_bytes(), stream))
