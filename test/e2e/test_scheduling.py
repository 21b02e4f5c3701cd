# SPDX-License-Identifier: LGPL-2.1-or-later
"""Clocks, dummy frames, stopping, and where the IPA runs."""

import errno
import os
import pathlib
import signal
import subprocess
import time

import numpy as np
import pytest

from camera import manual, raw, rgb, stream
from harness import BUILD, read_trace, simcam

BUSY_SCENE = ('drawing: still-life\nshake: 2\nlight: {flicker_hz: 100}\n'
              'timeline: [{at: 0.2, distance: 0.3, light: {lux: 3000, illuminant: A}}]')
REQUESTS = [{}] * 9 + [manual(4000, 2), {}, dict(AeEnable=True), {}, {}, {}]
# In a user namespace whose limit on further ones is 0, as in many containers.
NO_NAMESPACES = ['unshare', '--map-root-user', 'sh', '-c',
                 'echo 0 >/proc/sys/user/max_user_namespaces && exec "$@"', 'sh']

needs_namespaces = pytest.mark.skipif(subprocess.run([*NO_NAMESPACES, 'true']).returncode,
                                      reason='this system refuses user namespaces')


def workers(camera):
    tasks = pathlib.Path(f'/proc/{camera.process.pid}/task')
    return [int(pid) for task in tasks.iterdir() for pid in (task / 'children').read_text().split()]


def fingerprint(camera, depth=4):
    frames = camera.begin(rgb(), raw((1004, 754))).capture(REQUESTS, depth)
    clockless = [{key: value for key, value in frame.metadata.items()
                  if key not in ('SensorTimestamp', 'FrameWallClock')} for frame in frames]
    return [(f.sequence, f.timestamp - frames[0].timestamp, f.data) for f in frames], clockless


def test_virtual_frames_depend_on_the_seed_and_nothing_else(open_camera):
    def back(**options):
        return open_camera('simcam/back', scene=BUSY_SCENE, **options)

    camera = back()
    wanted = fingerprint(camera)
    assert [entry[0] for entry in wanted[0]] == list(range(len(REQUESTS)))
    assert fingerprint(camera, depth=1) == wanted
    assert fingerprint(back(threads=1, ipa='thread')) == wanted
    assert fingerprint(back(threads=5, env={'SIMCAM_CPU': 'c'})) == wanted
    assert fingerprint(back(seed=1))[0][0] != wanted[0][0]


def test_a_reconfigured_camera_behaves_as_a_fresh_one(open_camera):
    used = open_camera('simcam/back', scene=BUSY_SCENE)
    used.begin(stream('video')).shoot(8, Brightness=0.5, AfMode=0, AwbMode=1, **manual(100))
    assert fingerprint(used) == fingerprint(open_camera('simcam/back', scene=BUSY_SCENE))


def test_virtual_time_waits_for_a_request(open_camera):
    camera = open_camera().begin(rgb())
    first = camera.shoot()
    time.sleep(0.2)
    second = camera.shoot()
    assert second.sequence == first.sequence + 1
    assert (second.timestamp - first.timestamp) / 1000 == pytest.approx(
        second['FrameDuration'], abs=1)


def test_dummy_frames_keep_the_real_clock_and_3a_going(open_camera, tmp_path):
    trace = tmp_path / 'trace'
    camera = open_camera(clock='real', trace=trace)
    camera.begin(rgb(), FrameDurationLimits=[40000, 40000])
    first = camera.shoot()
    while '"converged","lux"' not in trace.read_text() or trace.read_text().count('null') < 5:
        time.sleep(0.05)
    before = time.monotonic_ns()
    second = camera.shoot()

    assert second.sequence > first.sequence + 5 and second['AeState'] == 2
    assert before < second.timestamp < time.monotonic_ns()
    period_ns = 576 * 33331760 / 480
    assert second.timestamp - first.timestamp == pytest.approx(
        (second.sequence - first.sequence) * period_ns, abs=1000)

    camera.close()
    served = {record['frame']: record['request'] for record in read_trace(trace)
              if record['request'] is not None}
    assert served == {first.sequence: 0, second.sequence: 1}


@pytest.mark.parametrize('clock', ['real', 'virtual'])
@pytest.mark.parametrize('depth', [1, 4])
def test_manual_controls_land_on_their_own_frame(open_camera, clock, depth):
    camera = open_camera(clock=clock, scene='grey').begin(raw())
    exposures = [2000, 8000, 8000, 3000, 16000, 1000, 9000, 9000]
    frames = camera.capture([manual(us) for us in exposures] + [{}], depth)

    for frame, us in zip(frames, exposures + [9000]):
        assert frame['ExposureTime'] == us
        assert frame.image().mean() - 1000 == pytest.approx(400 * 0.18 * 384.6 * 2e-6 * us,
                                                            rel=0.02)
    assert (np.diff([frame.sequence for frame in frames]) > 0).all()


