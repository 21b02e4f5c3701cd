# SPDX-License-Identifier: LGPL-2.1-or-later
"""Other ISPs, each as a function that develops one RGGB frame, or None where it is missing."""

import ctypes

import numpy as np

from rig import library

NO_OPENCV = 'needs python3-opencv'
NO_SOFTWARE_ISP = "needs libcamera 0.7.2's DebayerCpu"

# Those of simcam/back.
BLACK_LEVEL, WHITE_LEVEL = 64, 1023
# White balance and a colour matrix in one. The values make no difference to the time.
MATRIX = np.float32([[1.6, -0.4, -0.2], [-0.3, 1.5, -0.2], [-0.1, -0.5, 1.6]]) * [1.8, 1, 1.6]


def check_developed(name, green, raw):
    """A peer that did not do its work would make its time meaningless."""
    likeness = np.corrcoef(green[8:-8:2, 9:-8:2].ravel(), raw[8:-8:2, 9:-8:2].ravel())[0, 1]
    if not likeness > 0.8:
        raise RuntimeError(f'{name} did not develop the frame: correlation {likeness:.2f}')


def opencv(raw, allocating=False):
    """
    Subtract, edge-aware demosaic, 3x3, to 8 bits, LUT and I420, on one thread. Unless it is
    `allocating`, each step writes over its last result, and is not charged for fresh memory.
    """
    try:
        import cv2
    except ImportError:
        return None

    cv2.setNumThreads(1)
    curve = np.uint8(255 * np.linspace(0, 1, 256) ** (1 / 2.2) + 0.5)
    matrix = np.float32(MATRIX)
    steps = [
        lambda image, out: cv2.subtract(image, (BLACK_LEVEL, 0, 0, 0), out),
        lambda image, out: cv2.cvtColor(image, cv2.COLOR_BayerBG2RGB_EA, out),
        lambda image, out: cv2.transform(image, matrix, out),
        lambda image, out: cv2.convertScaleAbs(image, out, 255 / (WHITE_LEVEL - BLACK_LEVEL)),
        lambda image, out: cv2.LUT(image, curve, out),
        lambda image, out: cv2.cvtColor(image, cv2.COLOR_RGB2YUV_I420, out),
    ]
    kept = [None] * len(steps)

    def develop():
        image, results = raw, [None] * len(steps) if allocating else kept
        for index, step in enumerate(steps):
            image = results[index] = step(image, results[index])
        return image

    check_developed('OpenCV', develop()[:len(raw)], raw)
    return develop


def software_isp(raw):
    """libcamera's DebayerCpu with its colour matrix on, to XRGB8888, on its usual two threads."""
    peer = library('software-isp')
    if not hasattr(peer, 'software_isp_open'):
        return None

    height, width = raw.shape
    size = (ctypes.c_int * 2)()
    peer.software_isp_open.restype = ctypes.POINTER(ctypes.c_uint8)
    output = peer.software_isp_open(raw.ctypes, width, height, BLACK_LEVEL,
                                    np.float32(MATRIX).ctypes, size)
    if not output:
        raise RuntimeError("cannot configure libcamera's software ISP")

    peer.software_isp_run()
    # It leaves out a border.
    left, top = (width - size[0]) // 2 & ~1, (height - size[1]) // 2 & ~1
    check_developed('DebayerCpu', np.ctypeslib.as_array(output, (size[1], size[0], 4))[..., 1],
                    raw[top:top + size[1], left:left + size[0]])
    return peer.software_isp_run
