# SPDX-License-Identifier: LGPL-2.1-or-later
"""libcamerasrc. GStreamer's own converter decodes the frames, by what the caps say of them."""

import functools
import os
import pathlib
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest

import pixels
from harness import CAMERAS, SIMCAM, simcam

FORMATS = {'NV12', 'NV21', 'I420', 'YUY2', 'BGRx', 'RGBx', 'BGR', 'RGB', 'RGB16', 'JPEG'}

has_controls = pytest.mark.skipif(
    b'exposure-value' not in subprocess.check_output(['gst-inspect-1.0', 'libcamerasrc']),
    reason='this libcamerasrc neither sets controls nor renegotiates')


def play(*jobs, scene='colour-checker'):
    done = subprocess.run([SIMCAM, 'run', '--clock', 'virtual', '--scene', scene, '--',
                           sys.executable, pathlib.Path(__file__).with_name('gstreamer.py')],
                          input=pickle.dumps(jobs), capture_output=True, timeout=600)
    log = done.stderr.decode()
    # libcamera's own `virtual` pipeline logs an error where there is no dma-heap.
    log = re.sub('.*(INFO|DmaBufAllocator).*\n', '', log)
    assert done.returncode == 0 and not re.search('CRITICAL|WARN|ERROR', log), log[-3000:]
    return pickle.loads(done.stdout)


def caps(name, width, height, more=''):
    kind = 'image/jpeg' if name == 'JPEG' else f'video/x-raw,format={name}'
    return f'{kind},width={width},height={height}{more}'


def pipeline(camera, *filters, tail=''):
    """A branch for each filter. None takes more frames than are pulled, so steps act promptly."""
    return f'libcamerasrc name=camera camera-name=simcam/{camera.split("/")[-1]} ' + ' '.join(
        f'camera.src{f"_{index - 1}" if index else ""} ! '
        f'capsfilter name=filter{index} caps="{text}" ! '
        f'{"jpegdec ! " * ("jpeg" in text)}videoconvert ! {tail}'
        'capsfilter caps=video/x-raw,format=RGBx ! '
        f'appsink name=sink{index} sync=false async=false max-buffers=1 enable-last-sample=false'
        for index, text in enumerate(filters))


def take(camera, filters, frames=12, **options):
    """Play a pipeline for each filter."""
    jobs = [(pipeline(camera, text, **options), [({}, frames)]) for text in filters]
    return [steps[0][0] for steps in play(*jobs)]


def image(result):
    width, height = result['size']
    return np.frombuffer(result['data'], np.uint8).reshape(height, width, 4)[..., :3].astype(float)


def whole_view(picture):
    """A picture that is narrower than 4:3 lacks the sides of the view."""
    margin = max(0, round((picture.shape[0] * 4 / 3 - picture.shape[1]) / 2))
    return np.pad(picture, ((0, 0), (margin, margin), (0, 0)))


@functools.cache
def advertised():
    pattern = r'(?:jpeg|format=\(string\)(\w+)), width=\(int\)(\d+), height=\(int\)(\d+)'
    return {camera: [(name or 'JPEG', int(width), int(height))
                     for name, width, height in re.findall(pattern, text)]
            for camera, text in play().items()}


def assert_negotiates(camera, choices):
    # Point sampling keeps the largest pictures small, and would keep their shear.
    tail = 'videoscale method=0 add-borders=false ! video/x-raw,width=320,height=240 ! '
    results = take(camera, [caps(*choice) for choice in choices], frames=2, tail=tail)
    for (name, width, height), result in zip(choices, results, strict=True):
        assert f'width=(int){width}, height=(int){height}' in result['caps']
        picture = pixels.resize(image(result), (320, round(320 * height / width)))
        seen, wanted = pixels.chart_colours(whole_view(picture))[:18], pixels.CHART_SRGB
        if 'mono' in camera:
            seen, wanted = seen[:, 1], wanted @ [0.3, 0.45, 0.25]
        assert pixels.correlation(seen, wanted) > 0.9, (name, width, height)


def test_every_camera_offers_every_format_in_rows_that_need_no_padding():
    for camera in CAMERAS:
        choices = advertised()[camera]
        assert {name for name, _, _ in choices} == FORMATS
        assert all(width % 8 == 0 and height % 2 == 0 for _, width, height in choices)


def test_each_format_and_each_size_negotiates():
    choices = advertised()['simcam/goldfish']
    assert_negotiates('goldfish', [choice for choice in choices
                                   if choice[0] == 'I420' or choice[1] == 176])


@pytest.mark.skipif('SIMCAM_TEST_SWEEP' not in os.environ, reason='SIMCAM_TEST_SWEEP is unset')
@pytest.mark.parametrize('camera', CAMERAS)
def test_all_that_is_advertised_negotiates(camera):
    for name in sorted(FORMATS):
        assert_negotiates(camera, [choice for choice in advertised()[camera] if choice[0] == name])


def test_a_sink_that_takes_any_raw_video_gets_a_true_picture():
    result, = take('goldfish', ['video/x-raw'])
    assert result['size'] == (640, 480)
    pixels.assert_chart_colours(image(result))


