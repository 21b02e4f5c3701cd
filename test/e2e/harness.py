# SPDX-License-Identifier: LGPL-2.1-or-later
"""Running the built `simcam` command, and finding test data."""

import json
import os
import pathlib
import subprocess

import pytest

TOP = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get('SIMCAM_BUILD', TOP / 'build')).resolve()
SIMCAM = BUILD / 'simcam'
TINY_CAMERAS = TOP / 'test/stress/cameras/all.yaml'
SINGLE_CAMERAS = ['simcam/back', 'simcam/front', 'simcam/mono', 'simcam/goldfish']
CAMERAS = [*SINGLE_CAMERAS, 'simcam/dual']


def simcam(*args, check=True, timeout=300, **kwargs):
    done = subprocess.run([SIMCAM, *map(str, args)], capture_output=True, text=True,
                          errors='replace', timeout=timeout, **kwargs)
    assert not check or done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]
    return done


def data_file(name):
    folder = os.environ.get('SIMCAM_TEST_DATA')
    if not folder:
        pytest.skip('SIMCAM_TEST_DATA is unset')
    return pathlib.Path(folder).resolve() / name


def read_trace(path, kind='frame'):
    records = map(json.loads, path.read_text().splitlines())
    return [record for record in records if record['type'] == kind]
