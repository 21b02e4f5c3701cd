# SPDX-License-Identifier: LGPL-2.1-or-later
"""Files as people save them, and files beyond the limits."""

import resource
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from camera import Camera, rgb
from harness import simcam

pytestmark = pytest.mark.core

FILES = {
    'camera.yaml': 'version: 1\nid: small\nlocation: back\ntuning: tuning.yaml\nsensor:\n'
                   '  size: [96, 64]\n  pixel_um: 4\n  pattern: GRBG\n',
    'tuning.yaml': 'version: 1\nalgorithms:\n  ae: {target: 0.09}\n',
    'scene.yaml': 'version: 1\nchart: grey\nlight: {lux: 900, illuminant: lamp.csv}\n'
                  'lamp: {lux: 100, illuminant: 3200K}\n',
    'lamp.csv': '380,0.5\n480,0.75\n580,1.25\n680,1.5\n780,1.75\n',
}

WAYS_TO_SAVE = {
    'byte-order mark': lambda text: text.encode('utf-8-sig'),
    'UTF-16': lambda text: text.replace('\n', '\r\n').encode('utf-16'),
    'UTF-16 with no mark': lambda text: text.encode('utf-16-be'),
    'CRLF': lambda text: text.replace('\n', '\r\n').encode(),
    'CR': lambda text: text.replace('\n', '\r').encode(),
    'a comment in a code page': lambda text: ('# é\n' + text).encode('cp1252'),
    'no last line end': lambda text: text.rstrip().encode(),
}

WAYS_TO_TYPE = {
    'letter case': [('chart: grey', 'Chart: GREY'), ('GRBG', 'grbg'), ('pixel_um', 'Pixel-UM'),
                    ('ae:', 'AE:'), ('back', 'Back')],
    'a space before K': [('3200K', '3200 K')],
    'a small k': [('3200K', '3200k')],
    'semicolons and decimal commas': [(FILES['lamp.csv'],
                                       FILES['lamp.csv'].replace(',', ';').replace('.', ','))],
    'titles': [('380,', 'My lamp\nWavelength (nm),Power\n380,')],
}


def picture_from(folder, save=str.encode, edits=()):
    folder.mkdir()
    for name, text in FILES.items():
        for old, new in edits:
            text = text.replace(old, new)
        (folder / name).write_bytes(save(text))

    camera = Camera('small', config=folder / 'camera.yaml', scene=folder / 'scene.yaml')
    try:
        return camera.begin(rgb((96, 64))).shoot(after=12).image()
    finally:
        camera.close()


@pytest.fixture(scope='module')
def clean(tmp_path_factory):
    return picture_from(tmp_path_factory.mktemp('files') / 'clean')


def test_each_clean_file_shows_in_the_picture(clean, tmp_path):
    assert clean[..., 1].mean() == pytest.approx(255 * (1.055 * 0.09 ** (1 / 2.4) - 0.055), abs=6)
    for index, edit in enumerate([('GRBG', 'RGGB'), ('3200K', '3300K'), ('0.75', '0.85')]):
        assert not np.array_equal(picture_from(tmp_path / str(index), edits=[edit]), clean)


@pytest.mark.parametrize('way', [*WAYS_TO_SAVE, *WAYS_TO_TYPE])
def test_a_variant_gives_the_same_picture(clean, tmp_path, way):
    picture = picture_from(tmp_path / 'Mes caméras', WAYS_TO_SAVE.get(way, str.encode),
                           WAYS_TO_TYPE.get(way, ()))
    assert np.array_equal(picture, clean)


@pytest.mark.parametrize('size', [(1, 1), (1, 5000), (10000, 10000)])
def test_a_picture_of_any_size_fills_the_view(open_camera, tmp_path, size):
    picture = Image.new('P', size)
    picture.putpalette([200, 60, 60])
    picture.save(tmp_path / 'red.png', compress_level=1)

    camera = open_camera(scene=tmp_path / 'red.png')
    seen = camera.begin(rgb(), AwbEnable=False, ColourGains=[1.0, 1.0]).shoot(after=8).image()
    linear = ((seen.reshape(4, 120, 640, 3).mean((1, 2)) / 255 + 0.055) / 1.055) ** 2.4
    assert linear[:, 0] / linear[:, 1] == pytest.approx([0.5776 / 0.0452] * 4, rel=0.1)


