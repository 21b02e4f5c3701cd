# SPDX-License-Identifier: LGPL-2.1-or-later
"""Registers, their delays, and the rolling shutter."""

import math

import numpy as np
import pytest

from camera import manual, raw
from harness import read_trace
from lab import GOLDFISH_ROW_US, data_sheet, edge_positions, made_up, white


def lasting(frame_us, exposure_us):
    return manual(exposure_us, FrameDurationLimits=[frame_us, frame_us])


def test_the_goldfish_worked_example(open_camera, tmp_path):
    camera = open_camera(trace=tmp_path / 'trace').begin(raw())
    frames = camera.capture([lasting(50000, 20000)] * 2 + [lasting(75000, 65000)])
    camera.close()
    events = [record['events_ns'] for record in read_trace(tmp_path / 'trace')]

    def assert_ms(times_ns, zero_ns, wanted):
        assert [55 + (time - zero_ns) / 1e6 for time in times_ns] == pytest.approx(
            wanted, abs=GOLDFISH_ROW_US / 1000)

    zero_ns = frames[0].timestamp - 1000 * frames[0]['FrameDuration']
    assert_ms([frame.timestamp for frame in frames], zero_ns, [105, 155, 230])
    assert_ms([frame['SensorTimestamp'] for frame in frames], zero_ns, [85, 135, 165])
    for name, wanted in dict(vsync=[55, 105, 155], exposure_start=[85, 135, 165],
                             readout_start=[105, 155, 230],
                             readout_end=[138.33, 188.33, 263.33]).items():
        assert_ms([event[name] for event in events], 0, wanted)


def test_each_row_sees_the_light_of_its_own_exposure(open_camera):
    """The worked example again, with flicker as the clock: the pixels agree with the stamps."""
    camera = open_camera(scene='colour: 1\nlight: {lux: 25, flicker_hz: 23, flicker_depth: 1}')
    frames = camera.begin(raw()).capture([lasting(50000, 20000)] * 2 + [lasting(75000, 65000)])

    for frame, (start_ms, end_ms) in zip(frames, [(30, 50), (80, 100), (110, 175)]):
        def model(late_rows):
            start, end = ((ms + (np.arange(480) + late_rows) * GOLDFISH_ROW_US / 1000) / 1000
                          for ms in (start_ms, end_ms))
            omega = 2 * np.pi * 23
            return 1000 + 2 * 384.6 * 25 * (
                end - start + (np.sin(omega * end) - np.sin(omega * start)) / omega)

        rows = frame.image().mean(1)
        assert abs(min(range(-5, 6), key=lambda late: np.var(rows - model(late)))) <= 1
        deviations = np.sqrt((2 * (model(0) - 1000) + 10) / 640)
        assert (rows - model(0)) / deviations == pytest.approx(0, abs=5)


def test_goldfish_limits(open_camera):
    camera = open_camera().begin(raw())
    for name, limits in dict(ExposureTime=(1, 300000), AnalogueGain=(1, 16),
                             FrameDurationLimits=(33331.76, 300000)).items():
        info = camera.controls[name]
        assert (info['min'], info['max']) == pytest.approx(limits, rel=1e-4)


def test_exposure_and_gain_come_in_steps(open_camera):
    config = made_up(exposure={}, gain=dict(formula=[0, 16, -1, 16], max=8),
                     modes=[dict(max_fps=25, frame_lines=400)])
    camera = open_camera('lab', config=config, scene=white(100))
    frame = camera.begin(raw()).shoot(**manual(1240, 5))
    assert (frame['ExposureTime'], frame['AnalogueGain']) == pytest.approx((1200, 16 / 3))
    assert frame.image().mean() - 100 == pytest.approx(120 * 16 / 3, rel=0.003)


def test_gain_in_decibels(open_camera):
    config = made_up(gain=dict(step_db=3, max=32))
    camera = open_camera('lab', config=config, scene=white(100)).begin(raw())
    for asked, decibels in [(1, 0), (2.2, 6), (32, 30)]:
        frame = camera.shoot(**manual(500, asked))
        assert frame['AnalogueGain'] == pytest.approx(10 ** (decibels / 20))
        assert frame.image().mean() - 100 == pytest.approx(50 * 10 ** (decibels / 20), rel=0.003)


def test_the_trace_shows_the_tables_and_the_stream(open_camera, tmp_path):
    camera = open_camera('simcam/back', scene='grey', trace=tmp_path / 'trace')
    camera.begin(raw((1004, 754)), flips=1).shoot(**manual(5000, 4))
    camera.close()
    writes = [(r['address'], r['value']) for r in read_trace(tmp_path / 'trace', 'register')]
    standby = dict(writes[:writes.index((0x0100, 1))])

    assert writes[:3] == [tuple(write) for write in data_sheet('back')['sensor']['registers']]
    assert writes[-1] == (0x0100, 0)
    # 800 lines last 1/120 s, and the gain is 1024 / (1024 - code).
    wanted = {0x0900: 1, 0x0901: 8, 0x034c: 1004, 0x034e: 754, 0x0101: 1, 0x0202: 480, 0x0204: 768}
    assert {address: standby[address] for address in wanted} == wanted