@pytest.mark.parametrize('clock', ['real', 'virtual'])
def test_stop_returns_every_request_in_order(open_camera, clock):
    camera = open_camera('simcam/mono', clock=clock)
    camera.begin(stream('still', buffers=32), FrameDurationLimits=[400000, 400000])
    for _ in range(2):
        for slot in range(32):
            camera.queue(slot)
        camera.call('stop')
        frames = [camera.wait(False) for _ in range(32)]
        cancelled = [frame.cancelled for frame in frames]
        assert [frame.slot for frame in frames] == list(range(32))
        assert cancelled == sorted(cancelled) and cancelled[-1]
        camera.call('start')
    assert not camera.shoot().cancelled


def test_a_second_acquire_is_busy(open_camera):
    camera = open_camera()
    assert camera.call('acquire', check=False)['result'] == -errno.EBUSY
    camera.call('release')
    camera.call('acquire')


@needs_namespaces
def test_the_ipa_has_a_process_of_its_own_until_release(open_camera):
    camera = open_camera().begin(rgb())
    worker, = workers(camera)
    assert 'ipa_simcam.so' in pathlib.Path(f'/proc/{worker}/maps').read_text()
    assert 'ipa_simcam.so' not in pathlib.Path(f'/proc/{camera.process.pid}/maps').read_text()
    camera.call('stop')
    camera.call('release')
    assert not workers(camera)


@needs_namespaces
def test_the_ipa_runs_on_a_thread_where_it_cannot_be_isolated(open_camera):
    camera = open_camera(prefix=NO_NAMESPACES)
    for _ in range(2):
        assert camera.begin(rgb()).shoot(12)['AeState'] == 2
        assert not workers(camera)
        for command in ('stop', 'release', 'acquire'):
            camera.call(command)
    assert camera.log().count('the IPA runs on a thread') == 1


@needs_namespaces
@pytest.mark.parametrize('flag',
                         ['--ipa=isolated', f'--ipa-module={BUILD}/ipa/module/ipa_simcam.so'])
def test_isolation_that_is_owed_is_never_dropped(flag):
    done = simcam('run', *NO_NAMESPACES, BUILD / 'simcam', 'run', flag, 'true', check=False)
    assert done.returncode == 1 and '--ipa thread' in done.stderr


@needs_namespaces
@pytest.mark.parametrize('how, report', [(signal.SIGKILL, 'The IPA has died'),
                                         (signal.SIGSTOP, 'The IPA has stopped answering')])
def test_frames_go_on_without_the_ipa_until_it_is_restarted(open_camera, how, report):
    camera = open_camera(clock='real', scene='grey').begin(rgb())
    last = camera.shoot(12)
    old, = workers(camera)
    os.kill(old, how)
    assert camera.shoot().image().mean() == pytest.approx(last.image().mean(), abs=3)

    camera.ctl('set', 'lux=3200')
    assert any(camera.shoot(3)['ExposureTime'] < last['ExposureTime'] / 6 for _ in range(100))
    assert report in camera.log() and 'has been restarted' in camera.log()
    assert len(workers(camera)) == 1 and old not in workers(camera)


@needs_namespaces
def test_an_ipa_that_keeps_dying_is_given_up(open_camera):
    camera = open_camera(scene='grey').begin(rgb((64, 48)))
    for restarts in range(6):
        while camera.log().count('has been restarted') < restarts:
            camera.shoot()
        os.kill(workers(camera)[0], signal.SIGKILL)
    assert camera.shoot(8).buffers[0]['status'] == 0
    assert [camera.log().count(text) for text in ('has died', 'until it is restarted')] == [6, 5]


@needs_namespaces
@pytest.mark.parametrize('how', [signal.SIGKILL, signal.SIGSTOP])
def test_stop_and_start_outlive_the_ipa(open_camera, how):
    camera = open_camera().begin(rgb())
    os.kill(workers(camera)[0], how)
    camera.queue(0)
    camera.call('stop')
    camera.wait(False)
    camera.call('start')
    assert camera.shoot(12)['AeState'] == 2


def test_a_file_that_is_no_ipa_module_fails_to_configure(open_camera, write):
    camera = open_camera(ipa_module=write('text', 'ipa.so'), ipa='thread')
    assert camera.call('configure', 0, *rgb(), check=False)['result'] < 0
    assert 'ipa.so is not an IPA module' in camera.log()


def test_the_ipa_links_neither_scene_nor_sensor():
    symbols = subprocess.check_output(['nm', BUILD / 'ipa/module/ipa_simcam.so'], text=True)
    assert ' controller_process' in symbols
    assert not any(f' {part}_' in symbols for part in ('scene', 'spectrum', 'imager', 'chip'))
