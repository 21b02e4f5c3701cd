# SPDX-License-Identifier: LGPL-2.1-or-later
"""The stages of rig.h, and timing them."""

import ctypes
import functools
import os
import statistics
import subprocess
import sys
import time

import numpy as np

from harness import BUILD, TOP


@functools.cache
def library(name):
    """Built here: Meson before 1.7 builds by default whatever a benchmark depends on."""
    path = f'test/benchmark/{name}.so'
    done = subprocess.run(['ninja', '-C', BUILD, path], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    return ctypes.CDLL(BUILD / path)


class RawFrame(ctypes.Structure):
    _fields_ = [('width', ctypes.c_int), ('height', ctypes.c_int), ('order', ctypes.c_int),
                ('quad', ctypes.c_bool), ('bits', ctypes.c_int), ('white_level', ctypes.c_int),
                ('flips', ctypes.c_bool * 2), ('pixels', ctypes.POINTER(ctypes.c_uint16)),
                ('stride', ctypes.c_ssize_t)]


class Rig:
    def __init__(self, camera, width, scene='default'):
        os.environ.setdefault('SIMCAM_DATA_ROOT', str(TOP))
        self.library = library('rig')
        self.library.rig_create.restype = ctypes.c_void_p
        self.library.rig_raw.restype = ctypes.POINTER(RawFrame)
        self.handle = ctypes.c_void_p(
            self.library.rig_create(camera.encode(), width, str(scene).encode()))
        if not self.handle:
            raise RuntimeError(f'cannot set up the camera {camera}')
        self.frame = self.library.rig_raw(self.handle).contents
        self.pixel_count = self.frame.width * self.frame.height

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.library.rig_destroy(self.handle)

    def raw(self):
        """A copy of the last raw frame."""
        rows = np.ctypeslib.as_array(self.frame.pixels, (self.frame.height, self.frame.stride))
        return rows[:, :self.frame.width].copy()

    def stage(self, name, *others):
        function = getattr(self.library, f'rig_{name}')

        def run():
            if result := function(self.handle, *(other.handle for other in others)):
                raise OSError(-result, f'{name}: {os.strerror(-result)}')
        return run


def median_cpu_ms(steps, rounds):
    """
    Time (name, function) steps, leaving out those with no name. They take turns, so that
    whatever else the host does falls on all alike. The first round only warms up.
    """
    times = {name: [] for name, _ in steps}
    for _ in range(1 + rounds):
        for name, function in steps:
            start = time.process_time()
            function()
            times[name].append(1000 * (time.process_time() - start))
    return {name: statistics.median(spent[1:]) for name, spent in times.items() if name}
