# SPDX-License-Identifier: LGPL-2.1-or-later
"""The AE, AWB and AF controls mean what libcamera says, beyond what test_controls.py shows."""

import numpy as np
import pytest

import pixels
from camera import focus_at, manual, rgb

AF_IDLE, AF_SCANNING, AF_FOCUSED, AF_FAILED = range(4)
RUNNING, PAUSING, PAUSED = range(3)
SMALL = rgb((320, 240))
NEAR = 'drawing: still-life\ndistance: 0.25'


def need(camera, name):
    if name not in camera.controls:
        pytest.skip(f'this libcamera cannot set {name}')


def exposure(frame):
    return frame['ExposureTime'] * frame['AnalogueGain'] * frame['DigitalGain']


def level(frame):
    return pixels.to_linear(frame.image()).mean()


def skim(camera, count, **controls):
    return camera.capture([controls] + [{}] * (count - 1), pixels_from=count)


def column(frames, name):
    return [frame[name] for frame in frames]


def test_exposure_value_is_in_stops_and_needs_ae(open_camera):
    camera = open_camera(scene='grey').begin(SMALL)
    for stops in (-3.0, -0.5, 2.0):
        assert level(camera.shoot(10, ExposureValue=stops)) == pytest.approx(0.18 * 2 ** stops,
                                                                             rel=0.04)
    fixed = camera.shoot(**manual(5000))
    assert level(camera.shoot(5, ExposureValue=-2.0)) == pytest.approx(level(fixed), rel=0.01)


def test_digital_gain_hides_coarse_steps(open_camera):
    """In the sun the exposure is a few rows long, and the gain moves in sixteenths."""
    camera = open_camera('simcam/mono', scene='chart: grey\nlight: {lux: 60000}\n'
                         'timeline: [{at: 0.4, over: 3, light: {lux: 40000}}]').begin(SMALL)
    frames = camera.capture(100, pixels_from=20)[20:]
    sensor = np.array([frame['ExposureTime'] * frame['AnalogueGain'] for frame in frames])
    assert np.abs(np.diff(np.log(sensor))).max() > 0.03
    assert np.abs(np.diff(np.log([level(frame) for frame in frames]))).max() < 0.015


def test_the_ae_state_tells_when_the_level_is_right(open_camera):
    camera = open_camera(scene='chart: grey\ntimeline: [{at: 0.4, light: {lux: 6400}}]')
    frames = camera.begin(SMALL).capture(24)[8:]
    converged = [frame.metadata.get('AeLocked', frame['AeState'] == 2) for frame in frames]
    assert converged[0] and converged[-1] and not all(converged)
    assert all(abs(np.log2(level(frame) / 0.18)) < 0.15
               for frame, locked in zip(frames, converged) if locked)


def test_ae_keeps_within_the_frame_duration_limits(open_camera):
    camera = open_camera('simcam/back', scene='chart: grey\nlight: {lux: 30}').begin(SMALL)
    free = camera.shoot(8)
    fixed = camera.shoot(8, FrameDurationLimits=[33333, 33333])
    assert free['FrameDuration'] > 60000 and fixed['FrameDuration'] == pytest.approx(33333, abs=20)
    assert fixed['DigitalGain'] > 2 and level(fixed) == pytest.approx(level(free), rel=0.05)
    assert camera.shoot(3, FrameDurationLimits=[200000, 300000])['FrameDuration'] == \
        pytest.approx(200000, abs=20)


def test_metering_follows_the_crop(open_camera):
    camera = open_camera(scene='colour: 0.6\nlayers: [{colour: 0.1, place: [-0.3, 0], size: 0.35}]')
    whole = camera.begin(SMALL).shoot(8)
    zoomed = camera.shoot(10, ScalerCrop=[48, 180, 160, 120])
    assert level(zoomed) == pytest.approx(0.18, rel=0.04) and exposure(zoomed) > 4 * exposure(whole)


@pytest.mark.parametrize('hertz', [100, 120])
def test_flicker_is_detected_and_avoided_unseen(open_camera, hertz):
    camera = open_camera(scene=f'chart: grey\nlight: {{lux: 280, flicker_hz: {hertz}}}')
    frames = camera.begin(SMALL).capture(40)

    def bands(frame):
        rows = pixels.to_linear(frame.image()).reshape(60, -1).mean(1)
        return np.ptp(rows) / rows.mean()

    # 60 Hz mains is avoided from the start, so probing for it must not show either.
    clean = frames[4 if hertz == 120 else 12:]
    levels = [level(frame) for frame in clean]
    assert max(map(bands, clean)) < 0.025 and np.ptp(levels) < 0.01 * np.mean(levels)

    if 'AeFlickerMode' not in camera.controls:
        assert frames[-1]['SceneFlicker'] == (1 if hertz == 100 else 2)
    else:
        assert frames[-1]['AeFlickerDetected'] == pytest.approx(1e6 / hertz, abs=1)
        assert bands(camera.shoot(5, AeFlickerMode=0)) > 0.05


