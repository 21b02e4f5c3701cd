# SPDX-License-Identifier: LGPL-2.1-or-later
"""Live control: `simcam ctl`, and the protocol behind it."""

import json
import os
import re
import socket
import stat

import numpy as np
import pytest

from camera import manual, raw, rgb
from harness import SIMCAM, simcam

GOLDFISH = 'simcam/goldfish'


def grey_card_lux(frame):
    return (frame.image()[::2, 1::2].mean() - 1000) / (0.18 * 384.6 * 2e-6 * frame['ExposureTime'])


class Link:
    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(str(path))
        self.socket.settimeout(60)
        self.answers = self.socket.makefile()

    def ask(self, line):
        text = line if isinstance(line, bytes) else json.dumps(line).encode()
        self.socket.sendall(text + b'\n')
        return json.loads(self.answers.readline())


@pytest.fixture
def path(tmp_path_factory):
    return tmp_path_factory.mktemp('c') / 's'


def test_light_changes_from_the_next_frame_and_stays(open_camera):
    camera = open_camera(scene='grey').begin(raw(), **manual(10000))
    assert grey_card_lux(camera.shoot()) == pytest.approx(400, rel=0.02)
    camera.ctl('set', 'lux=100')
    assert grey_card_lux(camera.shoot()) == pytest.approx(100, rel=0.02)

    camera.ctl('set', 'light.lux=1600', 'over=0.4')
    ramp = [grey_card_lux(frame) for frame in camera.capture(14)]
    assert np.diff(np.log2(ramp[:10])) == pytest.approx(1 / 3, abs=0.02)
    assert ramp[-1] == pytest.approx(1600, rel=0.02)
    camera.begin(raw(), **manual(10000))
    assert grey_card_lux(camera.shoot()) == pytest.approx(1600, rel=0.02)


def test_state_tells_what_3a_did_and_the_truth(open_camera):
    camera = open_camera('simcam/back', scene='colour-checker')
    camera.ctl('set', 'distance=0.25', 'illuminant=3200 K')
    assert camera.state()['simcam/back']['state'] == 'acquired'
    assert camera.state()['simcam/front']['state'] == 'closed'

    frame = camera.begin(rgb()).shoot(15)
    state = camera.state()['simcam/back']
    assert (state['state'], state['frame'], state['af']['state']) == ('streaming', 15, 'focused')
    assert state['truth']['subject_dioptres'] == 4 == pytest.approx(frame['LensPosition'], abs=0.15)
    assert state['truth']['temperature_k'] == pytest.approx(3200, abs=15)
    assert state['applied']['exposure_us'] == pytest.approx(frame['ExposureTime'], abs=1)


def test_another_scene_starts_its_own_time(open_camera, write, tmp_path):
    camera = open_camera(scene='colour-checker').begin(raw(), **manual(10000))
    camera.ctl('set', 'lux=50')
    camera.shoot(10)
    write('chart: grey\ntimeline: [{at: 0.1, light: {lux: 800}}]', 'next.yaml')
    simcam('ctl', '--pid', camera.process.pid, 'scene', 'next.yaml', cwd=tmp_path)
    ends = camera.capture(5)[::4]
    assert [grey_card_lux(frame) for frame in ends] == pytest.approx([400, 800], rel=0.02)


def test_a_closed_cameras_torch_lights_what_faces_its_way(open_camera):
    scene = 'chart: grey\ndistance: 0.5\nlight: {lux: 40}'
    for name, wanted in [('simcam/mono', 200), ('simcam/back', 200), ('simcam/front', 40)]:
        camera = open_camera(name, scene=scene)
        camera.ctl('torch', 'on', 'camera=simcam/back')
        assert camera.state()['simcam/back']['torch']
        assert camera.begin(rgb()).shoot(10)['Lux'] == pytest.approx(wanted, rel=0.2)
        camera.ctl('torch', 'off')
        assert camera.shoot(5)['Lux'] == pytest.approx(40, rel=0.2)


def test_a_script_steps_cam_frame_by_frame():
    frame = f'{SIMCAM} ctl state | grep \'"frame":\''
    script = (f'cam -c {GOLDFISH} -C12 >&2 & {SIMCAM} ctl step 3 && sleep 0.1 && {frame} && '
              f'{SIMCAM} ctl step && {frame} && {SIMCAM} ctl resume && wait $!')
    done = simcam('run', '--clock', 'paused', 'sh', '-c', script)
    assert re.findall(r'\d+', done.stdout) == ['2', '3'] and done.stderr.count('seq: ') == 12


