# SPDX-License-Identifier: LGPL-2.1-or-later
"""Every control does what libcamera says of it, and a wrong one does no harm."""

import numpy as np
import pytest

import pixels
from camera import focus_at, manual, raw, rgb

AF_IDLE, AF_SCANNING, AF_FOCUSED, AF_FAILED = range(4)
STILL = {**manual(25000, 4), **focus_at(1), 'AwbEnable': False, 'ColourTemperature': 6500,
         'ColourGains': [2.0, 1.5]}


def need(camera, name):
    if name not in camera.controls:
        pytest.skip(f'this libcamera cannot set {name}')


def total_exposure(frame):
    return frame['ExposureTime'] * frame['AnalogueGain'] * frame['DigitalGain']


def chroma(image):
    return np.ptp(image, axis=2).mean()


def test_cameras_advertise_only_what_they_have(open_camera):
    colour = {'AwbEnable', 'AwbMode', 'ColourGains', 'Saturation'}
    focus = {'AfMode', 'AfTrigger', 'AfWindows', 'LensPosition'}
    for name, wanted in [('back', colour | focus), ('goldfish', colour), ('mono', set())]:
        assert set(open_camera(f'simcam/{name}').controls) & (colour | focus) == wanted


@pytest.mark.parametrize('name, low, high, measure', [
    ('Brightness', -0.2, 0.2, np.mean),
    ('Contrast', 0.6, 1.5, np.std),
    ('Saturation', 0.5, 1.5, chroma),
    ('Sharpness', 0.0, 3.0, pixels.detail),
    ('Gamma', 1.5, 3.0, np.mean),
])
def test_picture_controls_work_at_once_and_persist(open_camera, name, low, high, measure):
    camera = open_camera('simcam/back').begin(rgb(), **STILL)
    need(camera, name)
    frames = camera.capture([{}, {name: low}, {name: high}, {}])
    plain, less, more, later = (measure(frame.image()) for frame in frames)
    assert 1.1 * less < plain < more / 1.1
    assert later == pytest.approx(more, rel=0.02)


def test_noise_reduction_modes(open_camera):
    camera = open_camera(scene='chart: grey\nlight: {lux: 20}').begin(rgb(), **manual(30000, 8))
    off, fast, best, minimal = (camera.shoot(NoiseReductionMode=mode).image().std((0, 1)).mean()
                                for mode in range(4))
    assert best < fast < minimal < off and fast < 0.7 * off