@pytest.mark.parametrize('camera, rates', [('goldfish', ['5/1', '25/1', '30000/1001']),
                                           ('back', ['60/1', '120/1'])])
def test_frame_rates(camera, rates):
    results = take(camera, [caps('NV12', 320, 240, f',framerate={rate}') for rate in rates])
    for rate, result in zip(rates, results):
        frames, seconds = map(int, rate.split('/'))
        assert f'framerate=(fraction){rate}' in result['caps']
        # The element reads two clocks for each stamp, and may be held up between them.
        assert np.median(np.diff(result['times'])) == pytest.approx(seconds / frames, rel=0.003)


def test_colorimetry_is_granted_and_true():
    # Range, matrix, transfer and primaries. An older element renames the curves of bt601 and
    # bt2020, and then fails to match them, so these are spelt out.
    names = ['1:4:7:1', '2:3:7:1', 'bt709', '2:4:5:4', '2:6:5:7']
    filters = [caps('I420', 320, 240, f',colorimetry=(string){name}') for name in names]
    # In 16 bits, since the converter's 8-bit matrix is two codes off.
    results = take('goldfish', filters, tail=(
        'video/x-raw,format=AYUV64 ! videoconvert gamma-mode=remap primaries-mode=fast ! '
        'video/x-raw,format=ARGB64,colorimetry=sRGB ! videoconvert dither=none ! '))
    reference = pixels.chart_colours(image(results[0]))
    pixels.assert_chart_colours(image(results[0]))
    for name, result in zip(names, results):
        assert f'colorimetry=(string){name}' in result['caps']
        assert np.abs(pixels.chart_colours(image(result)) - reference).mean() < 1.5, name


def test_two_pads_stream_at_once():
    (results,), = play((pipeline('goldfish', caps('YUY2', 640, 480), caps('JPEG', 320, 240)),
                        [({}, 12)]))
    assert [result['size'] for result in results] == [(640, 480), (320, 240)]
    assert results[0]['times'] == results[1]['times']
    for result in results:
        pixels.assert_chart_colours(image(result))


def test_no_request_completes_before_the_element_has_noted_it():
    # A slow sink frees one buffer at a time, and a small frame takes no time to make.
    done = simcam('run', '--clock', 'virtual', '--scene', 'grey', '--', 'gst-launch-1.0',
                  '--no-fault', 'libcamerasrc', 'camera-name=simcam/goldfish', '!',
                  caps('NV12', 160, 120), '!', 'identity', 'sleep-time=4000', 'eos-after=200', '!',
                  'fakesink', timeout=60)
    assert 'Got EOS' in done.stdout and 'CRITICAL' not in done.stderr


@has_controls
def test_renegotiation():
    choices = [('NV12', 640, 480), ('YUY2', 320, 240), ('RGB', 480, 360)]
    steps, = play((pipeline('goldfish', 'video/x-raw'),
                   [({('filter0', 'caps'): caps(*choice)}, 20) for choice in choices]))
    for (name, *size), (result,) in zip(choices, steps):
        assert f'format=(string){name}' in result['caps'] and result['size'] == tuple(size)
        pixels.assert_chart_colours(image(result))


def pictures_with(camera, *settings, **options):
    """The picture after each change of the element's properties, while it plays."""
    steps = [({('camera', key.replace('_', '-')): str(value) for key, value in change.items()}, 24)
             for change in settings]
    results, = play((pipeline(camera, caps('BGR', 320, 240)), steps), **options)
    return [image(result) for result, in results]


def grey_level(picture):
    return pixels.to_linear(pixels.patch(picture)).mean((0, 1))


@has_controls
def test_exposure_value_and_gain():
    plain, darker, manual, doubled = map(grey_level, pictures_with(
        'goldfish', {}, dict(exposure_value=-1),
        dict(exposure_value=0, ae_enable='false', exposure_time=4000, analogue_gain=1),
        dict(analogue_gain=2), scene='grey'))
    assert darker / plain == pytest.approx(0.5, rel=0.08)
    assert doubled / manual == pytest.approx(2, rel=0.08)


@has_controls
def test_white_balance():
    neutral, tungsten, tinted = map(grey_level, pictures_with(
        'goldfish', {}, dict(awb_mode='tungsten'),
        dict(awb_enable='false', colour_gains='<2.0,0.5>'), scene='grey'))
    assert neutral / neutral[1] == pytest.approx(1, abs=0.03)
    assert tungsten[2] > 2 * tungsten[0]
    assert tinted / tinted[1] == pytest.approx([2, 1, 0.5], rel=0.1)


@has_controls
def test_zoom():
    whole, zoomed = pictures_with('goldfish', {}, dict(scaler_crop='<160,120,320,240>'))
    assert pixels.correlation(pixels.resize(zoomed, (160, 120)), whole[60:180, 80:240]) > 0.98


@has_controls
def test_focus():
    near, right, _, automatic = map(pixels.detail, pictures_with(
        'back', dict(af_mode='manual', lens_position=10), dict(lens_position=1 / 1.5),
        dict(lens_position=10), dict(af_mode='continuous')))
    assert right > 1.5 * near and automatic == pytest.approx(right, rel=0.1)
