# SPDX-License-Identifier: LGPL-2.1-or-later
"""What an application sees under each injected fault."""

import errno
import re
import time

import numpy as np
import pytest

import pixels
from camera import focus_at, manual, raw, rgb, still, stream
from harness import simcam

FRAME_FAULTS = ['drop, frames: 1000000', 'error, frames: 1000', 'corrupt, frames: 1000',
                'late, ms: 3600000', 'jitter', 'stall', 'wrap', 'stuck-lens', 'sensor-delay']


def at_frame(number, fault, scene='chart: grey'):
    """For frames of 33.3 ms, whose readouts begin one frame into the stream."""
    return f'{scene}\ntimeline: [{{at: {(number + 0.5) / 30}, fault: {fault}}}]'


def at_start(fault):
    return f'chart: colour-checker\ntimeline: [{{at: 0, fault: {fault}}}]'


def test_cam_sees_dropped_frames_as_a_gap(write):
    output = simcam('run', '--clock', 'virtual', '--scene', write(at_frame(2, 'drop, frames: 3')),
                    'cam', '-c', 'simcam/goldfish', '-C5').stdout
    assert [int(number) for number in re.findall(r'seq: (\d+)', output)] == [0, 1, 5, 6, 7]


def test_an_error_marks_the_buffers_and_completes_the_request(open_camera):
    camera = open_camera(scene=at_frame(1, 'error, frames: 2')).begin(rgb(), still((640, 480)))
    frames = camera.capture(4)
    assert [[buffer['status'] for buffer in frame.buffers] for frame in frames] == [
        [0, 0], [1, 1], [1, 1], [0, 0]]
    assert not any(frame.cancelled for frame in frames)


def test_corrupt_rows_come_without_warning(open_camera):
    camera = open_camera(scene=at_frame(1, 'corrupt, rows: 20')).begin(raw(), **manual(10000))
    frames = camera.capture(3)
    spoilt = [np.flatnonzero(frame.image().std(1) > 500) for frame in frames]
    assert [len(rows) for rows in spoilt] == [0, 20, 0] and np.ptp(spoilt[1]) == 19
    assert frames[1].buffers[0]['status'] == 0


@pytest.mark.parametrize('clock', ['real', 'virtual'])
def test_a_late_frame_keeps_its_timestamp(open_camera, clock):
    camera = open_camera(clock=clock).begin(rgb(), **manual(10000))
    first = camera.shoot()
    camera.ctl('fault', 'late', 'ms=300', 'frames=1000')
    before_ns = time.monotonic_ns()
    frame = camera.shoot()
    assert time.monotonic_ns() - before_ns > 300e6
    assert frame.timestamp - first.timestamp == pytest.approx(
        (frame.sequence - first.sequence) * 1e3 * frame['FrameDuration'], rel=1e-4)


def test_jitter_moves_timestamps_within_its_bounds(open_camera):
    camera = open_camera(scene=at_frame(1, 'jitter, ms: 4')).begin(rgb((64, 48)), **manual(10000))
    frames = camera.capture(60)
    offsets_ms = np.array([(frame.timestamp - frames[0].timestamp) / 1e6 - 33.33176 * frame.sequence
                           for frame in frames])
    assert 3 < np.abs(offsets_ms).max() <= 4 and offsets_ms.std() == pytest.approx(
        4 / 3**0.5, rel=0.25)
    assert all(frame.timestamp - frame['SensorTimestamp'] == pytest.approx(1e7, abs=100)
               for frame in frames)


def test_a_stall_loses_its_frames_and_then_ends(open_camera):
    camera = open_camera(scene=at_frame(2, 'stall, ms: 190')).begin(rgb(), **manual(10000))
    before = time.monotonic()
    assert [frame.sequence for frame in camera.capture(4)] == [0, 1, 9, 10]
    assert time.monotonic() - before > 0.19


@pytest.mark.parametrize('clock', ['real', 'virtual'])
def test_an_endless_stall_lasts_until_it_is_cleared(open_camera, clock):
    camera = open_camera(clock=clock).begin(rgb())
    camera.shoot()
    camera.ctl('fault', 'stall')
    time.sleep(0.1)
    stalled = camera.state()['simcam/goldfish']
    camera.queue(0)
    time.sleep(0.2)
    assert camera.state()['simcam/goldfish'] == stalled and stalled['faults'] == ['stall']
    camera.ctl('fault', 'clear')
    assert camera.wait().sequence > stalled['frame']


def test_a_new_stall_takes_the_place_of_an_endless_one(open_camera):
    camera = open_camera(scene=at_frame(0, 'stall')).begin(rgb())
    camera.queue(0)
    while not camera.state()['simcam/goldfish']['faults']:
        time.sleep(0.01)
    camera.ctl('fault', 'stall', 'ms=10')
    assert camera.wait().sequence > 0


def test_the_sequence_wraps(open_camera):
    camera = open_camera(scene=at_frame(1, 'wrap, frames: 2')).begin(rgb())
    assert [frame.sequence for frame in camera.capture(5)] == [0, 2**32 - 2, 2**32 - 1, 0, 1]


def test_a_stuck_lens_blurs_although_its_position_is_reported(open_camera):
    camera = open_camera('simcam/back', scene='chart: colour-checker\ndistance: 0.2')
    camera.begin(rgb(), **manual(30000, 4)).shoot(2, **focus_at(0))
    camera.ctl('fault', 'stuck-lens')
    stuck = camera.shoot(2), camera.shoot(2, **focus_at(5))
    camera.ctl('fault', 'clear')
    free = camera.shoot(2)

    assert stuck[1]['LensPosition'] == pytest.approx(5, abs=0.01)
    assert pixels.detail(stuck[1].image()) == pytest.approx(pixels.detail(stuck[0].image()),
                                                            rel=0.05)
    assert pixels.detail(free.image()) > 2 * pixels.detail(stuck[1].image())


