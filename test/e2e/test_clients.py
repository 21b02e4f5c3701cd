# SPDX-License-Identifier: LGPL-2.1-or-later
"""The stock applications, unmodified."""

import os
import re
import struct
import subprocess
import time

import numpy as np
import pytest
from PIL import Image

import pixels
from harness import SIMCAM, TOP, BUILD, data_file, simcam

BUFFERS = 4


def run(*command, scene='colour-checker', clock='virtual', **kwargs):
    return simcam('run', '--clock', clock, '--scene', scene, '--', *command, **kwargs)


def last_value(output, name):
    return re.findall(rf'^\s*{name} = (.*)$', output, re.M)[-1]


def test_cam_settles_on_a_photograph(tmp_path):
    photo = data_file('photos/kodim23.png')
    output = run('cam', '-c', 'simcam/back', '-C60', '--metadata', f'-F{tmp_path}/',
                 scene=photo).stdout
    states = [last_value(output, name) for name in ('AeState', 'AwbState', 'AfState')]
    assert states == ['2', '2', '2']
    assert float(last_value(output, 'LensPosition')) == pytest.approx(1 / 1.5, abs=0.15)

    stream = dict(format='NV12', width=1280, height=960, frame_size=1280 * 1440,
                  colour_space='sYCC')
    seen = pixels.resize(pixels.decode(max(tmp_path.iterdir()).read_bytes(), stream), (170, 128))
    wanted = pixels.resize(np.asarray(Image.open(photo))[:, 43:725], (170, 128))
    assert pixels.correlation(seen, wanted) > 0.97
    assert np.abs(seen - wanted).mean() < 15


@pytest.mark.skipif(BUILD != TOP / 'build', reason='the demo uses build/')
def test_the_demo_leaves_a_good_picture():
    subprocess.run([TOP / 'utils/demo'], check=True, capture_output=True)
    picture = np.asarray(Image.open(TOP / 'demo/settled.png').convert('RGB'), float)
    cloth = pixels.patch(picture, 0.5, 0.93, 0.08).mean((0, 1))
    assert 95 < picture.mean() < 145
    assert np.ptp(cloth) < 10
    assert pixels.detail(pixels.patch(picture, 0.5, 0.4, 0.2)) > 150


@pytest.mark.parametrize('camera, clock, cases', [
    ('simcam/goldfish', 'virtual', '*'),
    ('simcam/goldfish', 'real', '*.Capture/*_5'),
    ('simcam/back', 'virtual', '*_3:*.Capture/*_5:*Unbalanced*/Raw*_5:*StartStop/Video*_5'),
    ('simcam/front', 'virtual', '*.Capture/*_5'),
    ('simcam/mono', 'virtual', '*_5'),
    ('simcam/dual', 'virtual', '*.Capture/Vi*_5:*Unbalanced*/Vi*_3'),
])
def test_lc_compliance(camera, clock, cases):
    output = run('lc-compliance', '-c', camera, '-f', cases, scene='grey', clock=clock).stdout
    skipped = re.findall(r'\[  SKIPPED \] \S+_(\d+) \(', output)
    assert int(re.search(r'\[  PASSED  \] (\d+)', output)[1]) >= 4
    assert 'FAILED' not in output
    assert all(int(requests) < BUFFERS for requests in skipped)


def test_cam_script_sets_controls(write):
    script = write('frames:\n  - 0:\n      AeEnable: false\n      ExposureTime: 5000\n'
                   '      AnalogueGain: 2.0\n  - 2:\n      ScalerCrop: [100, 100, 320, 240]\n'
                   '      FrameDurationLimits: [50000, 50000]\n')
    output = run('cam', '-c', 'simcam/goldfish', '-C4', '--metadata', '--script', script).stdout
    assert re.findall(r'ExposureTime = (\d+)', output) == ['5000'] * 4
    assert re.findall(r'FrameDuration = (\d\d)', output) == ['33', '33', '49', '49']
    assert last_value(output, 'ScalerCrop') == '(100, 100)/320x240'


