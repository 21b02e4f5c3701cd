# SPDX-License-Identifier: LGPL-2.1-or-later
"""Describing a sensor: mosaics, depths, test patterns, and the examples in the manual."""

import json
import re
import textwrap

import numpy as np
import pytest

import pixels
from camera import manual, raw, rgb
from harness import CAMERAS, SINGLE_CAMERAS, TOP, data_file, simcam
from lab import channels, data_sheet, made_up, temporal_variance, white

ORDERS = ['RGGB', 'GRBG', 'GBRG', 'BGGR']
ORANGE = 'colour: [0.8, 0.4, 0.1]\nlight: {lux: 200}'
BARS = np.array([(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1),
                 (0, 0, 0)])
MANUAL = (TOP / 'docs/cameras.rst').read_text()


def examples():
    return [textwrap.dedent(block) for block in
            re.findall(r'^\.\. code-block:: yaml\n\n((?:    .*\n|\n)+)', MANUAL, re.M)]


def test_the_manuals_sensor_matches_its_data_sheet(open_camera):
    camera = open_camera('acme/5mp', config=examples()[0], scene='grey')
    assert camera.properties['PixelArraySize'] == [2592, 1944]
    camera.configure(raw())
    assert camera.controls['FrameDurationLimits']['min'] == 66666

    frames = camera.begin(raw((1296, 972))).capture([manual(20000, 4)] * 2)
    assert camera.streams[0]['format'].startswith('SBGGR10')
    assert (frames[0]['FrameDuration'], frames[0]['ExposureTime']) == (33333, 20000)
    assert camera.controls['AnalogueGain']['max'] == 8

    first, second = (channels(pixels.patch(f.image()), 'BGGR')[1] - 16 for f in frames)
    electrons, codes_per_e = (400 * 0.18 / (4 * 2.8 ** 2) * 4000 + 12) * 0.02, 4 * 1007 / 7000
    assert first.mean() == pytest.approx(electrons * codes_per_e, rel=0.01)
    assert temporal_variance(first, second) == pytest.approx(
        codes_per_e ** 2 * (electrons + 3 ** 2) / 4 + 0.5 ** 2 + 1 / 12, rel=0.1)


def test_the_manuals_sensor_takes_pictures_without_tuning(open_camera, write):
    write(examples()[0], 'acme.yaml')
    camera = open_camera('acme/second', config=write(examples()[1]),
                         scene='chart: slanted-edge\ndistance: 0.25')
    frame = camera.begin(rgb()).shoot(30)
    dark, light = (pixels.patch(frame.image(), x).mean((0, 1)) for x in (0.4, 0.6))
    assert frame['LensPosition'] == pytest.approx(4, abs=0.2)
    assert 50 < dark.mean() < 118 < light.mean() < 220 and np.ptp(light) < 12


def test_the_manual_names_every_key():
    sources = ''.join((TOP / 'src' / name).read_text()
                      for name in ('sensor/description.c', 'scheduler/cameras.c'))
    keys = set(re.findall(r'conf_(?:key|need)\(\w+, "(\w+)"', sources)).union(
        *re.findall(r'either\(\w+, "(\w+)", "(\w+)"', sources))
    assert len(keys) > 50
    assert [key for key in keys if not re.search(rf'[`. {{]{key}(``|:)', MANUAL)] == []


def test_listing_the_cameras_leaves_the_scene_alone(write):
    """With the scene taken away after `simcam run` has checked it, only a capture can tell."""
    def run(command):
        scene = write('chart: grey', 'scene.yaml')
        return simcam('run', '--scene', scene, '--', 'sh', '-c', f'rm "$0" && {command}', scene,
                      check=False)

    listing = run('cam --list && cam -c simcam/back --info --list-controls --list-properties')
    assert listing.returncode == 0 and all(name in listing.stdout for name in CAMERAS)
    assert 'scene.yaml' not in listing.stderr
    assert 'scene.yaml: No such file' in run('cam -c simcam/back -C1').stderr


@pytest.mark.parametrize('camera_id', SINGLE_CAMERAS)
def test_properties_and_metadata_tell_the_data_sheet(open_camera, camera_id):
    sensor = data_sheet(camera_id.split('/')[1])['sensor']
    camera = open_camera(camera_id, scene=white(0))
    assert camera.properties['UnitCellSize'] == [1000 * sensor['pixel_um']] * 2
    assert camera.properties['ColorFilterArrangement'] == [*ORDERS, 'RGB', 'mono'].index(
        sensor['pattern'])

    frame = camera.begin(raw(sensor['modes'][-1]['size'])).shoot(**manual(1000))
    assert frame['TestPatternMode'] == 0
    assert np.divide(frame['SensorBlackLevels'], 2 ** (16 - sensor['bits'])) == pytest.approx(
        [frame.image().mean()] * 4, abs=0.05)