def test_each_awb_mode_keeps_to_its_lamps(open_camera):
    ranges = {1: (2500, 3000), 2: (2800, 3500), 3: (3800, 4700), 4: (3000, 5000), 5: (5000, 6600),
              6: (6800, 8500)}
    for kelvins in (2900, 4300, 7000):
        camera = open_camera(scene=f'chart: grey\nlight: {{illuminant: {kelvins}K}}').begin(SMALL)
        for mode, (low, high) in ranges.items():
            found = skim(camera, 6, AwbMode=mode)[-1]['ColourTemperature']
            assert low - 10 <= found <= high + 10
            if low < kelvins < high:
                assert found == pytest.approx(kelvins, rel=0.03)


def test_turning_awb_off_holds_the_gains_and_the_matrix(open_camera):
    camera = open_camera('simcam/back', scene='chart: colour-checker\n'
                         'timeline: [{at: 0.5, light: {illuminant: A}}]').begin(SMALL)
    daylight = camera.shoot(10)
    held = camera.shoot(12, AwbEnable=False)
    for name in ('ColourGains', 'ColourTemperature', 'ColourCorrectionMatrix'):
        assert held[name] == pytest.approx(daylight[name], rel=0.002)

    lamp = camera.shoot(9, AwbEnable=True)
    assert lamp['AwbLocked'] and lamp['ColourTemperature'] == pytest.approx(2856, rel=0.03)
    assert lamp['ColourCorrectionMatrix'] != pytest.approx(held['ColourCorrectionMatrix'], abs=0.1)

    # Manual gains imply a temperature, and the matrix follows that.
    given = camera.shoot(AwbEnable=False, ColourGains=daylight['ColourGains'])
    for name in ('ColourTemperature', 'ColourCorrectionMatrix'):
        assert given[name] == pytest.approx(daylight[name], rel=0.002)


def test_af_triggers(open_camera):
    camera = open_camera('simcam/front', scene=NEAR + '\ntimeline: [{at: 2.4, distance: 1}]')
    camera.begin(SMALL, **focus_at(9))
    assert set(column(skim(camera, 4, AfTrigger=0), 'AfState')) == {AF_IDLE}

    # With the mode, a trigger skips Idle. Cancelling stops the lens where it is.
    assert set(column(skim(camera, 8, AfMode=1, AfTrigger=0), 'AfState')) == {AF_SCANNING}
    cancelled = skim(camera, 6, AfTrigger=1)
    assert set(column(cancelled, 'AfState')) == {AF_IDLE}
    assert len(set(column(cancelled[2:], 'LensPosition'))) == 1

    # Further starts during a scan do not begin it again.
    scan = camera.capture([dict(AfTrigger=0)] * 15 + [{}] * 15, pixels_from=30)
    assert scan[-1]['AfState'] == AF_FOCUSED

    # The subject moves away, but Auto waits for a trigger.
    later = skim(camera, 35)
    assert set(column(later, 'AfState')) == {AF_FOCUSED}
    assert column(later, 'LensPosition') == pytest.approx([4] * 35, abs=0.15)
    assert later[-1]['FocusFoM'] < 0.8 * later[0]['FocusFoM']

    assert skim(camera, 1, AfMode=0)[0]['AfState'] == AF_IDLE
    following = skim(camera, 30, AfMode=2)
    assert (following[0]['AfState'], following[-1]['AfState']) == (AF_SCANNING, AF_FOCUSED)
    assert following[-1]['LensPosition'] == pytest.approx(1, abs=0.15)
    assert set(column(skim(camera, 4, AfTrigger=1), 'AfState')) == {AF_FOCUSED}


def test_af_pauses(open_camera):
    camera = open_camera('simcam/front', scene=NEAR).begin(SMALL)
    skim(camera, 3)
    frames = skim(camera, 30, AfPause=1)
    assert {(frame['AfState'], frame['AfPauseState']) for frame in frames} == {
        (AF_SCANNING, PAUSING), (AF_FOCUSED, PAUSED)}

    # A new mode ends a pause, and only Continuous can be paused.
    assert skim(camera, 1, AfMode=1)[0]['AfPauseState'] == RUNNING
    assert skim(camera, 1, AfPause=0)[0]['AfPauseState'] == RUNNING

    skim(camera, 6, AfMode=2)
    frames = skim(camera, 8, AfPause=0)
    assert set(column(frames, 'AfPauseState')) == {PAUSED}
    assert len(set(column(frames[2:], 'LensPosition'))) == 1