@pytest.mark.parametrize('crop', [[2008, 1508, 4016, 3016], [4800, 600, 2400, 1800]])
def test_its_crop(open_camera, crop):
    camera = open_camera('simcam/back').begin(raw((2008, 1508)), rgb((2008, 1508)), **STILL)
    whole, zoomed = camera.shoot(), camera.shoot(ScalerCrop=crop)
    x, y, width, height = (number // 4 for number in crop)

    assert zoomed['ScalerCrop'] == crop
    assert pixels.correlation(zoomed.image(0), whole.image(0)) > 0.99
    assert pixels.correlation(pixels.resize(zoomed.image(1), (width, height)),
                              whole.image(1)[y:y + height, x:x + width]) > 0.98


def test_exposure_value_doubles_the_exposure(open_camera):
    camera = open_camera('simcam/back', scene='grey').begin(rgb())
    plain, bright = camera.shoot(12), camera.shoot(15, ExposureValue=1.0)
    assert plain.image().mean() == pytest.approx(118, abs=4)
    assert plain['Lux'] == pytest.approx(400, rel=0.1)
    assert total_exposure(bright) / total_exposure(plain) == pytest.approx(2, rel=0.06)


@pytest.mark.parametrize('name, value', [('ExposureTime', 12000), ('AnalogueGain', 8.0)])
def test_one_half_of_the_exposure_can_be_pinned(open_camera, name, value):
    camera = open_camera('simcam/back', scene='grey').begin(rgb())
    free = camera.shoot(12)
    pinned = camera.shoot(**{name: value, f'{name}Mode': 1})
    assert pinned[name] == pytest.approx(value, rel=0.01) != free[name]
    assert pinned.image().mean() == pytest.approx(free.image().mean(), abs=3)

    release = {f'{name}Mode': 0} if f'{name}Mode' in camera.controls else {name: 0 * value}
    assert camera.shoot(5, **release)[name] == pytest.approx(free[name], rel=0.05)


def test_turning_ae_off_holds_the_exposure(open_camera):
    camera = open_camera(scene='chart: grey\ntimeline: [{at: 0.6, light: {lux: 100}}]').begin(rgb())
    before = camera.shoot(12)
    held = camera.shoot(12, AeEnable=False)
    assert held['ExposureTime'] == pytest.approx(before['ExposureTime'], rel=0.02)
    assert held['AeState'] == 0 and 'AeLocked' not in held.metadata
    assert held.image().mean() < 0.6 * before.image().mean()
    assert camera.shoot(12, AeEnable=True).image().mean() == pytest.approx(118, abs=5)


def test_the_longest_frame_caps_a_manual_exposure(open_camera):
    camera = open_camera().begin(rgb())
    assert camera.shoot(**manual(100000))['FrameDuration'] == pytest.approx(100010, abs=70)
    frame = camera.shoot(FrameDurationLimits=[40000, 40000])
    assert frame['FrameDuration'] == pytest.approx(40000, abs=35)
    assert frame['ExposureTime'] == frame['FrameDuration'] - 10


def test_ae_modes(open_camera):
    camera = open_camera('simcam/back', scene='colour: 0.1\nlayers:\n'
                         '  - {colour: 0.9, size: [0.25, 0.25], light: {lux: 1500}}').begin(rgb())

    def settled(**controls):
        return camera.shoot(20, **controls)

    centre, spot, matrix = (total_exposure(settled(AeMeteringMode=mode)) for mode in range(3))
    assert spot < centre < matrix
    highlight, shadows = (total_exposure(settled(AeConstraintMode=mode)) for mode in (1, 2))
    assert highlight < matrix < shadows
    assert settled(AeExposureMode=1)['ExposureTime'] < settled(AeExposureMode=2)['ExposureTime']


def test_a_manual_flicker_period(open_camera):
    camera = open_camera('simcam/back', scene='grey').begin(rgb())
    need(camera, 'AeFlickerMode')
    exposure_us = camera.shoot(12, AeFlickerMode=1, AeFlickerPeriod=7000)['ExposureTime']
    assert exposure_us / 7000 == pytest.approx(round(exposure_us / 7000), abs=0.005)


def test_white_balance(open_camera):
    camera = open_camera('simcam/back', scene='chart: grey\nlight: {illuminant: A}').begin(rgb())

    def cast(frame):
        red, _, blue = pixels.patch(frame.image()).mean((0, 1))
        return red - blue

    automatic = camera.shoot(12, ColourGains=[4.0, 4.0])
    assert abs(cast(automatic)) < 3 and automatic['AwbLocked']
    assert automatic['ColourTemperature'] == pytest.approx(2856, rel=0.05)
    assert cast(camera.shoot(15, AwbMode=5)) > 30

    blue = camera.shoot(AwbEnable=False, ColourGains=[1.0, 4.0])
    assert blue['ColourGains'] == [1, 4] and cast(blue) < -15 and 'AwbLocked' not in blue.metadata
    assert abs(cast(camera.shoot(15, AwbEnable=True, AwbMode=0))) < 3


def test_a_manual_temperature_and_matrix(open_camera):
    camera = open_camera('simcam/back', scene='chart: colour-checker\nlight: {illuminant: A}')
    need(camera, 'ColourTemperature')
    frame = camera.begin(rgb()).shoot(8, AwbEnable=False, ColourTemperature=2856)
    pixels.assert_chart_colours(frame.image())
    assert chroma(camera.shoot(ColourCorrectionMatrix=[0.25, 0.5, 0.25] * 3).image()) < 1.5


@pytest.mark.parametrize('camera_id', ['simcam/back', 'simcam/front'])
def test_focus_modes(open_camera, camera_id):
    camera = open_camera(camera_id, scene='drawing: still-life\ndistance: 0.25').begin(rgb())
    blurred = camera.shoot(3, **focus_at(9))
    assert blurred['AfState'] == AF_IDLE and blurred['LensPosition'] == pytest.approx(9, abs=0.01)
    assert camera.shoot(3, AfMode=1)['AfState'] == AF_IDLE

    frames = camera.capture([dict(AfTrigger=0)] + [{}] * 30, pixels_from=30)
    states = [frame['AfState'] for frame in frames]
    assert states == sorted(states) and (states[0], states[-1]) == (AF_SCANNING, AF_FOCUSED)
    assert frames[-1]['LensPosition'] == pytest.approx(4, abs=0.15)
    assert (pixels.detail(pixels.patch(frames[-1].image(), share=0.2)) >
            2 * pixels.detail(pixels.patch(blurred.image(), share=0.2)))
    assert camera.shoot(AfTrigger=1)['AfState'] == AF_IDLE


def test_focus_windows_range_and_pause(open_camera):
    camera = open_camera(
        'simcam/back', scene='chart: colour-checker\ndistance: 2\nlayers:\n'
        '  - {drawing: target, place: [-0.35, 0], size: [0.3, 0.3], distance: 0.2}')
    camera.begin(rgb())
    assert camera.shoot(15)['LensPosition'] == pytest.approx(0.5, abs=0.15)

    paused = camera.shoot(15, AfPause=0, AfMetering=1, AfWindows=[400, 2200, 1600, 1600])
    assert paused['AfPauseState'] == 2 and paused['LensPosition'] == pytest.approx(0.5, abs=0.15)
    assert camera.shoot(20, AfPause=2)['LensPosition'] == pytest.approx(5, abs=0.15)
    assert camera.shoot(40, AfMetering=0, AfRange=1)['LensPosition'] >= 2.9


def test_fast_focus_takes_fewer_frames(open_camera):
    camera = open_camera('simcam/front')
    scans = [[frame['AfState'] for frame in camera.begin(rgb(), AfSpeed=speed).capture(
        30, pixels_from=30)].index(AF_FOCUSED) for speed in (0, 1)]
    assert scans[1] < scans[0]


@pytest.mark.parametrize('name, value, warning', [
    ('Brightness', 'i:1', 'wrong type'),
    ('Brightness', 'F:0.5,0.5', 'wrong number'),
    ('Contrast', 'f:nan', 'ignored'),
    ('AwbMode', 'i:99', 'ignored'),
    ('ColourGains', 'f:2', 'wrong number'),
    ('FrameDurationLimits', 'L:', 'wrong number'),
    ('ScalerCrop', 'I:0,0,64,64', 'wrong type'),
    ('LensPosition', 'f:5', 'ignored unless'),
])
def test_a_wrong_control_is_ignored_with_one_warning(open_camera, name, value, warning):
    camera = open_camera('simcam/back', scene='slanted-edge')
    wanted = camera.begin(rgb((64, 48))).shoot(1).data
    assert camera.begin(rgb((64, 48))).capture([{name: value}] * 2)[-1].data == wanted
    assert [warning in line for line in camera.log().splitlines() if name in line] == [True]


def test_an_integer_serves_as_a_bool(open_camera):
    frame = open_camera().begin(rgb()).shoot(AwbEnable='i:0', ColourGains=[2.0, 0.5])
    assert frame['ColourGains'] == [2, 0.5]


def test_values_out_of_range_are_clamped(open_camera):
    camera = open_camera().begin(rgb())
    frame = camera.shoot(ScalerCrop=[-50, 2000000000, 100, 1], **manual(2000000000, 1e30))
    assert frame['ScalerCrop'] == [0, 448, 100, 32]
    assert (frame['AnalogueGain'], frame['ExposureTime']) == (16, pytest.approx(300000, abs=80))
    assert camera.log().count('clamped') == 3


def test_colour_bars_keep_their_colours_and_leave_no_trace(open_camera):
    camera = open_camera('simcam/back', scene='grey').begin(rgb())
    before, bars = camera.shoot(12), camera.shoot(TestPatternMode=2).image()
    seen = [pixels.patch(bars, (i + 0.5) / 8, 0.1, 0.05).mean((0, 1)) for i in range(8)]
    wanted = [(255 * (i & 2 == 0), 255 * (i < 4), 255 * (i % 2 == 0)) for i in range(8)]
    assert np.array(seen) == pytest.approx(np.array(wanted), abs=2)
    assert camera.shoot(12, TestPatternMode=0).image().mean() == pytest.approx(
        before.image().mean(), abs=3)