def refusal(tmp_path, name, content):
    def cap_memory():
        resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))

    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    done = simcam('check', name, check=False, cwd=tmp_path, preexec_fn=cap_memory)
    assert done.returncode == 2 and name in done.stderr
    return done.stderr


@pytest.mark.parametrize('content, words', [
    ('light: {lux: 1,5}', 'write decimals with a point'),
    ('light: {illuminant: 3.200K}', '3.200K'),
    ('light:\n  lux:400', 'with a colon and a space'),
    ('light:\n\tlux: 400', ':2: this line is indented with a tab'),
    ('light:\u00a0{lux: 400}', 'no-break space'),
    ('image: "C:\\photos\\me.png"', "write a path with '/'"),
    ('image: A.YAML', "did you mean 'a.yaml'?"),
    ('image: caf\xe9.png'.encode('cp1252'), 'save the file as UTF-8'),
    ('lihgt: {lux: 400}', "did you mean 'light'?"),
    ('shake: 1\nShake: 2', ':2: Shake: already given on line 1'),
    (b'PK\3\4', 'a spreadsheet'),
    (b'\0\0\0\x18ftypheic', 'not a PNG or JPEG picture, but a HEIC picture'),
])
def test_a_doubtful_file_is_refused_with_its_cause(tmp_path, content, words):
    assert words in refusal(tmp_path, 'a.yaml', content)


def png_claiming(width, height):
    def chunk(body):
        return struct.pack('>I', len(body) - 4) + body + struct.pack('>I', zlib.crc32(body))

    return (b'\x89PNG\r\n\x1a\n' + chunk(b'IHDR' + struct.pack('>IIB4x', width, height, 8)) +
            chunk(b'IDAT' + zlib.compress(bytes(100))))


BEYOND_LIMITS = {
    '8 MiB': lambda: '#' * (8 << 20) + '\n',
    '32 deep': lambda: '[' * 1000000,
    '300000 keys and values': lambda: 'layers: [' + '1,' * 4000000 + ']',
    'counting aliases': lambda: 'a0: &a0 [1, 1]\n' + ''.join(
        f'a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n' for i in range(29)),
    '10000 anchors': lambda: 'layers:\n' + ''.join(f'- &a{i} 1\n' for i in range(200000)),
    '200 keys': lambda: ''.join(f'key{i}: 1\n' for i in range(100000)),
    '4096 bytes': lambda: 'image: ' + 'a' * 5000,
    '5000': lambda: 'timeline:\n' + '- {at: 1, distance: 2}\n' * 5001,
    '32': lambda: 'layers:\n' + '- {chart: grey}\n' * 33,
    '20000': lambda: ''.join(f'{380 + i / 100},1\n' for i in range(40000)),
    '100 megapixels': lambda: png_claiming(20000, 20000),
    'a chunk is longer': lambda: png_claiming(5, 3)[:33] + b'\x4b\0\0\0eXIf',
    '65535 pixels a side': lambda: png_claiming(1, 70000),
}


@pytest.mark.parametrize('limit', BEYOND_LIMITS)
def test_a_file_beyond_a_limit_is_refused_in_little_memory(tmp_path, limit):
    assert limit in refusal(tmp_path, 'a.csv' if limit == '20000' else 'a', BEYOND_LIMITS[limit]())


def test_the_longest_timeline_is_accepted(write):
    scene = write('timeline:\n' + ''.join(
        f'- {{at: {i}, over: 1, distance: 2, light: {{lux: {i}, illuminant: {2000 + i}K}}}}\n'
        for i in range(5000)))
    assert 'a good scene file' in simcam('check', scene).stdout