def test_af_ranges(open_camera):
    camera = open_camera('simcam/back', scene='drawing: target\ndistance: 0.087').begin(SMALL)
    normal, macro, full = (skim(camera, 14, AfMode=1, AfRange=choice, AfTrigger=0)[-1]
                           for choice in range(3))
    assert normal['AfState'] == AF_FAILED
    for frame in (macro, full):
        assert frame['AfState'] == AF_FOCUSED
        assert frame['LensPosition'] == pytest.approx(11.5, abs=0.15)


def test_af_windows_count_only_in_their_mode(open_camera):
    camera = open_camera('simcam/back', scene='chart: colour-checker\ndistance: 2\nlayers:\n'
                         '  - {drawing: target, place: [0.35, 0], size: 0.3, distance: 0.2}')
    window = [6000, 2200, 1600, 1600]
    camera.begin(SMALL)
    assert skim(camera, 10, AfWindows=window)[-1]['LensPosition'] == pytest.approx(0.5, abs=0.15)
    assert skim(camera, 10, AfMetering=1)[-1]['LensPosition'] == pytest.approx(5, abs=0.15)
    # Without them, the middle of the crop counts.
    zoomed = skim(camera, 10, AfMetering=0, ScalerCrop=window)
    assert column(zoomed, 'LensPosition') == pytest.approx([5] * 10, abs=0.15)


@pytest.mark.parametrize('gain', [1, 16])
def test_denoising_follows_the_gain_and_keeps_edges(open_camera, gain):
    camera = open_camera(scene=f'chart: slanted-edge\nlight: {{lux: {320 / gain}}}')
    camera.begin(rgb(), **manual(10000, gain), Sharpness=0.0, AwbEnable=False,
                 ColourGains=[1.0, 1.0])
    off, best = (camera.shoot(NoiseReductionMode=mode).image()[..., 1] for mode in (0, 2))

    def step(image):
        """Across the middle of the edge, which moves by less than a pixel in these rows."""
        row = image[236:244].mean(0)
        return row[322:325].mean() - row[315:318].mean()

    assert best[:, 400:].std() < 0.6 * off[:, 400:].std()
    assert step(best) > 0.9 * (off[:, 400:].mean() - off[:, :240].mean())


def test_gamma_raises_the_srgb_curve_to_a_power(open_camera):
    camera = open_camera(scene='colour-checker').begin(rgb(), **manual(8000))
    need(camera, 'Gamma')
    srgb = pixels.chart_colours(camera.shoot(8).image())[18:] / 255
    for gamma in (1.1, 4.4):
        greys = pixels.chart_colours(camera.shoot(Gamma=gamma).image())[18:] / 255
        assert greys == pytest.approx(srgb ** (2.2 / gamma), abs=0.012)


@pytest.mark.parametrize('camera_id', ['simcam/back', 'simcam/front'])
def test_its_3a_consistency(open_camera, camera_id):
    camera = open_camera(camera_id, scene='drawing: target\ndistance: 0.5\nshake: 1').begin(SMALL)
    runs = []
    for exposure_us, colour, dioptres in [(100, 0.5, 0), (30000, 4.0, 11), (3000, 1.0, 5)]:
        skim(camera, 3, **manual(exposure_us, 4), **focus_at(dioptres), AwbEnable=False,
             ColourGains=[colour, 4.5 - colour])
        frame = skim(camera, 35, AeEnable=True, AwbEnable=True, AfMode=1, AfTrigger=0)[-1]
        assert frame['AfState'] == AF_FOCUSED and frame['AwbLocked']
        runs.append([frame['ExposureTime'] * frame['AnalogueGain'], *frame['ColourGains'],
                     frame['LensPosition']])

    assert np.all(np.ptp(runs, axis=0) / np.max(runs, axis=0) <= [0.16, 0.1, 0.1, 0.1])


def test_a_reconfigured_camera_behaves_as_a_fresh_one(open_camera):
    scene = NEAR + '\nlight: {illuminant: F11, flicker_hz: 100}'
    used, fresh = (open_camera('simcam/back', scene=scene) for _ in range(2))
    skim(used.begin(rgb((1280, 960))), 15, ExposureValue=2.0, AwbMode=6, AfRange=1,
         AeMeteringMode=1, ScalerCrop=[0, 0, 2000, 1500])

    for again, first in zip(used.begin(SMALL).capture(20), fresh.begin(SMALL).capture(20)):
        for clock in ('SensorTimestamp', 'FrameWallClock'):
            again.metadata.pop(clock, None)
            first.metadata.pop(clock, None)
        assert again.metadata == first.metadata and again.data == first.data
