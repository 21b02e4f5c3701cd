# SPDX-License-Identifier: LGPL-2.1-or-later
"""What the tests of the sensor share: data sheets, made-up sensors and the formulas of a lab."""

import numpy as np
import yaml

from harness import TOP

GOLDFISH_ROW_US = 33331.76 / 480
GOLDFISH_E_PER_LUX_S = 0.100 / 0.520 * 2000


def data_sheet(name):
    return yaml.safe_load((TOP / f'data/cameras/{name}.yaml').read_text())


def windowed(name, size=(512, 512), **mode):
    """A shipped camera that reads only the centre of its array, as a lab would set it."""
    sheet = data_sheet(name)
    sheet['sensor']['modes'] = [dict(size=list(size), **mode)]
    return yaml.safe_dump(sheet)


def made_up(pixel=(), lens=(), **sensor):
    """The camera `lab`. Unless changed, a lux second is 1000 electrons, and an electron a code."""
    pixel = dict(dict(response='srgb', e_per_lux_s=1000, full_well_e=4000, codes_per_e=1,
                      read_noise_e=0, read_noise_codes=0), **dict(pixel))
    sensor = dict(dict(size=[256, 256], bits=12, black_level=100, pixel=pixel,
                       exposure=dict(fine=True)), **sensor)
    return yaml.safe_dump(dict(id='lab', sensor=sensor, lens={'f_number': 0.5, **dict(lens)}))


def white(lux):
    return f'colour: 1\nlight: {{lux: {lux}}}'


def channels(image, order='RGGB', quad=False):
    """The four places of the mosaic's cell, as red, green, green and blue."""
    cell = 2 if quad else 1
    height, width = image.shape
    cells = image.reshape(height // cell // 2, 2, cell, width // cell // 2, 2, cell)
    planes = [cells[:, i // 2, :, :, i % 2].reshape(height // 2, width // 2) for i in range(4)]
    return [planes[i] for i in sorted(range(4), key=lambda i: 'RGB'.index(order[i]))]


def temporal_variance(first, second):
    """Of one frame. The difference of two leaves out the picture and every fixed pattern."""
    return np.var(first - second) / 2


def edge_positions(image):
    """Where each row of a rising edge crosses, in pixels from the left of the picture."""
    low, high = image[:, :8].mean(), image[:, -8:].mean()
    return ((high - image) / (high - low)).sum(1)


def line_spread_variance(image, slope):
    """Of an edge that moves right by `slope` each row, in square pixels. Rows are phase-stepped."""
    height, width = image.shape
    low, high = image[:, :4].mean(), image[:, -4:].mean()
    level = (image - low) / (high - low)
    x = np.arange(width) + 0.5 - slope * (np.arange(height)[:, None] - (height - 1) / 2)
    x -= (1 - level).sum(1).mean()

    # By parts, the second moment of the line spread is twice that of the edge's error.
    return 2 * (x * ((x > 0) - level)).sum(1).mean()
