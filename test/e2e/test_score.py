# SPDX-License-Identifier: LGPL-2.1-or-later
"""`simcam score`: the shipped IPA passes a share of the scoreboard, and a bad one fails."""

import json

import numpy as np
import pytest
import yaml
from PIL import Image

from harness import BUILD, TOP, data_file, simcam


def score(*args, status=0):
    done = simcam('score', '--json', *args, check=False)
    assert done.stderr == ''
    board = json.loads(done.stdout)
    failed = {name: board['metrics'][name]['result'] for name in failures(board['metrics'])}
    assert done.returncode == status and board['passed'] == (not failed) == (not status), failed
    return board['metrics']


def failures(metrics):
    return {name for name, metric in metrics.items() if not metric['passed']}


def retune(write, name, **changes):
    tuning = yaml.safe_load((TOP / 'tuning' / f'{name}.yaml').read_text())
    tuning['algorithms'].update(changes)
    return write(yaml.safe_dump(tuning))


def small_camera(write, response='phone', focus=False):
    lens = {'f_number': 2, 'corner_light': [0.5, 0.55, 0.57]}
    if focus:
        lens.update(focal_length_mm=4, focus_dioptres=[0, 12])
    return write(yaml.safe_dump({
        'id': 'small', 'lens': lens,
        'sensor': {'size': [320, 240], 'pixel_um': 4, 'bits': 12, 'pixel': {'response': response},
                   'modes': [{'size': [320, 240], 'max_fps': 30}]}}))


def test_the_back_camera_passes_every_group():
    metrics = score('backlit')
    assert {name.split('.')[0] for name in metrics} == {
        'ae', 'flicker', 'awb', 'colour', 'af', 'consistency'}
    assert {'ae.recovery', 'awb.ratio', 'af.phase', 'af.blank_wall'} <= metrics.keys()


@pytest.mark.core
def test_contrast_focus_passes():
    assert 'af.contrast' in score('-c', 'simcam/front', '--only', 'af', 'landscape')


@pytest.mark.parametrize('name', ['Canon_PowerShot_S90', 'Nikon_D5100', 'Sony_DSC-RX100M4'])
@pytest.mark.core
def test_a_calibrated_camera_passes_on_photographs(write, tmp_path, name):
    camera = small_camera(write, str(data_file(f'spectra/{name}.json')))
    photos = sorted(data_file('photos').glob('*.png'))
    simcam('calibrate', camera, '-o', tmp_path / 'tuning.yaml')
    metrics = score('-c', camera, '--tuning', tmp_path / 'tuning.yaml', '--only', 'awb,colour',
                    *photos)
    assert len(metrics['awb.error']['cases']) == 9 * len(photos)


def test_grey_world_errs_by_the_mean_colour_of_the_view(write, tmp_path):
    """The goldfish's colours are linear sRGB, so under D65 the angle follows from the picture."""
    (tmp_path / "it's here").mkdir()
    Image.fromarray(np.full((48, 64, 3), [188, 137, 137], np.uint8)).save(
        tmp_path / "it's here/pink.png")
    scene = write('{image: pink.png, timeline: [{at: 1, distance: 2}]}', "it's here/scene.yaml")

    metrics = score('-c', 'goldfish', '--only', 'awb', scene, status=1)
    angles = {case['name']: case['value'] for case in metrics['awb.grey_world']['cases']}
    assert angles['scene.yaml, D65'] == pytest.approx(np.degrees(np.arccos(4 / 18 ** 0.5)), abs=0.3)
    assert [case['name'] for case in metrics['awb.own_light']['cases']] == [
        'scene.yaml, from cold at 400 lx', 'scene.yaml, 1.5 to 2 m']


def test_a_bad_exposure_tuning_fails(write):
    tuning = retune(write, 'goldfish', ae={'target': 0.1, 'speed': 0.01}, lux={'response': 0.03})
    assert failures(score('-c', 'goldfish', '--tuning', tuning, '--only', 'ae', 'grey',
                          status=1)) == {
        'ae.grey', 'ae.lux', 'ae.recovery', 'ae.drift_lag', 'ae.drift_step'}


def test_no_tuning_fails_on_colour(write):
    metrics = score('-c', small_camera(write), '--only', 'colour', status=1)
    assert failures(metrics) == {'colour.chart', 'colour.shading'}


@pytest.mark.core
def test_a_short_focus_range_fails(write):
    tuning = write('algorithms:\n  af: {ranges_dioptres: {normal: [0, 5]}}')
    camera = small_camera(write, focus=True)
    metrics = score('-c', camera, '--tuning', tuning, '--only', 'af', 'slanted-edge', status=1)
    assert failures(metrics) == {'af.contrast', 'af.error'}
    assert metrics['af.contrast']['result'] is None
    assert metrics['af.error']['result'] == pytest.approx(5, abs=0.1)


def test_the_table_and_a_module_of_ones_own():
    module = BUILD / 'ipa/module/ipa_simcam.so'
    args = ['score', '-c', 'mono', '--only', 'consistency,af', '--ipa', 'thread', '--ipa-module']
    title, row, total = simcam(*args, module).stdout.splitlines()
    assert title.split()[0] == 'simcam/mono' and total == '1 passed, 0 failed'
    assert row.split()[0] == 'consistency.exposure' and row.split()[3:5] == ['16', 'ok']

    done = simcam(*args, TOP / 'COPYING', check=False)
    assert (done.returncode, done.stdout) == (1, '') and 'not an IPA module' in done.stderr


@pytest.mark.parametrize('args, words', [
    (['--only', 'ae,fliker'], "did you mean 'flicker'"),
    (['--only', 'af', '-c', 'goldfish'], 'none of those groups applies'),
    (['-c', 'nothing'], 'nothing'),
    (['--tuning', TOP / 'data/scenes/grey.yaml'], 'grey.yaml'),
    (['--seed', 'x'], 'whole number'),
    (['default', 'missing.png'], 'missing.png'),
])
def test_wrong_usage(args, words):
    done = simcam('score', *args, check=False)
    assert (done.returncode, done.stdout) == (2, '') and words in done.stderr
