# SPDX-License-Identifier: LGPL-2.1-or-later
"""An application that runs out of descriptors, memory or disk gets errors, and can go on."""

import errno
import os
import pathlib
import resource

import pytest

from camera import rgb, still
from harness import read_trace

STEPS = [['configure', 0, *rgb(), *still((640, 480), 'MJPEG')], ['allocate'], ['start']]


def set_limit(camera, kind, value=None):
    """Without a value, lift it."""
    hard = resource.prlimit(camera.process.pid, kind)[1]
    resource.prlimit(camera.process.pid, kind, (hard if value is None else value, hard))


def leave_descriptors(camera, count):
    used = {int(name) for name in os.listdir(f'/proc/{camera.process.pid}/fd')}
    free = [number for number in range(len(used) + count + 1) if number not in used]
    set_limit(camera, resource.RLIMIT_NOFILE, free[count])


def leave_memory(camera, kilobytes):
    pages = int(pathlib.Path(f'/proc/{camera.process.pid}/statm').read_text().split()[0])
    set_limit(camera, resource.RLIMIT_AS, pages * resource.getpagesize() + 1024 * kilobytes)


def refusals(camera, words, leave, amounts):
    """Try a call with more and more room until it works. Returns the errors before that."""
    codes = []
    for amount in amounts:
        leave(camera, amount)
        codes.append(-camera.call(*words, check=False)['result'])
        if not codes[-1]:
            return codes[:-1]
    pytest.fail(f'{words} never works: {codes}\n{camera.log()}')


def statuses(camera, count=4):
    for slot in range(count):
        camera.queue(slot)
    return [buffer['status'] for _ in range(count) for buffer in camera.wait(False).buffers]


@pytest.mark.parametrize('ipa', ['auto', 'thread'])
def test_no_descriptors(open_camera, ipa):
    camera = open_camera(ipa=ipa, scene='grey')
    for words in STEPS:
        assert refusals(camera, words, leave_descriptors, range(0, 40, 3))
    assert camera.log().count(os.strerror(errno.EMFILE)) >= len(STEPS)

    leave_descriptors(camera, 0)
    assert statuses(camera) == [0] * 8


@pytest.mark.parametrize('ipa', ['auto', 'thread'])
def test_no_memory(open_camera, ipa):
    # With an arena for each thread, malloc would have reserved the memory long before.
    camera = open_camera(ipa=ipa, scene='grey', threads=2, env={'MALLOC_ARENA_MAX': '1'})
    amounts = [int(256 * 1.5 ** power) for power in range(20)]
    codes = [code for words in STEPS for code in refusals(camera, words, leave_memory, amounts)]
    assert errno.ENOMEM in codes and 'out of memory' in camera.log()

    leave_memory(camera, 256)
    assert 1 in statuses(camera) and 'failed: ' in camera.log()
    set_limit(camera, resource.RLIMIT_AS)
    assert statuses(camera) == [0] * 8


def test_a_full_disk_does_not_stop_the_capture(open_camera):
    camera = open_camera(trace='/dev/full').begin(rgb())
    assert camera.shoot(3).sequence == 3
    assert camera.log().count('Cannot write the trace: No space left') == 1


def test_a_trace_that_runs_out_of_room_keeps_whole_lines(open_camera, tmp_path):
    trace = tmp_path / 'trace'
    camera = open_camera(trace=trace, scene='grey').begin(rgb())
    camera.shoot(3)
    set_limit(camera, resource.RLIMIT_FSIZE, trace.stat().st_size + 100)
    assert camera.shoot(3).sequence == 7
    assert [record['frame'] for record in read_trace(trace)] == [0, 1, 2, 3]

    # At the limit itself a write raises SIGXFSZ, as does the sizing of a buffer.
    set_limit(camera, resource.RLIMIT_FSIZE, trace.stat().st_size)
    camera.call('stop')
    camera.call('start')
    assert camera.shoot(3).sequence == 3
    assert camera.log().count('Cannot write the trace') == 2
    camera.call('stop')
    assert camera.call('allocate', check=False)['result'] < 0