def test_wrong_delays_put_settings_on_later_frames_than_the_metadata_says(open_camera):
    camera = open_camera(scene=at_frame(0, 'sensor-delay, by: 2')).begin(raw())
    exposures = [2000, 4000, 8000, 3000, 16000, 1000]
    frames = camera.capture([manual(us) for us in exposures])
    assert [frame['ExposureTime'] for frame in frames] == exposures
    assert [(frame.image().mean() - 1000) / (400 * 0.18 * 384.6 * 2e-6)
            for frame in frames[2:]] == (pytest.approx(exposures[:-2], rel=0.02))


@pytest.mark.parametrize('step, code', [('configure', errno.EIO), ('allocate', errno.ENOMEM),
                                        ('start', errno.EIO)])
def test_a_step_fails_so_many_times_and_then_works(open_camera, step, code):
    camera = open_camera(scene=at_start(f'{step}, times: 2'))
    for words in (['configure', 0, *rgb()], ['allocate'], ['start']):
        results = [-code, -code, 0] if words[0] == step else [0]
        assert [camera.call(*words, check=False)['result'] for _ in results] == results

    assert not camera.shoot().cancelled
    assert f'failing to {step}, by an injected fault' in camera.log()


@pytest.mark.parametrize('wish, rows', [
    (stream('video', 'NV12'), [(720, 640, 64)]),
    (stream('video', 'YUV420'), [(480, 640, 64), (480, 320, 32)]),
    (still((640, 480)), [(480, 1920, 64)]),
    (raw(pixel_format='SRGGB10_CSI2P'), [(480, 800, 64)]),
])
def test_padded_strides(open_camera, wish, rows):
    tight = open_camera(scene='colour-checker').begin(wish).shoot().data[0]
    frame = open_camera(scene=at_start('stride, bytes: 64')).begin(wish).shoot()
    data, kept = np.frombuffer(frame.data[0], np.uint8), b''
    for count, length, padding in rows:
        part, data = np.split(data, [count * (length + padding)])
        kept += part.reshape(count, -1)[:, :length].tobytes()

    assert frame.streams[0]['stride'] == rows[0][1] + 64
    assert kept == tight and not len(data)


def test_a_limit_on_cameras_open_at_once(open_camera):
    camera = open_camera(scene=at_start('limit, cameras: 2'))
    camera.call('acquire', 'simcam/front')
    assert camera.call('acquire', 'simcam/back', check=False)['result'] == -errno.EBUSY
    camera.call('release', 'simcam/front')
    camera.call('acquire', 'simcam/back')
    camera.call('release', 'simcam/back')


@pytest.mark.parametrize('config', ['default', 'goldfish'])
def test_unplug_and_replug(open_camera, config):
    camera = open_camera(config=config).begin(rgb())
    camera.shoot()
    camera.ctl('pause')
    for slot in range(4):
        camera.queue(slot)
    camera.ctl('fault', 'unplug', 'camera=simcam/goldfish')

    assert [camera.call('event')['event']
            for _ in range(2)] == ['disconnected', 'removed simcam/goldfish']
    assert [(frame.slot, frame.cancelled) for frame in (camera.wait() for _ in range(4))] == [
        (slot, 1) for slot in range(4)]
    assert camera.call('queue', 0, 1, check=False)['result'] == -errno.ENODEV
    assert camera.call('start', check=False)['result'] == -errno.ENODEV
    assert camera.state()['simcam/goldfish']['state'] == 'unplugged'
    camera.call('stop')
    camera.call('release')

    camera.ctl('resume')
    camera.ctl('fault', 'replug')
    assert camera.call('event')['event'] == 'added simcam/goldfish'
    camera.call('open', 'simcam/goldfish')
    assert camera.begin(rgb()).shoot(12)['AeState'] == 2


def test_a_timeline_unplugs_on_its_frame_and_for_a_time(open_camera):
    camera = open_camera(scene=at_frame(2, 'unplug, ms: 50')).begin(rgb())
    camera.capture(2)
    camera.queue(0)
    assert camera.wait().cancelled
    assert [camera.call('event')['event'] for _ in range(3)] == [
        'disconnected', 'removed simcam/goldfish', 'added simcam/goldfish']


def test_a_fault_can_name_its_camera(open_camera):
    scene = at_frame(1, 'drop, camera: simcam/mono')
    sequences = [[frame.sequence for frame in open_camera(name, scene=scene).begin(
        rgb(), **manual(1000)).capture(2)] for name in ('simcam/mono', 'simcam/goldfish')]
    assert sequences == [[0, 2], [0, 1]]


@pytest.mark.parametrize('clock', ['real', 'virtual'])
@pytest.mark.parametrize('fault', FRAME_FAULTS)
def test_stop_returns_every_request_under_every_fault(open_camera, clock, fault):
    camera = open_camera(clock=clock, scene=at_frame(0, fault)).begin(rgb(), still((320, 240)))
    for slot in range(4):
        camera.queue(slot)
    time.sleep(0.08)
    camera.call('stop')
    assert [camera.wait(False).slot for _ in range(4)] == [0, 1, 2, 3]


@pytest.mark.parametrize('entry, message', [
    ('fault: dorp', "did you mean 'drop'"), ('fault: drop, ms: 3', 'ms'),
    ('fault: stride, bytes: 12', 'a multiple of 8'), ('fault: late, ms: 0', 'ms: '),
])
def test_a_bad_fault_names_the_cause(write, entry, message):
    done = simcam('check', write(f'timeline:\n  - {{at: 1, {entry}}}'), check=False)
    assert done.returncode == 2 and '.yaml:2: ' in done.stderr and message in done.stderr