@pytest.mark.parametrize('quad', [False, True])
@pytest.mark.parametrize('order', ORDERS)
def test_every_mosaic(open_camera, order, quad):
    config = made_up(pattern=order, quad=quad, modes=[{}, dict(binning=2)])
    camera = open_camera('lab', config=config, scene=ORANGE)

    for size, flips in [(256, 0), (256, 1), (256, 2), (128, 0), (128, 3)]:
        image = camera.begin(raw((size, size)), flips=flips).shoot(**manual(10000)).image()
        named = camera.streams[0]['format'][1:5]
        assert named == ORDERS[ORDERS.index(order) ^ flips]
        assert [plane.mean() - 100 for plane in channels(image, named, quad and size == 256)] == (
            pytest.approx([1600, 800, 800, 200], rel=0.005))


def test_a_monochrome_sensor_has_no_mosaic(open_camera):
    camera = open_camera('simcam/mono', scene=ORANGE).begin(raw())
    planes = channels(camera.shoot(**manual(30000)).image() - 64)
    assert camera.streams[0]['format'].startswith('R10')
    assert [plane.mean() for plane in planes] == pytest.approx([planes[0].mean()] * 4, rel=0.002)
    assert planes[0].mean() > 100


@pytest.mark.parametrize('pattern', ['GBRG', 'mono'])
@pytest.mark.parametrize('bits', [8, 10, 12, 14])
def test_every_depth(open_camera, bits, pattern):
    top = 2 ** bits - 1
    config = made_up(dict(codes_per_e=(top - 10) / 3900), bits=bits, black_level=10,
                     pattern=pattern)
    camera = open_camera('lab', config=config, scene=white(100)).begin(raw())
    # Some versions of libcamera lack a format of 14 bits.
    given = int(re.search(r'\d+', camera.streams[0]['format'])[0])
    scale = 2 ** (given - bits)

    assert given == bits or bits == 14
    assert camera.shoot(**manual(20000)).image().mean() / scale == pytest.approx(
        10 + (top - 10) * 2000 / 3900, rel=0.002)
    assert camera.shoot(**manual(99000)).image().min() >= int(top * scale)


def test_a_measured_response(open_camera, write):
    path = data_file('spectra/Nikon_D5100.json')
    rows = json.loads(path.read_text())['spectral_data']['data']['main']
    nm = np.array([float(key) for key in rows])
    planck = nm ** -5 / np.expm1(1.4388e7 / nm / 3000)
    red, green, blue = planck @ np.array(list(rows.values()))

    camera = open_camera('lab', config=made_up(dict(response=str(path))),
                         scene='chart: grey\nlight: {lux: 1000, illuminant: 3000K}').begin(raw())
    means = np.array([p.mean() for p in channels(camera.shoot(**manual(10000)).image() - 100)])
    assert means / means[1] == pytest.approx([red / green, 1, 1, blue / green], rel=0.005)


@pytest.mark.parametrize('order, flips', [('RGGB', 0), ('GBRG', 1)])
def test_solid_colour_and_bars(open_camera, order, flips):
    camera = open_camera('lab', config=made_up(size=[260, 288], pattern=order), scene='grey')
    camera.begin(raw(), flips=flips, **manual(10000))
    frames = camera.capture([dict(TestPatternMode=mode) for mode in (1, 2, 3, 0)])
    solid, bars, fading, off = ((frame.image() - 100) / 3995 for frame in frames)
    y, x = np.mgrid[:288, :260]
    colours = np.array(['RGB'.index(letter) for letter in camera.streams[0]['format'][1:5]])
    wanted = BARS[x // 32 % 8, colours[y % 2 * 2 + x % 2]]

    assert [frame['TestPatternMode'] for frame in frames] == [1, 2, 3, 0]
    assert not solid.any() and np.array_equal(bars, wanted)
    # Smooth on the left of a bar, in steps on its right, and again from row 256.
    fade = np.where(x % 32 < 16, y % 256, y % 256 // 16 * 16) / 255
    assert np.abs(fading - (wanted + fade * (0.5 - wanted))).max() < 0.6 / 3995
    assert off.mean() == pytest.approx(720 / 3995, rel=0.01)


def test_pn9(open_camera):
    camera = open_camera('simcam/mono', scene='grey').begin(raw((800, 600)))
    first, second = (frame.image() for frame in camera.capture([dict(TestPatternMode=4)] * 2))
    bits = (first.reshape(-1, 1) >> np.arange(9, -1, -1) & 1).ravel()
    assert np.array_equal(first, second) and bits[:9].all()
    assert np.array_equal(bits[9:], bits[:-9] ^ bits[4:-5])
