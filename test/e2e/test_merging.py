# SPDX-License-Identifier: LGPL-2.1-or-later
"""What several frames, two sensors or a remosaic gain over one plain frame."""

import errno

import numpy as np
import pytest

import pixels
from camera import focus_at, manual, rgb, still
from harness import read_trace

pytestmark = pytest.mark.core

PREVIEW, BOTH = 1, 3
HDR, NIGHT = 2, 4
SIZE = (1004, 754)
# With denoising and sharpening off, what is measured is the merge's doing.
PLAIN = dict(NoiseReductionMode=0, Sharpness=0.0, ZeroShutterLag=False, **focus_at(1 / 1.5))


def luma(image):
    return pixels.to_linear(image) @ [0.2126, 0.7152, 0.0722]


def snr_db(image, x=0.75):
    flat = pixels.patch(luma(image), x, 0.5, 0.15)
    return 20 * np.log10(flat.mean() / flat.std())


def frequency_at(image, contrast=0.5, rows=600, reach=24):
    """In cycles per pixel, from the edge through the middle, by the method of ISO 12233."""
    height, width = image.shape[:2]
    part = luma(image)[height // 2 - rows // 2:height // 2 + rows // 2,
                       width // 2 - 60:width // 2 + 60]
    low, high = part[:, :10].mean(), part[:, -10:].mean()
    y = np.arange(rows)
    edge = np.polyval(np.polyfit(y, ((high - part) / (high - low)).sum(1), 1), y)
    bins = np.floor(4 * (np.arange(120) + 0.5 - edge[:, None] + reach)).astype(int)
    kept = (bins >= 0) & (bins < 8 * reach)
    spread = np.diff(np.bincount(bins[kept], part[kept]) / np.bincount(bins[kept]))
    response = np.abs(np.fft.rfft(spread * np.hanning(len(spread)) ** 4, 4096))
    return np.argmax(response < contrast * response[0]) * 4 / 4096


def test_night_mode_gains_7_db_and_stays_sharp(open_camera, tmp_path):
    camera = open_camera('simcam/back', trace=tmp_path / 'trace',
                         scene='chart: slanted-edge\nshake: 1\nlight: {lux: 120}')
    camera.begin(rgb(), still((2008, 1508)), **PLAIN, **manual(10000, 16)).run(6, PREVIEW)
    singles, merged = zip(*[(camera.run(1, BOTH, HdrMode=0).image(1),
                             camera.run(1, BOTH, HdrMode=NIGHT).image(1)) for _ in range(3)])

    assert snr_db(merged[0]) - snr_db(singles[0]) >= 7
    assert luma(merged[0]).mean() == pytest.approx(luma(singles[0]).mean(), rel=0.03)
    assert np.mean([frequency_at(image) for image in merged]) >= 0.9 * np.mean(
        [frequency_at(image) for image in singles])

    camera.close()
    pictures = read_trace(tmp_path / 'trace', 'picture')
    assert [(p['kind'], len(p['frames'])) for p in pictures[:2]] == [('single', 1), ('night', 8)]


def test_hdr_holds_three_stops_more(open_camera):
    """Each step of the wedge is a stop brighter, and has a mark half a stop darker."""
    steps = ''.join(f'  - {{colour: {colour}, place: [{0.08 * i - 0.44:.2f}, -0.25], size: {size},'
                    f' light: {{lux: {25 * 2 ** i}}}}}\n'
                    for i in range(12) for colour, size in ((0.18, 0.07), (0.127, 0.03)))
    camera = open_camera('simcam/back', scene=f'chart: grey\nlight: {{lux: 200}}\nlayers:\n{steps}')
    camera.begin(rgb(), still(SIZE), ZeroShutterLag=False).run(15, PREVIEW)

    def steps_with_detail(frame):
        image, y = frame.image(1).mean(2), 0.5 - 0.25 * SIZE[0] / SIZE[1]
        return {i for i in range(12)
                if pixels.patch(image, 0.06 + 0.08 * i, y + 0.033, 0.012).mean() >
                pixels.patch(image, 0.06 + 0.08 * i, y, 0.012).mean() + 3}

    single, merged = (steps_with_detail(camera.run(1, BOTH, HdrMode=mode)) for mode in (0, HDR))
    assert merged >= single and len(merged) >= len(single) + 3


def test_hdr_shows_the_window_and_the_room(open_camera):
    camera = open_camera('simcam/back', scene='drawing: window\nlight: {lux: 250}\nshake: 1')
    camera.begin(rgb(), still(SIZE), ZeroShutterLag=False).run(15, PREVIEW)
    single, merged = (camera.run(1, BOTH, HdrMode=mode).image(1) for mode in (0, HDR))
    assert (single.min(2) > 250).mean() > 0.1 > 10 * (merged.min(2) > 250).mean()
    assert np.percentile(merged, 25) >= 0.95 * np.percentile(single, 25)


@pytest.mark.parametrize('mode', [HDR, NIGHT])
def test_a_moving_target_leaves_no_ghost(open_camera, mode):
    scene = ('chart: grey\nlayers:\n'
             '  - {colour: 0.9, place: [0, -0.3], size: [0.5, 0.1], light: {lux: 4000}}\n'
             '  - {drawing: target, place: [-0.3, 0], size: 0.2, motion: {velocity: [0.3, 0]}}')
    camera = open_camera('simcam/back', scene=scene)

    def band(hdr_mode):
        camera.begin(rgb(), still(SIZE), **PLAIN, **manual(15000, 6)).run(6, PREVIEW)
        return pixels.resize(camera.run(1, BOTH, HdrMode=hdr_mode).image(1),
                             (251, 188))[60:130].mean(2)

    single, merged = band(0), band(mode)
    toned = np.polyval(np.polyfit(single.ravel(), merged.ravel(), 3), single)
    assert np.percentile(np.abs(merged - toned), 99.5) < 8


def test_without_a_still_stream_every_request_is_merged(open_camera):
    camera = open_camera(scene='chart: grey\nlight: {lux: 20}')
    camera.begin(rgb(), NoiseReductionMode=0, **manual(20000, 8))
    single, merged = camera.shoot(3), camera.shoot(HdrMode=NIGHT)
    assert snr_db(merged.image()) - snr_db(single.image()) >= 7
    assert merged.metadata.get('HdrMode', NIGHT) == NIGHT


@pytest.mark.parametrize('config, flips, wish', [('default', 0, rgb((1920, 1080))),
                                                 ('default', 3, still((2008, 1508))),
                                                 ('phone', 1, rgb((1280, 960)))])
def test_the_dual_camera_gains_3_db_in_low_light(open_camera, config, flips, wish):
    back, dual = (open_camera(name, config=config,
                              scene='chart: slanted-edge\nlight: {lux: 15}').begin(
                                  wish, flips=flips, FrameDurationLimits=[33333, 33333],
                                  **PLAIN).shoot(7).image()
                  for name in ('simcam/back', 'simcam/dual'))
    turn = {'default': lambda image: image[::-1, ::-1] if flips else image,
            'phone': lambda image: np.rot90(image[:, ::-1])}[config]

    assert snr_db(turn(dual)) - snr_db(turn(back)) >= 3
    assert dual.mean((0, 1)) == pytest.approx(back.mean((0, 1)), abs=4)
    assert frequency_at(turn(dual)) >= 0.8 * frequency_at(turn(back))


def test_the_dual_camera_and_its_members_exclude_each_other(open_camera):
    camera = open_camera('simcam/dual')
    for member in ('simcam/back', 'simcam/mono'):
        assert camera.call('acquire', member, check=False)['result'] == -errno.EBUSY
    camera.call('acquire', 'simcam/front')
    camera.call('release', 'simcam/front')
    camera.call('release')

    camera.call('acquire', 'simcam/mono')
    assert camera.call('acquire', check=False)['result'] == -errno.EBUSY
    camera.call('release', 'simcam/mono')
    camera.call('acquire')


def test_remosaic_resolves_more_than_binning(open_camera):
    """Lines are resolved while they keep a tenth of their contrast and are not aliased."""
    camera = open_camera('simcam/back', scene='chart: slanted-edge\nlight: {lux: 4000}')

    def line_pairs(size):
        image = camera.begin(still(size), **PLAIN, **manual(12000)).shoot().middle_rows(600)
        return min(frequency_at(image, 0.1), 0.5) * size[0]

    assert line_pairs((8032, 6032)) >= 1.4 * line_pairs((4016, 3016))


def test_a_remosaiced_still_is_that_much_sharper_too(open_camera):
    camera = open_camera('simcam/back', scene='chart: slanted-edge\nlight: {lux: 4000}')
    binned, full = (size[0] * frequency_at(camera.begin(
        still(size), **focus_at(1 / 1.5), **manual(12000)).shoot().middle_rows(600))
        for size in ((4016, 3016), (8032, 6032)))
    assert full >= 1.4 * binned
