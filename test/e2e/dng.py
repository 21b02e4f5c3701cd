# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writing DNG files, from the TIFF and DNG specifications."""

import struct

import numpy as np

BYTE, ASCII, SHORT, LONG, RATIONAL, SRATIONAL, DOUBLE = 1, 2, 3, 4, 5, 10, 12
LETTERS = {BYTE: 'B', ASCII: 'B', SHORT: 'H', LONG: 'I', RATIONAL: 'I', SRATIONAL: 'i', DOUBLE: 'd'}
TAGS = dict(
    width=(256, LONG), height=(257, LONG), bits=(258, SHORT), compression=(259, SHORT),
    photometric=(262, SHORT), model=(272, ASCII), strip_offsets=(273, LONG),
    orientation=(274, SHORT), samples=(277, SHORT), strip_rows=(278, LONG),
    strip_bytes=(279, LONG), tile_width=(322, LONG), tile_height=(323, LONG),
    tile_offsets=(324, LONG), tile_bytes=(325, LONG), sample_format=(339, SHORT),
    pattern_size=(33421, SHORT), pattern=(33422, BYTE), exposure=(33434, RATIONAL),
    iso=(34855, SHORT), version=(50706, BYTE), table=(50712, SHORT), black_size=(50713, SHORT),
    black=(50714, RATIONAL), black_rows=(50716, SRATIONAL), white=(50717, SHORT),
    matrix1=(50721, SRATIONAL), matrix2=(50722, SRATIONAL), neutral=(50728, RATIONAL),
    white_xy=(50729, RATIONAL), light1=(50778, SHORT), light2=(50779, SHORT),
    active_area=(50829, LONG), noise=(51041, DOUBLE))


def pack_rows(codes, bits, order):
    if bits == 16:
        return codes.astype(order + 'u2').tobytes()
    digits = codes[..., None] >> np.arange(bits)[::-1] & 1
    return np.packbits(digits.reshape(len(codes), -1), axis=1).tobytes()


def pack_values(kind, values, order):
    values = list(values.encode() + b'\0') if kind == ASCII else np.ravel(values).tolist()
    count = len(values)
    if kind in (RATIONAL, SRATIONAL):
        values = [part for value in values for part in (round(value * 100000), 100000)]
    return count, struct.pack(f'{order}{len(values)}{LETTERS[kind]}', *values)


def write(path, codes, bits=16, order='<', tile=None, **given):
    """An RGGB mosaic in strips of 10 rows, or in square tiles. `given` sets more TAGS."""
    height, width = codes.shape
    tags = dict(width=width, height=height, bits=bits, compression=1, photometric=32803, samples=1,
                pattern_size=[2, 2], pattern=[0, 1, 1, 2], version=[1, 4, 0, 0])
    if tile:
        padded = np.pad(codes, ((0, tile), (0, tile)))
        blocks = [padded[y:y + tile, x:x + tile]
                  for y in range(0, height, tile) for x in range(0, width, tile)]
        tags.update(tile_width=tile, tile_height=tile)
    else:
        blocks = [codes[y:y + 10] for y in range(0, height, 10)]
        tags.update(strip_rows=10)

    blocks = [pack_rows(block, bits, order) for block in blocks]
    sizes = [len(block) for block in blocks]
    kind, pixels_start = 'tile' if tile else 'strip', 4096
    tags.update({f'{kind}_offsets': pixels_start + np.cumsum([0] + sizes[:-1]),
                 f'{kind}_bytes': sizes}, **given)

    directory, extra = struct.pack(order + 'H', len(tags)), b''
    for name in sorted(tags, key=TAGS.get):
        count, data = pack_values(TAGS[name][1], tags[name], order)
        if len(data) > 4:
            offset = struct.pack(order + 'I', 14 + 12 * len(tags) + len(extra))
            data, extra = offset, extra + data + bytes(len(data) % 2)
        directory += struct.pack(order + 'HHI4s', *TAGS[name], count, data)

    head = (b'II' if order == '<' else b'MM') + struct.pack(order + 'HI', 42, 8)
    head += directory + bytes(4) + extra
    assert len(head) <= pixels_start
    path.write_bytes(head.ljust(pixels_start, b'\0') + b''.join(blocks))
    return path
