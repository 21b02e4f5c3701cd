# SPDX-License-Identifier: LGPL-2.1-or-later
"""simcam run, env and check."""

import os
import re
import shutil
import subprocess

import pytest

from harness import CAMERAS, SIMCAM, TOP, simcam

SENSOR = 'id: x\nsensor:\n  size: [640, 480]\n'


def listed(text):
    return re.findall(r'^\d+: .*\((.*)\)$', text, re.M)


def complaints(text):
    return re.findall('(?:WARN|ERROR).*', text)


def test_the_default_cameras_come_in_order():
    done = simcam('run', '--', 'cam', '--list')
    assert [name for name in listed(done.stdout) if name.startswith('simcam/')] == CAMERAS
    # libcamera has complaints of its own, where there is no dma-heap or IPA. simcam adds none.
    alone = subprocess.run(['cam', '--list'], capture_output=True, text=True)
    assert set(complaints(done.stderr)) <= set(complaints(alone.stderr))


def test_run_returns_the_status_of_the_command():
    assert simcam('run', '--', 'sh', '-c', 'exit 42', check=False).returncode == 42


def test_a_program_without_cameras_loads_no_libcamera():
    maps = simcam('run', '--', 'cat', '/proc/self/maps').stdout
    assert 'libsimcam-preload' in maps and 'libcamera' not in maps


def test_env_serves_a_shell_in_another_folder(tmp_path, write):
    write('chart: grey\n', 'my $cene é.yaml')
    script = f'eval "$("{SIMCAM}" env --scene my*.yaml)" && cd / && cam -c simcam/goldfish -C2'
    done = subprocess.run(['sh', '-c', script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.count('seq: ') == 2, done.stderr


def test_plain_env_serves_a_service_unit():
    lines = simcam('env', '--plain', '--config', 'mono').stdout.splitlines()
    settings = dict(line.split('=', 1) for line in lines)
    done = subprocess.run([shutil.which('cam'), '-l'], capture_output=True, text=True,
                          env={key: value.strip('"') for key, value in settings.items()})
    assert 'simcam/mono' in listed(done.stdout) and 'simcam/back' not in done.stdout


def test_another_libcamera_is_refused_and_the_program_goes_on(tmp_path):
    libraries = subprocess.check_output(['ldd', shutil.which('cam')], text=True)
    name, path = re.search(r'(libcamera\.so\S*) => (\S+)', libraries).groups()
    shutil.copy(path, tmp_path / 'libcamera.so.9.9.9')
    (tmp_path / name).symlink_to('libcamera.so.9.9.9')

    done = simcam('run', '--', 'cam', '-l', env={**os.environ, 'LD_LIBRARY_PATH': str(tmp_path)})
    assert 'libcamera.so.9.9.9; rebuild simcam' in done.stderr
    assert 'simcam/' not in done.stdout


def test_every_shipped_file_is_good():
    files = sorted([*TOP.glob('data/*/*.yaml'), *TOP.glob('tuning/*.yaml')])
    kinds = re.findall(r'a good (\w+) file', simcam('check', *files).stdout)
    assert kinds == [file.parent.name.rstrip('s') for file in files]


@pytest.mark.parametrize('flag, text, message', [
    ('--scene', 'light:\n  luxx: 4\n', ":2: light.luxx: unknown key; did you mean 'lux'?"),
    ('--scene', 'version: 1\nlight: {lux: -4}\n', ':2: light.lux: expected a number from 0'),
    ('--scene', 'version: 1\nimage: nowhere.png\n', ':2: image: '),
    ('--scene', 'version: 99\n', ':1: version: 99 needs a newer simcam'),
    ('--scene', 'light: {lux: 4\n', 'not valid YAML'),
    ('--config', SENSOR + '  bits: 11\n', ':4: sensor.bits: expected 8, 10, 12 or 14'),
    ('--config', SENSOR + '  modes: [{size: [800, 600]}]\n', ':4: sensor.modes[0].size: the array'),
    ('--config', SENSOR + '  chip_id: 0x219\n  chip_id_read: 0x708\n',
     ':4: sensor.chip_id: probe failed: the chip id reads 0x0708, but the driver expects 0x0219'),
    ('--config', SENSOR + '  registers: [[0x0202, 1]]\n', ':4: sensor.registers[0]: 0x0202 is'),
    ('--config', SENSOR + '  gain: {formula: [0, 1, 0, 1]}\n', ':4: sensor.gain.formula: '),
    ('--config', SENSOR + 'tuning: nowhere.yaml\n', ':4: tuning: '),
    ('--config', 'id: x\nsensor:\n  sise: [64, 64]\n',
     ":3: sensor.sise: unknown key; did you mean"),
    ('--config', 'cameras: [back, back]\n', ":1: cameras[1]: cameras[0] has the id 'simcam/back'"),
    ('--config', 'cameras: [bakc]\n', "did you mean 'back'?"),
])
def test_a_bad_file_stops_the_run_before_it_starts(write, flag, text, message):
    path = write(text)
    for done in (simcam('run', flag, path, '--', 'echo', 'started', check=False),
                 simcam('check', path, check=False)):
        assert (done.returncode, done.stdout) == (2, '')
        assert str(path) in done.stderr and message in done.stderr


def test_a_bad_tuning_file_stops_the_run(write):
    tuning = write('algorithms:\n  ae: {targte: 0.2}\n')
    config = write(f'cameras: [{{camera: back, tuning: {tuning.name}}}]\n')
    done = simcam('run', '--config', config, '--', 'true', check=False)
    assert done.returncode == 2 and f'{tuning}:2: algorithms.ae.targte' in done.stderr


@pytest.mark.parametrize('args, message', [
    (['run', '--scene', 'nowhere.png', 'true'], 'nowhere.png: No such file'),
    (['run', '--scene', 'ofice', 'true'], "did you mean 'office'?"),
    (['run', '--clock', 'fast', 'true'], 'expected real, virtual or paused'),
    (['run', '--seed', '-1', 'true'], 'expected a whole number'),
    (['run', '--trace', '/nowhere/trace', 'true'], 'cannot write the trace'),
    (['run', '--sceen', 'x', 'true'], '--sceen is not an option'),
    (['run', '--scene'], '--scene needs a value'),
    (['run'], 'name a command'),
    (['run', 'no-such-program'], 'cannot run no-such-program'),
    (['chek'], "did you mean 'check'?"),
])
def test_wrong_usage(args, message):
    done = simcam(*args, check=False)
    assert done.returncode == 2 and message in done.stderr


def test_a_bad_environment_leaves_the_application_running():
    done = simcam('run', '--', 'env', 'SIMCAM_CONFIG=/nowhere.yaml', 'cam', '-l')
    assert '/nowhere.yaml: No such file' in done.stderr and 'simcam/' not in done.stdout


def test_every_command_has_help_with_an_example():
    commands = re.findall(r'^  (\w+)  +[A-Z]', simcam('--help').stdout, re.M)
    assert {'run', 'env', 'check'} <= set(commands)
    for command in commands:
        assert re.search(rf'Examples?:\n(.*\n)?.*simcam {command}',
                         simcam(command, '--help').stdout)
