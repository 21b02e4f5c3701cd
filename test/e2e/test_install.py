# SPDX-License-Identifier: LGPL-2.1-or-later
"""An installed copy, moved away from its prefix."""

import json
import os
import pathlib
import re
import shlex
import shutil
import subprocess
import sys
import tempfile

import numpy as np
import pytest

import pixels
from harness import BUILD, simcam

NOBODY = 65534


def output(*command, **kwargs):
    return subprocess.check_output(command, text=True, timeout=120, **kwargs)


def build_option(name):
    options = json.loads((BUILD / 'meson-info/intro-buildoptions.json').read_text())
    return next(option['value'] for option in options if option['name'] == name)


@pytest.fixture(scope='module')
def prefix():
    # Not pytest's folder, which no other user may enter.
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        folder.chmod(0o755)
        output('meson', 'install', '-C', BUILD, '--no-rebuild', '--destdir', folder / 'staged')
        staged = folder / 'staged' / build_option('prefix').lstrip('/')
        yield staged.rename(folder / 'moved here é')


def picture(prefix, folder, *options):
    output(prefix / 'bin/simcam', 'run', '--clock', 'virtual', *options, '--',
           'cam', '-c', 'simcam/goldfish', '-C12', '-s', 'pixelformat=BGR888', f'-F{folder}/#.rgb')
    return np.fromfile(max(folder.glob('*.rgb')), np.uint8).reshape(480, 640, 3).astype(float)


def compile_example(prefix, source, package, library):
    if not build_option('pkgconfig.relocatable'):
        pytest.skip('this build lacks -Dpkgconfig.relocatable=true')

    # pkg-config does not escape spaces in a relocated prefix, so go by a link.
    link = library.parent / 'prefix'
    link.symlink_to(prefix)
    path = next(prefix.rglob('simcam.pc')).parent.relative_to(prefix)
    flags = output('pkg-config', '--cflags', '--libs', package,
                   env={**os.environ, 'PKG_CONFIG_PATH': str(link / path)})
    output('cc', '-shared', '-fPIC', prefix / 'share/doc/simcam/examples' / source, '-o', library,
           *shlex.split(flags), '-lm', '-Wl,--no-undefined')
    return library


def test_it_captures_with_nothing_but_its_own_files(prefix, tmp_path):
    pixels.assert_chart_colours(picture(prefix, tmp_path, '--scene', 'colour-checker'))

    paths = re.findall(r'="?(/[^"\n]*)', output(prefix / 'bin/simcam', 'env', env={}))
    assert len(paths) == 4 and all(path.startswith(f'{prefix}/') for path in paths)


def test_a_missing_part_is_named(prefix, tmp_path):
    (tmp_path / 'bin').mkdir()
    done = subprocess.run([shutil.copy(prefix / 'bin/simcam', tmp_path / 'bin'), 'run', 'true'],
                          capture_output=True, text=True)
    assert done.returncode == 1 and 'share/simcam: No such file' in done.stderr


def test_the_node_example_builds_and_runs(prefix, tmp_path, write):
    node = compile_example(prefix, 'node/privacy.c', 'simcam', tmp_path / 'node.so')
    config = write(f'cameras: [{{camera: goldfish, nodes: [{{library: {node}, point: stream, '
                   'options: 0 0 100 50}]}]')
    image = picture(prefix, tmp_path, '--config', config)
    assert (image[0] == image[16]).all() and (image[400] != image[416]).any()


def test_the_ipa_example_builds_and_makes_a_warm_card_grey(prefix, tmp_path, write):
    module = compile_example(prefix, 'ipa/grey-world.c', 'simcam-ipa', tmp_path / 'ipa.so')
    image = picture(prefix, tmp_path, '--ipa-module', module, '--ipa', 'thread',
                    '--scene', write('chart: grey\nlight: {lux: 3000, illuminant: A}'))
    assert image.mean((0, 1)) == pytest.approx([255 * 0.18 ** (1 / 2.2)] * 3, abs=4)


@pytest.mark.skipif(os.geteuid() != 0, reason='only root can become another user')
@pytest.mark.parametrize('script', [
    'simcam run -- cam -c simcam/goldfish -C5 | grep -c seq: | grep -x 5',
    'simcam run -- gst-launch-1.0 libcamerasrc camera-name=simcam/goldfish '
    '! identity eos-after=3 ! fakesink',
    f'{sys.executable} -m pytest -p no:cacheprovider --basetemp="$0/work" "$1/pytest"',
    'simcam run -- "$1/pipewire/private-session" gst-launch-1.0 pipewiresrc num-buffers=3 '
    'target-object=libcamera_input.simcam_goldfish ! video/x-raw,format=YUY2 ! fakesink',
], ids=['cam', 'gstreamer', 'pytest', 'pipewire'])
def test_a_user_with_no_home_and_no_namespaces(prefix, script):
    # The kernel refuses user namespaces to a process that is in a chroot.
    jail = ['unshare', '--mount', 'sh', '-ec', 'mount --rbind / /mnt; exec chroot /mnt "$@"', 'sh']
    if subprocess.run([*jail, 'true']).returncode:
        pytest.skip('this system refuses mount namespaces')

    with tempfile.TemporaryDirectory() as scratch:
        os.chown(scratch, NOBODY, NOBODY)
        output(*jail, 'setpriv', f'--reuid={NOBODY}', f'--regid={NOBODY}', '--clear-groups',
               'env', '-i', f'PATH={prefix}/bin:/usr/bin', 'HOME=/nonexistent', 'SIMCAM_SCENE=grey',
               'sh', '-ec', f'if unshare --user true; then exit 99; fi; {script}',
               scratch, prefix / 'share/doc/simcam/examples')


def test_the_man_page_has_every_option(prefix):
    page = (prefix / 'share/man/man1/simcam.1').read_text().replace('\\-', '-')
    commands = re.findall(r'^  (\w+)  +[A-Z]', simcam('--help').stdout, re.M)
    assert re.findall(r'^\.SS simcam (\w+)', page, re.M) == commands
    assert '--ipa-module FILE' in page and '.SH EXIT STATUS' in page


@pytest.mark.parametrize('line, offered', [
    ('c', 'calibrate check ctl'),
    ('run --s', '--scene --seed'),
    ('develop --o', '--output'),
    ('run --scene b', 'backlit blank-wall'),
    ('env --clock ', 'paused real virtual'),
    ('run --config d', 'default dual'),
    ('ctl s', 'scene set state step'),
    ('ctl r', 'resume'),
    ('check ', ''),
])
def test_completion(prefix, line, offered):
    words = [str(prefix / 'bin/simcam'), *line.split(' ')]
    script = ('. "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); '
              '_simcam "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
    found = output('bash', '-c', script, prefix / 'share/bash-completion/completions/simcam',
                   *words)
    assert sorted(found.split()) == offered.split()