@pytest.mark.parametrize('words, status, message', [
    (['stat'], 2, "did you mean 'state'"),
    (['set'], 2, 'nothing to set'),
    (['set', 'lux=-1'], 2, 'light.lux: '),
    (['set', 'lux=100', 'distanse=1'], 2, "did you mean 'distance'"),
    (['set', 'lux'], 2, 'expected KEY=VALUE'),
    (['scene', 'nigth'], 2, 'night'),
    (['torch', 'on', f'camera={GOLDFISH}'], 2, 'has no torch'),
    (['fault', 'drop', 'camera=simcam/bakc'], 2, "did you mean 'simcam/back'"),
    (['step', 'timeout=0.05'], 1, 'has no request'),
])
def test_a_bad_command_names_the_cause_and_changes_nothing(open_camera, words, status, message):
    camera = open_camera(scene='grey').begin(raw(), **manual(10000))
    done = camera.ctl(*words, check=False)
    assert done.returncode == status and message in done.stderr
    camera.ctl('resume')
    assert grey_card_lux(camera.shoot()) == pytest.approx(400, rel=0.02)


def test_the_real_clock_cannot_be_stepped(open_camera):
    assert '--clock virtual' in open_camera(clock='real').ctl('step', check=False).stderr


def test_parallel_runs_do_not_meet(open_camera, path):
    env = {'XDG_RUNTIME_DIR': str(path.parent)}

    def ctl(*words):
        return simcam('ctl', '--wait', 0, *words, check=False,
                      env={**os.environ, **env})

    assert 'no application is running' in ctl('state').stderr
    first = open_camera(scene='grey', env=env).begin(raw(), **manual(10000))
    assert ctl('set', 'lux=100').returncode == 0
    second = open_camera(scene='grey', env=env).begin(raw(), **manual(10000))
    assert 'several applications' in ctl('set', 'lux=1').stderr
    assert ctl('--pid', second.process.pid, 'set', 'lux=800').returncode == 0
    assert [grey_card_lux(camera.shoot())
            for camera in (first, second)] == pytest.approx([100, 800], rel=0.02)

    inside = simcam('run', SIMCAM, 'ctl', '--wait', 0, 'state', check=False, env={
        **os.environ,
        **env
    })
    assert inside.returncode == 1
    first.close()
    second.close()
    assert not list(path.parent.glob('*/*'))


def test_the_socket_is_its_owners_alone_and_never_on_the_network(open_camera, path):
    camera = open_camera(control=path, prefix=['sh', '-c', 'umask 0 && exec "$@"', 'sh'])
    assert stat.filemode(path.stat().st_mode) == 'srw-------'

    folder = f'/proc/{camera.process.pid}'
    inodes = {os.readlink(f'{folder}/fd/{fd}')[8:-1] for fd in os.listdir(f'{folder}/fd')}
    for protocol in ('tcp', 'udp'):
        assert not inodes & {line.split()[9] for line in open(f'{folder}/net/{protocol}')}


def test_a_stale_socket_is_replaced_and_any_other_file_kept(open_camera, path):
    socket.socket(socket.AF_UNIX).bind(str(path))
    camera = open_camera(control=path)
    assert Link(path).ask(dict(command='state'))['pid'] == camera.process.pid
    camera.close()

    path.write_text('mine')
    camera = open_camera(control=path)
    assert not camera.begin(rgb()).shoot().cancelled
    assert 'There is no control socket' in camera.log()
    camera.close()
    assert path.read_text() == 'mine'


def test_the_protocol_answers_each_line_in_order(open_camera, path):
    open_camera(control=path)
    link = Link(path)
    for line, message in [(b'state', 'not JSON'), (b'[1]', 'expected an object'),
                          (b'{}', 'command'), (b'{"command": "state"}\0', 'not JSON'),
                          (b'[' * 5000, 'not JSON'), (b'{"command": "\xff"}', 'UTF-8'),
                          (b'"' + b'x' * 300000, 'at most 16384')]:
        answer = link.ask(line)
        assert not answer['ok'] and answer['kind'] == 'usage' and message in answer['error']

    link.socket.sendall(b'{"command": "set", "light": {"lux": 7}}\r\n\n{"command":"state"}')
    link.socket.shutdown(socket.SHUT_WR)
    changed, state = map(json.loads, link.answers)
    assert changed == dict(ok=True) and state['cameras'][0]['truth']['lux'] == 7


def test_rude_clients_cost_no_frame_and_shut_no_one_out(open_camera, path):
    wanted = open_camera().begin(rgb()).shoot(20).image()
    camera = open_camera(control=path).begin(rgb())
    idle = [Link(path) for _ in range(100)]
    deaf, halting = Link(path), Link(path)
    halting.socket.sendall(b'{"command": "st')
    deaf.socket.setblocking(False)
    with pytest.raises(BlockingIOError):
        for _ in range(100000):
            deaf.socket.send(b'{"command": "state"}\n' * 100)

    assert np.array_equal(camera.shoot(20).image(), wanted)
    assert Link(path).ask(dict(command='state'))['ok'] and halting.ask(b'ate"}')['ok']
    assert idle[0].answers.readline() == ''
    deaf.socket.close()
    assert not camera.shoot().cancelled


def test_control_can_be_turned_off(open_camera):
    assert open_camera(control='none').ctl('--wait', 0, 'state', check=False).returncode == 1
