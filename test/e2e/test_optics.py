# SPDX-License-Identifier: LGPL-2.1-or-later
"""The lens: focus, blur, its motor, shading, and how the sensor is mounted behind it."""

import math

import numpy as np
import pytest

import pixels
from camera import focus_at, manual, raw
from harness import read_trace
from lab import channels, data_sheet, line_spread_variance, made_up, white, windowed

EDGE_SLOPE = math.tan(math.radians(5))


def edge_scene(distance_m, lux):
    return f'chart: slanted-edge\ndistance: {distance_m}\nlight: {{lux: {lux}}}'


def edge_variance(frame, half_width):
    """Of a monochrome frame, over rows in which the edge moves by a whole number of pixels."""
    image = frame.image().astype(float)
    y, x = (length // 2 for length in image.shape)
    return line_spread_variance(image[y - 120:y + 120, x - half_width:x + half_width], EDGE_SLOPE)


@pytest.mark.parametrize('name, binning', [('back', 2), ('front', 1)])
@pytest.mark.parametrize('distance_m', [0.12, 0.45, 3])
def test_an_edge_is_sharpest_at_its_true_distance(open_camera, name, binning, distance_m):
    camera = open_camera(f'simcam/{name}', scene=edge_scene(distance_m, 1500),
                         config=windowed(name, (64, 512), binning=binning)).begin(raw())

    def sharpness(frame):
        greens = channels(frame.image(), data_sheet(name)['sensor']['pattern'])[1:3]
        return np.sum(np.diff(greens, axis=2) ** 2)

    def peak(positions):
        frames = camera.capture([{**manual(20000), **focus_at(at)} for at in positions.clip(0, 12)])
        curve = np.convolve([sharpness(frame) for frame in frames], [1, 2, 1], 'same')
        return frames[curve.argmax()]['LensPosition']

    # The whole range, then its best part from either side, so that hysteresis shows.
    rough, steps = peak(np.arange(0, 12, 0.5)), np.arange(-0.7, 0.7, 0.04)
    for positions in (rough + steps, rough - steps):
        assert peak(positions) == pytest.approx(1 / distance_m, abs=0.1)


def lens_rig(**lens):
    """Deep wells keep the noise down."""
    return made_up(dict(full_well_e=400000, codes_per_e=0.01, e_per_lux_s=1e6), size=[384, 256],
                   pattern='mono', pixel_um=2, modes=[dict(max_fps=100)],
                   lens=dict(f_number=2, focal_length_mm=8, focus_dioptres=[0, 10], **lens))


@pytest.mark.parametrize('distance_m, focus', [
    (0.5, 2), (0.5, 2.2), (0.5, 1.5), (0.5, 0), (0.2, 10), (100, 3)])
def test_blur_follows_the_thin_lens_law(open_camera, distance_m, focus):
    camera = open_camera('lab', config=lens_rig(), scene=edge_scene(distance_m, 1500))
    frame = camera.begin(raw()).shoot(**manual(9000), **focus_at(focus))

    # Similar triangles, from the pupil to where the subject's image lies.
    sensor_m, image_m = (1 / (1 / 0.008 - d) for d in (frame['LensPosition'], 1 / distance_m))
    circle = 0.004 * abs(image_m - sensor_m) / image_m / 2e-6
    diffraction = 0.42 * 0.55 * 2 / 2
    # A disc's variance is d^2 / 16, and a square pixel's 1 / 12.
    assert edge_variance(frame, 16 + int(1.2 * circle)) == pytest.approx(
        circle ** 2 / 16 + diffraction ** 2 + 1 / 12, rel=0.04, abs=0.02)


def test_the_motor_takes_time(open_camera):
    camera = open_camera('lab', config=lens_rig(travel_ms=100), scene=edge_scene(0.2, 1500))
    still = manual(9000, FrameDurationLimits=[10000, 10000])
    frames = camera.begin(raw()).capture([{**still, **focus_at(0)}, focus_at(5)] + [{}] * 6)

    # A dioptre each frame. The middle row's exposure centres on 10.5 ms after the vsync.
    assert [frame['LensPosition'] for frame in frames] == pytest.approx(
        [0, 1.05, 2.05, 3.05, 4.05, 5, 5, 5], abs=0.01)
    blurs = [edge_variance(frame, 100) for frame in frames[:5]]
    assert np.sqrt(blurs) / math.sqrt(blurs[0]) == pytest.approx(
        [1, 0.79, 0.59, 0.39, 0.19], abs=0.03)


def test_the_lens_trails_the_motor(open_camera, tmp_path):
    camera = open_camera('lab', config=lens_rig(hysteresis_dioptres=0.4, travel_ms=0),
                         scene=edge_scene(0.25, 1500), trace=tmp_path / 'trace').begin(raw())
    positions = [0, 5, 10, 5, 5.3, 5.6]
    frames = camera.capture([{**manual(9000), **focus_at(position)} for position in positions])
    camera.close()

    assert [frame['LensPosition'] for frame in frames] == pytest.approx(positions, abs=0.01)
    assert [r['truth']['focus_dioptres'] for r in read_trace(tmp_path / 'trace')] == pytest.approx(
        [0, 4.8, 9.8, 5.2, 5.2, 5.4], abs=0.01)
    assert edge_variance(frames[3], 40) / edge_variance(frames[1], 40) == pytest.approx(
        (1.2 / 0.8) ** 2, rel=0.06)


def test_shading_follows_the_cos4_law_in_every_mode(open_camera):
    config = made_up(lens=dict(corner_light=[0.4] * 3), size=[512, 384],
                     modes=[{}, dict(binning=2), dict(size=[320, 128])])
    camera = open_camera('lab', config=config, scene=white(300))
    for width, height, binning in [(512, 384, 1), (256, 192, 2), (320, 128, 1)]:
        image = camera.begin(raw((width, height))).shoot(**manual(10000)).image() - 100
        y, x = np.mgrid[:height, :width] + 0.5
        tangent = np.hypot(x - width / 2, y - height / 2) * binning / 320 * math.tan(
            math.acos(0.4 ** 0.25))
        ratio = image / 3000 / np.cos(np.arctan(tangent)) ** 4
        assert ratio.reshape(height // 16, 16, -1, 16).mean((1, 3)) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize('flips, order', [(0, 'RGGB'), (3, 'BGGR')])
def test_shading_has_a_colour_that_depends_on_the_light(open_camera, flips, order):
    def corners(illuminant):
        camera = open_camera('simcam/back', scene=f'colour: 1\nlight: {{illuminant: {illuminant}}}')
        image = camera.begin(raw((1004, 754)), flips=flips).shoot(**manual(15000)).image() - 64
        return np.array([plane[:4, :4].mean() / pixels.patch(plane, share=0.05).mean()
                         for plane in channels(image, order)])

    # The data sheet has 0.36 at 650 nm, 0.45 at 550 nm and 0.47 at 450 nm.
    red, green, _, blue = cool = corners('12000K')
    assert 0.36 < red < green - 0.03 and green == pytest.approx(0.45, abs=0.01)
    assert green < blue < 0.48
    assert (corners('2000K') < cool - 0.005).all()


@pytest.mark.parametrize('name, size, rotation', [
    ('back', (1004, 754), 90), ('front', (1056, 784), 270), ('mono', (800, 600), 90)])
def test_the_phone_turns_the_picture_clockwise(open_camera, name, size, rotation):
    camera = open_camera(f'simcam/{name}', config='phone', scene='colour: 0\nlayers:\n'
                         '  - {colour: 1, place: [-0.1, -0.3], size: [0.1, 0.1]}')
    assert camera.properties['Rotation'] == rotation
    image = camera.begin(raw(size)).shoot(**manual(15000)).image()
    y, x = np.nonzero(image > 100)
    # Turned clockwise by 90 degrees, what was above the centre lies to its right.
    sign = 1 if rotation == 90 else -1
    assert (np.median(x), np.median(y)) == pytest.approx(
        (size[0] / 2 + sign * 0.3 * size[1], size[1] / 2 - sign * 0.1 * size[1]), abs=2)