@pytest.mark.parametrize('clock', ['virtual', 'real'])
@pytest.mark.parametrize('group_hold', [False, True])
def test_each_register_is_written_its_delay_ahead(open_camera, tmp_path, group_hold, clock):
    delays = dict(exposure=3, gain=1, frame_length=4, test_pattern=2)
    config = made_up(delays=delays, group_hold=group_hold,
                     modes=[dict(max_fps=100, frame_lines=1000)])
    camera = open_camera('lab', config=config, scene=white(100), trace=tmp_path / 'trace',
                         clock=clock)
    frames = camera.begin(raw()).capture(
        [lasting(10000, 1000)] * 6 + [{**lasting(20000, 3000), 'AnalogueGain': 2.0},
                                      dict(TestPatternMode=1)], depth=1)
    camera.close()
    writes = read_trace(tmp_path / 'trace', 'register')

    assert [frame.image().mean() - 100 for frame in frames] == pytest.approx(
        [100] * 6 + [600, 0], rel=0.005)
    assert any(write['name'] == 'group_hold' for write in writes) == group_hold
    for name, value, frame in [('exposure', 300, 6), ('gain', 32, 6), ('frame_length', 2000, 6),
                               ('test_pattern', 1, 7)]:
        during = min(w['during_frame'] for w in writes if (w['name'], w['value']) == (name, value))
        lead = frames[frame].sequence - during
        wanted = max(delays.values()) if group_hold else delays[name]
        # A busy host may lose the first frame that had the setting.
        assert lead == wanted or clock == 'real' and lead > wanted


def test_a_change_of_mode_costs_its_delay(open_camera):
    config = made_up(mode_change_ms=70, max_frame_us=60000000, modes=[{}, dict(binning=2)])
    camera = open_camera('lab', config=config, scene='grey')
    # Frames of a minute put simulated time far ahead of the host's.
    frames = [camera.begin(raw((size, size))).shoot(**lasting(60000000, 1000))
              for size in (256, 256, 128)]
    pauses_ms = [(after.timestamp - before.timestamp) / 1e6 - after['FrameDuration'] / 1e3
                 for before, after in zip(frames, frames[1:])]
    assert pauses_ms == pytest.approx([33.33, 33.33 + 70], abs=0.01)


@pytest.mark.parametrize('name, size, row_us', [
    ('goldfish', (640, 480), GOLDFISH_ROW_US),
    ('mono', (800, 600), 1e6 / 60 / 1250),
    ('back', (2008, 1508), 1e6 / 60 / 1600),
])
def test_flicker_bands(open_camera, name, size, row_us):
    def row_means(flicker_hz, exposures_us):
        camera = open_camera(f'simcam/{name}', scene='colour: 1\n'
                             f'light: {{lux: 100, flicker_hz: {flicker_hz}}}').begin(raw(size))
        frames = camera.capture([lasting(34000, us) for us in exposures_us])
        assert frames[0]['SensorRollingShutterSkew'] == pytest.approx(
            1000 * row_us * (size[1] - 1), rel=1e-6)
        black = data_sheet(name)['sensor']['black_level']
        return [(f.image().reshape(size[1] // 2, -1).mean(1) - black) / f['ExposureTime']
                for f in frames]

    # A frame under steady light divides the shading out.
    steady, = row_means(0, [20000])
    short, *whole = (rows / steady - 1 for rows in row_means(100, [4000, 10000, 20000]))

    def fit(period_rows):
        phase = 2 * np.pi * 2 * np.arange(len(short)) / period_rows
        waves = np.c_[np.cos(phase), np.sin(phase)]
        terms, residual = np.linalg.lstsq(waves, short, rcond=None)[:2]
        return residual[0], period_rows, np.hypot(*terms)

    _, period_rows, depth = min(map(fit, np.geomspace(50, 2000, 1500)))
    assert period_rows == pytest.approx(10000 / row_us, rel=0.005)
    assert depth == pytest.approx(0.3 * np.sinc(0.4), rel=0.02)
    for rows in whole:
        assert np.abs(rows[:len(rows) // 10 * 10].reshape(-1, 10).mean(1)).max() < 0.003


def moving_edge(speed):
    return ('colour: 0.1\nlight: {lux: 1000}\nlayers:\n'
            f'  - {{colour: 0.8, place: [2, 0], size: [4, 4], motion: {{velocity: [{speed}, 0]}}}}')


@pytest.mark.parametrize('speed, flips', [(2, 0), (-3, 0), (2, 2)])
def test_a_moving_edge_leans(open_camera, speed, flips):
    camera = open_camera(scene=moving_edge(speed)).begin(raw(), flips=flips)
    frame = camera.shoot(**manual(3000))
    slope, top = np.polyfit(np.arange(480), edge_positions(frame.image()), 1)

    # A vertical flip reads the rows in the other order, so the lean in the frame stays.
    assert math.degrees(math.atan(slope)) == pytest.approx(
        math.degrees(math.atan(speed * 640 * GOLDFISH_ROW_US * 1e-6)), abs=0.1)
    assert top == pytest.approx(320 + speed * 640 * (0.03333 - 0.0015), abs=1)


@pytest.mark.parametrize('exposure_us', [10000, 30000, 120000])
def test_motion_blur_is_as_long_as_the_travel(open_camera, exposure_us):
    scene = moving_edge(1.5).replace('1000', str(4e6 / exposure_us))
    image = open_camera(scene=scene).begin(raw()).shoot(**manual(exposure_us)).image()
    level = (image - image[:, :8].mean()) / (image[:, -8:].mean() - image[:, :8].mean())
    # Half of an even ramp lies between a quarter and three quarters of its height.
    assert 2 * (np.abs(level - 0.5) < 0.25).sum(1).mean() == pytest.approx(
        1.5 * 640 * exposure_us * 1e-6, rel=0.03)