@pytest.mark.parametrize('camera', ['simcam/back', 'simcam/front', 'simcam/goldfish'])
def test_libraw_opens_a_dng_from_cam(tmp_path, camera):
    dng = tmp_path / 'still.dng'
    run('cam', '-c', camera, '-C8', '-s', 'role=raw,width=640,height=480', f'-F{dng}')
    subprocess.run(['dcraw_emu', '-w', '-W', '-g', '2.4', '12.92', dng], check=True)
    image = np.asarray(Image.open(f'{dng}.ppm'), float)

    # A DNG from cam has no shading map, so the edges of the chart are darker.
    seen = pixels.to_linear(pixels.chart_colours(image))
    wanted = pixels.to_linear(pixels.CHART_SRGB)
    shares = seen / seen.sum(1, keepdims=True)
    assert np.abs(shares[:18] - wanted / wanted.sum(1, keepdims=True)).mean() < 0.025
    assert np.abs(shares[19:22] - 1 / 3).max() < 0.02


def test_libcamerasrc_records_1080p(tmp_path):
    movie = tmp_path / 'movie.mkv'
    done = run('gst-launch-1.0', '-e', 'libcamerasrc', 'camera-name=simcam/back', '!',
               'video/x-raw,format=NV12,width=1920,height=1080,framerate=30/1', '!',
               'identity', 'eos-after=16', '!', 'videoconvert', '!',
               'vp8enc', 'deadline=1', 'cpu-used=8', 'target-bitrate=20000000', '!',
               'matroskamux', '!', 'filesink', f'location={movie}')
    assert 'CRITICAL' not in done.stderr

    subprocess.run([
        'gst-launch-1.0', '-q', 'filesrc', f'location={movie}', '!', 'matroskademux', '!', 'vp8dec',
        '!', 'videoconvert', '!', 'video/x-raw,format=RGB', '!', 'multifilesink',
        f'location={tmp_path}/%03d.rgb'
    ], check=True)
    frames = sorted(tmp_path.glob('*.rgb'))
    assert len(frames) == 15
    image = np.fromfile(frames[-1], np.uint8).reshape(1080, 1920, 3)
    # The video mode's window is 7680 of the array's 8032 columns.
    pixels.assert_chart_colours(np.pad(image, ((0, 0), (44, 44), (0, 0))).astype(float))


def test_libcamerasrc_takes_the_default_size_for_any_sink():
    output = run('gst-launch-1.0', '-v', 'libcamerasrc', 'camera-name=simcam/back', '!',
                 'identity', 'eos-after=3', '!', 'fakesink').stdout
    assert 'width=(int)1920, height=(int)1080' in output


def read_screen(path):
    """Xvfb keeps its screen in a file, in XWD format."""
    data = path.read_bytes()
    header, _, _, _, width, height = struct.unpack_from('>6I', data)
    colours, = struct.unpack_from('>I', data, 76)
    return np.frombuffer(data, np.uint8, width * height * 4, header + 12 * colours).reshape(
        height, width, 4)[..., 2::-1].astype(float)


def colours_on_screen(screen):
    """How many of the chart's six strongest colours fill a fair part of the screen."""
    shares = (screen[::4, ::4] + 1) / (screen[::4, ::4] + 1).sum(2, keepdims=True)
    wanted = pixels.CHART_SRGB[[6, 7, 12, 13, 14, 16]]
    return sum((np.abs(shares - colour / colour.sum()).max(2) < 0.04).sum() > 100
               for colour in wanted)


def test_qcam_shows_the_picture(tmp_path):
    server = subprocess.Popen(['Xvfb', '-displayfd', '1', '-nolisten', 'tcp', '-screen', '0',
                               '1024x768x24', '-fbdir', tmp_path], stdout=subprocess.PIPE)
    display = ':' + server.stdout.readline().decode().strip()
    qcam = subprocess.Popen(
        [SIMCAM, 'run', '--scene', 'colour-checker', 'qcam', '-c', 'simcam/back'], env={
            **os.environ, 'DISPLAY': display,
            'QT_QPA_PLATFORM': 'xcb'
        })
    try:
        found, deadline = 0, time.monotonic() + 60
        while found < 6 and qcam.poll() is None and time.monotonic() < deadline:
            time.sleep(0.3)
            found = colours_on_screen(read_screen(tmp_path / 'Xvfb_screen0'))
        assert found == 6
    finally:
        for process in (qcam, server):
            process.terminate()
            process.wait()
