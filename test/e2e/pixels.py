# SPDX-License-Identifier: LGPL-2.1-or-later
"""Pixel formats and colour arithmetic, written from the standards and not from simcam's code."""

import io
import re

import numpy as np
from PIL import Image

LUMA = {'Rec601': (0.299, 0.114), 'Rec709': (0.2126, 0.0722), 'Rec2020': (0.2627, 0.0593)}
NAMED_SPACES = {'sYCC': 'Rec709/sRGB/Rec601/Full', 'Rec709': 'Rec709/Rec709/Rec709/Limited',
                'SMPTE170M': 'SMPTE170M/Rec709/Rec601/Limited',
                'Rec2020': 'Rec2020/Rec709/Rec2020/Limited'}
RGB_BYTES = {'RGB888': (3, [2, 1, 0]), 'BGR888': (3, [0, 1, 2]),
             'XRGB8888': (4, [2, 1, 0]), 'XBGR8888': (4, [0, 1, 2])}

# The sRGB colours that X-Rite's figures give for its chart's first 18 patches.
CHART_SRGB = np.array([
    (116, 79, 65), (197, 144, 127), (91, 120, 155), (91, 108, 64), (131, 127, 175), (95, 189, 172),
    (224, 124, 48), (69, 90, 167), (197, 80, 95), (93, 58, 104), (156, 187, 58), (227, 161, 39),
    (40, 62, 145), (61, 147, 70), (178, 54, 57), (236, 200, 15), (191, 79, 146), (0, 133, 165)])


def decode_raw(rows, width, bits, packed):
    if not packed:
        return (rows if bits == 8 else rows.view('<u2'))[:, :width].astype(int)
    count = 2 if bits == 12 else 4
    groups = rows.reshape(len(rows), -1, count * bits // 8).astype(int)
    low = sum(groups[..., count + i] << 8 * i for i in range(groups.shape[2] - count))
    extra = bits - 8
    codes = [groups[..., i] << extra | low >> i * extra & (1 << extra) - 1 for i in range(count)]
    return np.stack(codes, -1).reshape(len(rows), -1)[:, :width]


def decode_yuv(data, name, width, height, space):
    if name == 'YUYV':
        rows = data.reshape(height, -1)
        y, u, v = rows[:, ::2], rows[:, 1::4], rows[:, 3::4]
    else:
        y, chroma = data[:width * height].reshape(height, width), data[width * height:]
        u, v = (chroma.reshape(2, height // 2, -1) if name == 'YUV420' else chroma.reshape(
            height // 2, -1, 2).transpose(2, 0, 1)[::1 if name == 'NV12' else -1])
        u, v = u.repeat(2, 0), v.repeat(2, 0)

    _, _, encoding, value_range = NAMED_SPACES.get(space, space).split('/')
    y, u, v = y.astype(float), u.repeat(2, 1) - 128.0, v.repeat(2, 1) - 128.0
    if value_range == 'Limited':
        y, u, v = (y - 16) * 255 / 219, u * 255 / 224, v * 255 / 224
    kr, kb = LUMA[encoding]
    r, b = y + 2 * (1 - kr) * v, y + 2 * (1 - kb) * u
    return np.stack([r, (y - kr * r - kb * b) / (1 - kr - kb), b], -1)


def decode(data, stream):
    name, width, height = stream['format'], stream['width'], stream['height']
    if name == 'MJPEG':
        return np.asarray(Image.open(io.BytesIO(data)).convert('RGB'), float)
    assert len(data) == stream['frame_size']
    data = np.frombuffer(data, np.uint8)

    if name in RGB_BYTES:
        size, order = RGB_BYTES[name]
        return data.reshape(height, width, size)[..., order].astype(float)
    if name == 'RGB565':
        words = data.view('<u2').reshape(height, width)
        return np.stack([(words >> 11) / 31, (words >> 5 & 63) / 63, (words & 31) / 31], -1) * 255
    if raw := re.fullmatch(r'(?:S[RGB]{4}|R)(\d+)(_CSI2P)?', name):
        return decode_raw(data.reshape(height, stream['stride']), width, int(raw[1]), raw[2])
    return decode_yuv(data, name, width, height, stream['colour_space'])


def to_linear(srgb):
    level = np.asarray(srgb) / 255
    return np.where(level <= 0.04045, level / 12.92, ((np.abs(level) + 0.055) / 1.055) ** 2.4)


def patch(image, x=0.5, y=0.5, share=0.1):
    """The part of a picture about a point, all in shares of its size, on whole mosaic cells."""
    height, width = image.shape[:2]
    top, left = int((y - share / 2) * height) & ~3, int((x - share / 2) * width) & ~3
    return image[top:top + (int(share * height) & ~3), left:left + (int(share * width) & ~3)]


def chart_colours(image):
    """The 24 patches of the colour-checker scene, in a picture as wide as the view."""
    aspect = image.shape[1] / image.shape[0]
    return np.array([patch(image, 0.5 + 0.12 * (i % 6 - 2.5), 0.5 + 0.12 * aspect * (i // 6 - 1.5),
                           0.05).mean((0, 1)) for i in range(24)])


def assert_chart_colours(image, tolerance=12):
    """Hue and saturation are the chart's, and its greys neutral, at whatever exposure."""
    seen, wanted = to_linear(chart_colours(image)), to_linear(CHART_SRGB)
    scaled = 255 * (np.maximum(seen[:18], 0) * wanted.mean() / seen[:18].mean()) ** (1 / 2.2)
    assert np.abs(scaled - 255 * wanted ** (1 / 2.2)).mean() < tolerance
    assert np.abs(seen[19:22] / seen[19:22, 1:2] - 1).max() < 0.08


def resize(image, size):
    picture = Image.fromarray(np.clip(image, 0, 255).round().astype(np.uint8))
    return np.asarray(picture.resize(size, Image.BOX), float)


def correlation(a, b):
    return np.corrcoef(np.ravel(a), np.ravel(b))[0, 1]


def detail(image):
    """The mean square step between neighbours, for telling sharp from blurred."""
    grey = image.mean(2) if image.ndim == 3 else image
    return (np.diff(grey, axis=1) ** 2).mean()
