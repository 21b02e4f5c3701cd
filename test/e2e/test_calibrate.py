# SPDX-License-Identifier: LGPL-2.1-or-later
"""`simcam calibrate` finds, from frames alone, what a camera's file says of it."""

import math
import os
import pty
import subprocess

import numpy as np
import pytest
import yaml

import pixels
from camera import rgb
from harness import SIMCAM, TOP, simcam


def describe(write, sensor=(), pixel=(), lens=()):
    """A small camera. Its pixels give 1000 electrons per lux second."""
    return write(yaml.safe_dump({
        'id': "a lab's camera",
        'sensor': {'size': [320, 240], 'pixel_um': 2,
                   'modes': [{'size': [320, 240], 'max_fps': 30}],
                   'pixel': {'e_per_lux_s': 1000, 'full_well_e': 4000, 'read_noise_e': 3,
                             'read_noise_codes': 1, **dict(pixel)},
                   **dict(sensor)},
        'lens': {'f_number': 2, **dict(lens)}}))


def calibrate(camera):
    done = simcam('calibrate', camera)
    assert done.stderr == ''
    return yaml.safe_load(done.stdout)['algorithms']


def gain(terms, radius):
    return 1 + sum(term * radius ** (2 * power) for power, term in enumerate(terms, 1))


def assert_alike(made, shipped, key=''):
    """Another C library may round differently. Shading is compared by what its terms give."""
    if isinstance(made, dict):
        assert made.keys() == shipped.keys()
        for name in made:
            assert_alike(made[name], shipped[name], name)
    elif isinstance(made, list) and key in ('red', 'green', 'blue'):
        for radius in (0.3, 0.6, 0.9):
            assert gain(made, radius) == pytest.approx(gain(shipped, radius), rel=0.003)
    elif isinstance(made, list):
        assert len(made) == len(shipped)
        for pair in zip(made, shipped):
            assert_alike(*pair, key)
    else:
        assert made == pytest.approx(shipped, rel=0.03, abs=0.03 if key == 'matrix' else 0), key


@pytest.mark.parametrize('name', ['back', 'simcam/front', 'mono', 'goldfish'])
def test_the_shipped_tuning_is_its_output(name):
    shipped = TOP / 'tuning' / f"{name.removeprefix('simcam/')}.yaml"
    tuning = calibrate(name)
    assert_alike(tuning, yaml.safe_load(shipped.read_text())['algorithms'])
    assert ('af' in tuning) == (name == 'back') and ('awb' in tuning) == (name != 'mono')


@pytest.mark.parametrize('bits, black, pattern', [
    (8, 16, 'BGGR'), (10, 0, 'mono'), (12, 200, 'GBRG'), (14, 1000, 'RGGB')])
@pytest.mark.core
def test_black_level_noise_lux_and_shading(write, bits, black, pattern):
    tuning = calibrate(describe(write, dict(bits=bits, black_level=black, pattern=pattern),
                                lens=dict(corner_light=[0.5] * 3)))
    model, = tuning['noise']['models']
    shading, = (item for item in tuning['shading']['gains'] if item.get('temperature_k') == 6504)

    assert tuning['black_level']['code'] == pytest.approx(black, abs=0.2)
    assert model['shot'] == pytest.approx(1 / 4000, rel=0.06)
    assert model['read'] == pytest.approx(3 / 4000, rel=0.06)
    assert tuning['lux']['response'] == pytest.approx(0.18 * 1000 / (4 * 2 ** 2) / 4000, rel=0.01)
    assert gain(shading['green'], 1) == pytest.approx(2, rel=0.02)
    assert tuning['shading']['centre'] == pytest.approx([0.5, 0.5], abs=0.005)


@pytest.mark.core
def test_an_srgb_sensor_needs_no_matrix_in_daylight(write):
    tuning = calibrate(describe(write, pixel=dict(response='srgb')))
    locus = {item.get('temperature_k'): item for item in tuning['awb']['locus']}
    matrices = {item.get('temperature_k'): item for item in tuning['colour_matrix']['matrices']}

    # Illuminant A is XYZ (1.0985, 1, 0.3558), which is (1.845, 0.826, 0.233) in linear sRGB.
    assert [locus[2856]['red'], locus[2856]['blue']] == pytest.approx([2.233, 0.282], rel=0.01)
    assert [locus[6504]['red'], locus[6504]['blue']] == pytest.approx([1, 1], rel=0.005)
    assert matrices[6504]['matrix'] == pytest.approx(np.eye(3).ravel().tolist(), abs=0.02)


@pytest.mark.core
def test_the_phase_slope_is_that_of_a_split_pupil(write):
    camera = describe(write, dict(phase_detection=True, quad=True), dict(e_per_lux_s=5000),
                      dict(focal_length_mm=4, focus_dioptres=[0, 10]))
    # The halves of a disc have their centroids 4 / 3 pi of its diameter apart.
    blur_um_per_dioptre = 4 ** 2 / 2
    assert calibrate(camera)['af']['phase_slope'] == pytest.approx(
        4 / (3 * math.pi) * blur_um_per_dioptre / 2, rel=0.05)


@pytest.mark.core
def test_a_new_camera_is_usable_before_and_right_after(write, tmp_path, open_camera):
    camera = describe(write, lens=dict(corner_light=[0.6, 0.7, 0.7]))

    def picture(tuning):
        config = f'cameras: [{{camera: {camera}, id: a, tuning: {tuning}}}]'
        opened = open_camera('a', config=config, scene='colour-checker')
        return opened.begin(rgb((320, 240))).shoot(12).image()

    config = write(f'cameras: [{{camera: {camera}, id: a, rotation: 180}}]')
    simcam('calibrate', '--config', config, 'a', '-o', tmp_path / 'made.yaml')

    greys = pixels.chart_colours(picture('none'))[19:22]
    assert np.abs(greys / greys[:, 1:2] - 1).max() < 0.08 and 80 < greys[2, 1] < 160
    pixels.assert_chart_colours(picture('made.yaml'), tolerance=5)


def test_progress_is_shown_on_a_terminal_and_wiped(write):
    ours, theirs = pty.openpty()
    subprocess.run([SIMCAM, 'calibrate', describe(write, dict(pattern='mono'))], check=True,
                   stdout=subprocess.DEVNULL, stderr=theirs)
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b'Dark frames' in shown and shown.endswith(b'\r\x1b[K') and b'\n' not in shown


@pytest.mark.parametrize('args, words', [
    ([], 'name one camera'),
    (['simcam/bakc'], "did you mean 'simcam/back'"),
    (['missing.yaml'], 'missing.yaml'),
    (['--fast', 'back'], 'not an option'),
])
def test_wrong_usage(args, words):
    done = simcam('calibrate', *args, check=False)
    assert (done.returncode, done.stdout) == (2, '') and words in done.stderr


def test_a_failure_leaves_the_old_file(write):
    old = write('precious')
    blind = describe(write, pixel=dict(e_per_lux_s=0.1), lens=dict(f_number=16))
    done = simcam('calibrate', blind, '-o', old, check=False)
    assert done.returncode == 1 and 'no light' in done.stderr and old.read_text() == 'precious'

    done = simcam('calibrate', 'mono', check=False, env={'PATH': '/nonexistent'})
    assert done.returncode == 1 and 'cannot run cam' in done.stderr
