# SPDX-License-Identifier: LGPL-2.1-or-later
"""The pass marks of Android's camera image tests. The crop test is in test_controls.py."""

import numpy as np
import pytest
import yaml

import pixels
from camera import focus_at, manual, raw, rgb
from harness import SINGLE_CAMERAS, TOP
from lab import channels, data_sheet, temporal_variance

SMALL_MODES = {'back': (1004, 754), 'front': (1056, 784), 'mono': (800, 600),
               'goldfish': (640, 480)}

pytestmark = pytest.mark.parametrize('camera_id', SINGLE_CAMERAS)


def begin_manual(open_camera, camera_id, **options):
    """With only the exposure left to vary. 8 ms gives about middle grey."""
    lux = 80 if 'goldfish' in camera_id else 800
    camera = open_camera(camera_id, scene=f'chart: grey\nlight: {{lux: {lux}}}', **options)
    controls = dict(AwbEnable=False, ColourGains=[1.0, 1.0], **focus_at(1))
    return camera.begin(rgb((320, 240)), **{name: value for name, value in controls.items()
                                            if name in camera.controls})


def centre(frame):
    return pixels.patch(frame.image()).mean((0, 1)) / 255


def test_exposure_times_gain(open_camera, camera_id):
    gains = 2 ** (np.arange(13) / 3)
    frames = begin_manual(open_camera, camera_id).capture([manual(16000 / g, g) for g in gains])
    levels = np.array([centre(frame) for frame in frames])

    assert [frame['AnalogueGain'] for frame in frames] == pytest.approx(gains, rel=0.03)
    assert 0.1 < levels[:, 1].min() and levels.max() < 0.9
    assert np.ptp(levels, axis=0).max() <= 0.045


@pytest.mark.parametrize('clock', ['virtual', 'real'])
def test_latching(open_camera, camera_id, clock):
    settings = dict(B=manual(4000, 2), G=manual(4000, 4), E=manual(8000, 2))
    order = 'BBGGBBEBGBEBEE'
    frames = begin_manual(open_camera, camera_id, clock=clock).capture(
        [{**settings[letter], 'FrameDurationLimits': [33333, 33333]} for letter in order])
    levels = np.array([centre(frame)[1] for frame in frames])
    assert list(levels > levels.mean()) == [letter != 'B' for letter in order]
    assert levels.max() > 1.2 * levels.min()


@pytest.mark.parametrize('clock', ['virtual', 'real'])
def test_jitter(open_camera, camera_id, clock):
    frames = begin_manual(open_camera, camera_id, clock=clock).capture(
        [manual(1000, FrameDurationLimits=[33333, 33333])] * 12, pixels_from=12)
    # A busy host may lose frames, which the sequence shows.
    gaps_ms = (np.diff([frame['SensorTimestamp'] for frame in frames]) / 1e6 /
               np.diff([frame.sequence for frame in frames]))
    assert gaps_ms.mean() == pytest.approx(33.333, abs=0.05)
    assert gaps_ms == pytest.approx(gaps_ms.mean(), abs=0.3)


def test_burst_sameness(open_camera, camera_id):
    frames = begin_manual(open_camera, camera_id).capture([manual(4000, 4)] * 100)
    levels = np.array([centre(frame) for frame in frames])
    assert 0.1 < levels[:, 1].mean() < 0.9 and np.ptp(levels, axis=0).max() <= 0.02


def test_noise_model(open_camera, camera_id):
    """libcamera has no control that reports a model, so the one in the tuning file stands in."""
    name = camera_id.split('/')[1]
    sensor = data_sheet(name)['sensor']
    black = sensor['black_level']
    span = sensor.get('white_level', 2 ** sensor['bits'] - 1) - black
    tuning = yaml.safe_load((TOP / f'tuning/{name}.yaml').read_text())
    model, = (model for model in tuning['algorithms']['noise']['models']
              if model['binning'] == sensor['size'][0] // SMALL_MODES[name][0])
    lux = 80 if name == 'goldfish' else 800
    camera = open_camera(camera_id, scene=f'chart: grey\nlight: {{lux: {lux}, illuminant: D50}}')
    camera.begin(raw(SMALL_MODES[name]))

    for gain in (1, 2, 4, 8, 16):
        frames = camera.capture([manual(16000 / gain, gain)] * 2)
        levels = [(pixels.patch(frame.image(), share=0.3) - black) / span for frame in frames]
        for first, second in zip(*map(channels, levels)):
            assert temporal_variance(first, second) == pytest.approx(
                model['shot'] * gain * first.mean() + (model['read'] * gain) ** 2 +
                model['output'] ** 2, rel=0.2)
