# SPDX-License-Identifier: LGPL-2.1-or-later
"""From photons to codes, measured on raw frames and held against the data sheets."""

import math

import numpy as np
import pytest

import pixels
from camera import manual, raw
from lab import (GOLDFISH_E_PER_LUX_S, channels, data_sheet, made_up, temporal_variance, white,
                 windowed)

QUANTISATION = 1 / 12


def pair(camera, exposure_us, gain=1):
    return camera.capture([manual(exposure_us, gain)] * 2)


@pytest.mark.parametrize('name, binning, size', [
    ('goldfish', 1, (640, 480)), ('mono', 1, None), ('front', 1, None), ('back', 1, None),
    ('mono', 2, (800, 600)), ('front', 4, (1056, 784)), ('back', 8, (1004, 754)),
])
def test_photon_transfer(open_camera, name, binning, size):
    sheet = data_sheet(name)
    sensor, pixel = sheet['sensor'], sheet['sensor']['pixel']
    black = sensor['black_level']
    span = sensor.get('white_level', 2 ** sensor['bits'] - 1) - black
    pixel_gain = pixel.get('codes_per_e', span / pixel['full_well_e'])
    e_per_lux_s = (pixel.get('e_per_lux_s') or pixel['e_per_lux_s_um2'] * sensor['pixel_um'] ** 2)
    # The light that reaches white in 30 ms.
    lux = span / pixel_gain / e_per_lux_s * 4 * sheet['lens']['f_number'] ** 2 / 0.03
    options = {} if size else dict(config=windowed(name, frame_lines=2000))
    lit, dark = (open_camera(sheet['id'], scene=white(light), **options)
                 .begin(raw(size or (512, 512))) for light in (lux, 0))

    def greens(frame):
        image = frame.image()
        return np.stack(channels(image[:, :image.shape[1] & ~3][:len(image) & ~3],
                                 sensor['pattern'].replace('mono', 'RGGB'),
                                 sensor.get('quad') and binning == 1)[1:3]) - black

    def measure(frames):
        first, second = map(greens, frames)
        centre = pixels.patch(first[0], share=0.05).mean()
        return frames[0]['ExposureTime'], (first + second).mean() / 2, centre, temporal_variance(
            first, second)

    times, means, centres, variances = np.array(
        [measure(pair(lit, us)) for us in (1500, 4000, 9000, 15000, 21000, 26000)]).T
    assert np.polyfit(means, variances, 1, w=1 / variances)[0] == pytest.approx(
        pixel_gain / binning ** 2, rel=0.05)
    assert means / times == pytest.approx(np.mean(means / times), rel=0.01)
    assert centres[-1] == pytest.approx(span * times[-1] / 30000, rel=0.02)

    for gain in (1, 16):
        _, mean, _, variance = measure(pair(dark, 100, gain))
        wanted = math.hypot(pixel['read_noise_e'] * pixel_gain * gain / binning,
                            pixel['read_noise_codes'])
        assert math.sqrt(variance - QUANTISATION) == pytest.approx(wanted, rel=0.05)
        assert abs(mean) < 0.05 * wanted


@pytest.mark.parametrize('gain', [1, 4, 16])
def test_goldfish_variance(open_camera, gain):
    camera = open_camera(scene=white(100)).begin(raw())
    for electrons in (0.04, 2, 15, 17, 40, 800 / gain):
        frame = camera.shoot(**manual(round(electrons / GOLDFISH_E_PER_LUX_S * 1e4), gain))
        electrons = frame['ExposureTime'] * 1e-4 * GOLDFISH_E_PER_LUX_S
        assert frame.image().mean() - 1000 == pytest.approx(2 * gain * electrons, rel=0.01, abs=0.3)
        assert frame.image().var() == pytest.approx(
            (2 * gain) ** 2 * (electrons + 1.177 ** 2) + 2.1 ** 2, rel=0.05)


@pytest.mark.parametrize('electrons', [0, 3, 500])
def test_noise_is_white_and_new_in_every_frame(open_camera, electrons):
    camera = open_camera(scene=white(electrons / GOLDFISH_E_PER_LUX_S * 100)).begin(raw())
    noise = np.array([frame.image() for frame in camera.capture([manual(10000, 2)] * 6)], float)
    noise -= noise.mean()

    # Every offset in time and place at once. Chance alone reaches 5.5 deviations.
    echoes = np.fft.irfftn(np.abs(np.fft.rfftn(noise)) ** 2).ravel()
    assert np.abs(echoes[1:] / echoes[0]).max() < 6 / math.sqrt(noise.size)


