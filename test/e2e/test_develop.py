# SPDX-License-Identifier: LGPL-2.1-or-later
"""simcam develop, and the raw files that it reads."""

import numpy as np
import pytest
from PIL import Image, ImageOps

import dng
import pixels
from harness import data_file, simcam

ALONE = ('--blocks', 'demosaic')
CODES = np.random.default_rng(1).integers(0, 256, (52, 68))
SRGB_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722],
                        [0.0193, 0.1192, 0.9505]])
GREYS = pixels.to_linear([[code] * 3 for code in (243, 200, 160, 122, 85, 52)])
CHART = np.vstack([pixels.to_linear(pixels.CHART_SRGB), GREYS])


def develop(source, *options, suffix='.png'):
    output = source.with_suffix(suffix)
    simcam('develop', source, '-o', output, *options)
    return np.asarray(Image.open(output), float)


def develop_codes(folder, codes, name, *options):
    path = folder / 'frame.raw'
    codes.astype('u1' if name.endswith('8') else '<u2').tofile(path)
    return develop(path, '--format', name, '--size', '{1}x{0}'.format(*codes.shape), *options)


def mosaic(image, order='RGGB', side=1):
    y, x = np.indices(image.shape[:2])
    colours = np.array(['RGB'.index(letter) for letter in order])
    return image[y, x, colours[y // side % 2 * 2 + x // side % 2]]


def degrees_from_neutral(srgb):
    linear = pixels.to_linear(srgb)
    return np.degrees(np.arctan(linear.std(-1) / linear.mean(-1)))


def chart_image(colours):
    """Laid out as the colour-checker scene is."""
    patches = np.kron(colours.reshape(4, 6, 3), np.ones((48, 48, 1)))
    image = np.full((304, 400, 3), colours[22])
    image[56:-56, 56:-56] = patches
    return image


@pytest.mark.parametrize('path, least_db', [('stream', 37.8), ('still', 41)])
def test_demosaic_cpsnr(tmp_path, path, least_db):
    figures = []
    for name in sorted(data_file('photos').glob('*.png')):
        photo = np.asarray(Image.open(name).convert('RGB'))
        result = develop_codes(tmp_path, mosaic(photo), 'SRGGB8', '--path', path, *ALONE)
        assert (mosaic(result) == mosaic(photo)).all()
        figures.append(10 * np.log10(255 ** 2 / ((result - photo)[10:-10, 10:-10] ** 2).mean()))
    print(f'{path}: {np.mean(figures):.2f} dB')
    assert np.mean(figures) >= least_db


def mtf50(image, slope):
    """Of an edge along x = slope * y through the middle, in cycles per pixel."""
    y, x = np.indices(image.shape[:2]) - (len(image) - 1) / 2
    bins = np.round(4 * (x - slope * y)).astype(int) + 48
    inside = (bins >= 0) & (bins <= 96)
    luma = pixels.to_linear(image) @ [0.2126, 0.7152, 0.0722]
    spread = np.diff(np.bincount(bins[inside], luma[inside]) / np.bincount(bins[inside]))
    response = np.abs(np.fft.rfft(spread * np.hamming(96), 2048))
    return np.argmax(response < response[0] / 2) / 512


def test_remosaic_resolves_more_than_binning(tmp_path):
    y, x = np.indices((1024, 1024)) - 511.5
    edge = (0.1 + 0.5 * (x > 0.09 * y)).reshape(128, 8, 128, 8).mean((1, 3))
    codes = mosaic(edge[..., None] * [4095, 4095, 4095], side=2).round()
    options = ('SRGGB12', '--blocks', 'demosaic,tone')
    full = develop_codes(tmp_path, codes, *options, '--quad')
    binned = develop_codes(tmp_path, codes.reshape(64, 2, 64, 2).mean((1, 3)).round(), *options)

    gain = 2 * mtf50(full, 0.09) / mtf50(binned, 0.09)
    print(f'{gain:.2f} times the resolution; false colour {np.ptp(full, axis=2).max()} codes')
    assert gain >= 1.4
    assert np.ptp(full, axis=2).max() <= max(np.ptp(binned, axis=2).max(), 8)


@pytest.mark.parametrize('path', ['stream', 'still'])
def test_real_chart_has_neutral_greys(tmp_path, path):
    raw = tmp_path / 'chart.raw'
    raw.symlink_to(data_file('raw/colour-checker-1920x1080-SBGGR12.raw'))
    image = develop(raw, '--format', 'SBGGR12', '--size', '1920x1080', '--path', path)
    greys = np.array([image[840:890, x:x + 60].mean((0, 1)) for x in (690, 830, 970, 1110)])
    print(f'{path}: greys {degrees_from_neutral(greys).round(1)} degrees from neutral')
    assert (np.diff(greys[:, 1]) < -10).all() and 60 < greys[2, 1] < 200
    assert degrees_from_neutral(greys).max() < 3


@pytest.mark.parametrize('order, response', [('GRBG', (0.9, 1, 0.3)), ('GBRG', (0.35, 1, 0.8)),
                                             ('BGGR', (1.3, 1, 1.1))])
def test_unknown_sensors_get_neutral_greys(tmp_path, order, response):
    crosstalk = np.array([[0.7, 0.25, 0.05], [0.12, 0.73, 0.15], [0.04, 0.28, 0.68]])
    electrons = mosaic(chart_image(CHART @ crosstalk.T * response), order) * 1500
    codes = 64 + np.random.default_rng(2).poisson(electrons) / 5
    image = develop_codes(tmp_path, codes.round(), f'S{order}10', '--black-level', 64)
    greys = pixels.chart_colours(image)[19:23]
    assert degrees_from_neutral(greys).max() < 3
    # AE has made up for a frame that is under a third full.
    assert 100 < greys[2, 1] < 160


@pytest.mark.parametrize('camera, size', [('simcam/goldfish', (640, 480)),
                                          ('simcam/back', (1004, 754))])
def test_a_dng_from_cam_matches_the_camera(tmp_path, write, camera, size):
    scene = write('chart: colour-checker\nlight: {lux: 500, illuminant: A}\n')
    stream = 'width={},height={}'.format(*size)
    # cam writes every stream in one way, but the virtual clock repeats a run exactly.
    for name in ('frame.dng', 'frame-#.bin'):
        simcam('run', '--clock', 'virtual', '--scene', scene, '--', 'cam', '-c', camera, '-C16',
               '-s', f'role=raw,{stream}', '-s', f'role=viewfinder,pixelformat=BGR888,{stream}',
               f'-F{tmp_path / name}')
    own = np.fromfile(max(tmp_path.glob('frame-*stream1-*.bin')), np.uint8).reshape(*size[::-1], 3)

    for path, tolerance in (('stream', 0.5), ('still', 4)):
        image = develop(tmp_path / 'frame.dng', '--path', path)
        assert np.abs(image - own).mean() < tolerance
        seen, wanted = (pixels.chart_colours(pixels.to_linear(one)) for one in (image, own))
        assert np.abs(seen - wanted).max() < 0.01

    whole = (tmp_path / 'frame.dng').read_bytes()
    for length in (6, len(whole) // 2, len(whole) - 20):
        (tmp_path / 'cut.dng').write_bytes(whole[:length])
        assert_refused(tmp_path / 'cut.dng', [], 'truncated')


@pytest.mark.parametrize('name', ['SGRBG10_CSI2P', 'SGBRG12_CSI2P', 'SBGGR14_CSI2P', 'SRGGB16',
                                  'SGRBG14', 'R10_CSI2P', 'R8'])
def test_headerless_formats(tmp_path, name):
    bits, packed = int(name.removesuffix('_CSI2P').lstrip('SRGB')), name.endswith('CSI2P')
    length = 68 * bits // 8 if packed else 68 if bits == 8 else 136
    rows = np.random.default_rng(3).integers(0, 256, (52, length + 6), np.uint8)
    if bits == 14 and not packed:
        rows[:, 1::2] >>= 2
    rows.tofile(tmp_path / 'frame.raw')
    image = develop(tmp_path / 'frame.raw', '--format', name, '--size', '68x52',
                    '--stride', length + 6, *ALONE)
    wanted = pixels.decode_raw(rows[:, :length].copy(), 68, bits, packed) * 255 / (2 ** bits - 1)
    assert np.abs(mosaic(image, name[1:5] if name[0] == 'S' else 'RGGB') - wanted).max() < 0.6


@pytest.mark.parametrize('codes, tags', [
    (CODES, dict(bits=8)),
    (CODES * 257, dict(order='>')),
    (CODES * 4, dict(bits=10, white=1020, tile=32)),
    (CODES * 12 + 200, dict(bits=12, black=200, white=3260, order='>')),
    (CODES * 2 + np.tile([[50, 60], [70, 51]], (26, 34)) + np.arange(52)[:, None] % 3 - 1,
     dict(bits=14, black_size=[2, 2], black=[50, 60, 70, 51], black_rows=np.arange(52) % 3 - 1,
          white=568)),
    (np.pad(CODES, ((3, 2), (5, 2))), dict(white=255, active_area=[3, 5, 56, 74])),
    (255 - CODES, dict(bits=8, table=np.arange(255, -1, -1) * 100, white=25500)),
    (CODES, dict(bits=8, photometric=34892)),
])
def test_dng_storage(tmp_path, codes, tags):
    image = develop(dng.write(tmp_path / 'frame.dng', codes, **tags), *ALONE)
    # A pixel that reaches the white level is white, whatever its own black level.
    unclipped = codes < tags['white'] if 'black_size' in tags else ...
    assert (mosaic(image) == CODES)[unclipped].all()


@pytest.mark.parametrize('orientation', range(2, 9))
def test_dng_is_turned_upright(tmp_path, orientation):
    scene = np.indices((40, 64)).transpose(1, 2, 0) @ [[5, 0, 1], [0, 3, 1]]
    path = dng.write(tmp_path / 'frame.dng', mosaic(scene, 'GRBG'), 8, pattern=[1, 0, 2, 1],
                     orientation=orientation)
    stored = Image.fromarray(scene.astype(np.uint8))
    stored.getexif()[274] = orientation
    assert np.abs(develop(path, *ALONE) - ImageOps.exif_transpose(stored)).mean() < 0.5


@pytest.mark.parametrize('white', ['neutral', 'white_xy'])
def test_another_camera_s_dng_uses_its_own_matrices(tmp_path, white):
    to_camera = np.array([[0.7, -0.1, -0.08], [-0.45, 1.25, 0.22], [-0.08, 0.2, 0.6]])
    # The second calibration is the one for this light.
    tags = dict(matrix1=to_camera[::-1], light1=17, matrix2=to_camera, light2=21, model='other',
                exposure=0.004, iso=200, noise=[1e-4, 1e-6])
    tags[white] = to_camera @ SRGB_TO_XYZ.sum(1) if white == 'neutral' else [0.3127, 0.3290]
    seen = chart_image(CHART @ (to_camera @ SRGB_TO_XYZ).T) / (to_camera @ SRGB_TO_XYZ.sum(1))[1]
    path = dng.write(tmp_path / 'frame.dng', (mosaic(seen) * 65535).round(), **tags)

    image = develop(path, '--blocks', 'awb,matrix,tone,denoise', suffix='.jpg')
    assert np.abs(pixels.to_linear(pixels.chart_colours(image)) - CHART).max() < 0.015
    exif = Image.open(path.with_suffix('.jpg')).getexif()
    assert (exif[272], exif.get_ifd(34665)[33434], exif.get_ifd(34665)[34855]) == (
        'other', 0.004, 200)


def test_a_named_tuning_is_used(tmp_path, write):
    tuning = write('algorithms:\n  black_level: {code: 55}\n  colour_matrix: {saturation: 0}\n')
    codes = mosaic(np.full((32, 32, 3), [255, 55, 55]))
    image = develop_codes(tmp_path, codes, 'SRGGB8', '--tuning', tuning, '--blocks', 'matrix')
    assert np.abs(image - 0.2126 * 255).max() < 1


def assert_refused(source, options, cause, status=2, output='out.png'):
    done = simcam('develop', source, '-o', source.parent / output, *options, check=False)
    assert (done.returncode, done.stderr.count('\n')) == (status, 1), done.stderr
    assert cause in done.stderr
    assert not (source.parent / output).exists()


@pytest.mark.parametrize('tags, cause', [
    (dict(compression=7), 'compression 7 (JPEG)'), (dict(samples=3), 'demosaiced'),
    (dict(sample_format=3), 'floating-point'), (dict(version=[0] * 4), 'not a DNG'),
    (dict(pattern_size=[6, 6], pattern=[1] * 36), '6x6 filter'), (dict(photometric=1), 'no raw'),
    (dict(active_area=[0, 0, 99, 99]), 'active area'), (dict(black=300, white=255), 'black level'),
    (dict(height=5000), 'truncated'), (dict(strip_offsets=[11000] * 6), 'truncated')])
def test_bad_dngs_are_refused(tmp_path, tags, cause):
    assert_refused(dng.write(tmp_path / 'frame.dng', CODES, **tags), [], cause)


@pytest.mark.parametrize('options, cause', [
    ('--format SRGGB12 --size 68x54', 'has 7072 bytes, but 68x54 in this format takes 7344'),
    ('--format SRGGB12 --size 64x52', 'stride of 136'),
    ('--format SRGGB10 --size 68x52', 'do not fit in 10 bits'),
    ('--format SRGGB12 --size 68x52 --black-level 5000', 'black level'),
    ('--format SRGGB12 --size 68x52 --tuning bak', 'back'),
    ('--format SRGGB11 --size 68x52', 'unknown raw format'), ('--size 68', 'not a size'),
    ('--format SRGGB12', '--size'), ('', 'not a DNG'), ('--blocks demosiac', 'demosaic'),
    ('--path slow', 'stream')])
def test_wrong_descriptions_are_refused(tmp_path, options, cause):
    (CODES * 16).astype('<u2').tofile(tmp_path / 'frame.raw')
    assert_refused(tmp_path / 'frame.raw', options.split(), cause)


def test_unusable_paths_are_refused(tmp_path):
    good = dng.write(tmp_path / 'frame.dng', CODES)
    assert_refused(tmp_path / 'absent.dng', [], 'No such file')
    assert_refused(good, [], '.png', output='out.gif')
    assert_refused(good, [], 'absent/out.jpg', status=1, output='absent/out.jpg')