def test_two_cameras_of_one_kind_share_no_noise(open_camera):
    config = 'cameras: [mono, {camera: mono, id: twin}]'
    first, second = (open_camera(name, config=config, scene=white(0)).begin(raw((800, 600)))
                     .shoot(**manual(1000, 16)).image() for name in ('simcam/mono', 'twin'))
    assert abs(pixels.correlation(first, second)) < 0.01


@pytest.mark.parametrize('mean', [0.1, 1, 3.3, 12, 20])
def test_a_few_electrons_are_counted_as_poisson_says(open_camera, mean):
    camera = open_camera('lab', config=made_up(size=[512, 512]), scene=white(mean / 10))
    counts = camera.begin(raw()).shoot(**manual(10000)).image().ravel() - 100
    wanted = [math.exp(-mean) * mean ** n / math.factorial(n) for n in range(60)]
    assert np.bincount(counts, minlength=60) / counts.size == pytest.approx(wanted, abs=0.003)
    assert (counts.mean(), counts.var()) == pytest.approx((mean, mean), rel=0.025)


def test_binning_gains_its_factor_in_signal_to_noise(open_camera):
    config = made_up(dict(read_noise_e=3), size=[1024, 1024],
                     modes=[dict(binning=n) for n in (1, 2, 4)])
    camera = open_camera('lab', config=config, scene=white(2))
    for binning in (1, 2, 4):
        image = camera.begin(raw((1024 // binning,) * 2)).shoot(**manual(10000, 8)).image() - 100
        assert image.mean() == pytest.approx(160, rel=0.01)
        assert image.mean() / image.std() == pytest.approx(binning * 20 / (20 + 9) ** 0.5, rel=0.02)


def test_dark_current_grows_with_time_and_has_shot_noise(open_camera):
    config = made_up(dict(dark_e_per_s=50), dict(f_number=2, corner_light=[0.3] * 3))
    camera = open_camera('lab', config=config, scene=white(0)).begin(raw())
    for seconds in (0.1, 0.9):
        image = camera.shoot(**manual(seconds * 1e6)).image() - 100
        assert (image.mean(), image.var()) == pytest.approx((50 * seconds,) * 2, rel=0.03)


@pytest.mark.parametrize('lux, binning', [(0, 1), (200, 1), (0, 2), (200, 2)])
def test_fixed_patterns_outlast_frames_and_seeds(open_camera, lux, binning):
    config = made_up(dict(prnu_percent=2, dsnu_e=5, read_noise_e=2), size=[512, 512],
                     modes=[dict(binning=binning)])
    first, second = (open_camera('lab', config=config, scene=white(lux), seed=seed).begin(raw())
                     .shoot(seed, **manual(10000)).image() for seed in (0, 1))
    assert math.sqrt(np.cov(first.ravel(), second.ravel())[0, 1]) == pytest.approx(
        math.hypot(5, 0.02 * 10 * lux) / binning, rel=0.03)


def test_defective_pixels(open_camera):
    config = made_up(dict(defects_ppm=1000), dict(corner_light=[0.3] * 3), size=[512, 512],
                     modes=[{}, dict(binning=2), dict(size=[256, 128])],
                     exposure=dict(max_us=2000000))
    dark, lit = (open_camera('lab', config=config, scene=white(lux), seed=lux) for lux in (0, 100))

    def shot(camera, exposure_us, size=(512, 512), flips=0):
        return camera.begin(raw(size), flips=flips).shoot(**manual(exposure_us)).image()

    long = shot(dark, 2000000)
    hot, dead = long > 100, shot(lit, 10000) == 100
    assert (hot.sum(), dead.sum()) == pytest.approx((0.75 * 262, 0.25 * 262), abs=2)
    # The lens has no hold on a leak: they fill up in the corners too.
    assert (long[hot] == 4095).all()
    assert np.median(shot(dark, 10000)[hot]) - 100 == pytest.approx(400, rel=0.4)

    assert np.array_equal(shot(dark, 2000000, flips=3)[::-1, ::-1] > 100, hot)
    assert np.array_equal(shot(dark, 2000000, (256, 128)) > 100, hot[192:320, 128:384])
    binned = shot(dark, 2000000, (256, 256)) - 100
    assert binned == pytest.approx(1000 * hot.reshape(256, 2, 256, 2).sum((1, 3)), rel=0.08)


def test_the_well_or_the_converter_fills_first(open_camera):
    camera = open_camera('lab', config=made_up(dict(full_well_e=3000)), scene=white(1e6))
    assert (camera.begin(raw()).shoot(**manual(1e6)).image() == 3100).all()
    assert (camera.shoot(**manual(1e6, 2)).image() == 4095).all()

    goldfish = open_camera(scene=white(1e6)).begin(raw())
    assert (goldfish.shoot(**manual(300000, 16)).image() == 4000).all()
