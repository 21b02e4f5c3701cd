# SPDX-License-Identifier: LGPL-2.1-or-later
"""Raw files as a camera's source."""

import numpy as np
import pytest

import pixels
from camera import raw, rgb
from harness import simcam

HEADERLESS = 'id: replay\nsource: {path: shots, format: SGRBG10, size: [128, 96], fps: 50}'


@pytest.fixture
def shots(tmp_path):
    (tmp_path / 'shots').mkdir()
    codes = np.random.default_rng(1).integers(0, 1024, (3, 96, 128)).astype('<u2')
    for number, frame in zip((9, 10, 11), codes):
        frame.tofile(tmp_path / f'shots/{number}.raw')
    return codes


@pytest.mark.parametrize('flips, axes', [(0, []), (3, [0, 1])])
def test_a_folder_plays_in_order_and_loops(open_camera, shots, flips, axes):
    camera = open_camera('replay', config=HEADERLESS)
    frames = camera.begin(raw(), flips=flips, FrameDurationLimits=[20000, 20000]).capture(5)
    assert all(np.array_equal(frame.image(), np.flip(shots[i % 3], axes))
               for i, frame in enumerate(frames))
    assert frames[1].timestamp - frames[0].timestamp == 20000000
    assert not {'ExposureTime', 'AnalogueGain', 'TestPatternMode'} & set(camera.controls)


def test_a_bad_file_costs_its_frame_alone(open_camera, shots, tmp_path, write):
    (tmp_path / 'shots/10.raw').write_bytes(b'short')
    camera = open_camera('replay', config=HEADERLESS).begin(rgb((128, 96)))
    assert [frame.buffers[0]['status'] for frame in camera.capture(3)] == [0, 1, 0]
    assert '10.raw' in camera.log()

    done = simcam('check', write('id: replay\nsource: shots'), check=False)
    assert done.returncode == 2 and 'the folder has no .dng file' in done.stderr


def test_dngs_from_cam_replay_as_they_were_taken(open_camera, tmp_path):
    (tmp_path / 'shots').mkdir()
    output = simcam('run', '--clock', 'virtual', '--scene', 'colour-checker', 'cam', '-c',
                    'simcam/back', '-C10', '--metadata', '-s', 'role=raw,width=1004,height=754',
                    f'-F{tmp_path}/shots/#.dng').stdout
    taken = [int(line.split()[-1]) for line in output.splitlines() if 'ExposureTime =' in line]
    frames = open_camera('replay', config='id: replay\ntuning: back\nsource: shots').begin(
        rgb()).capture(10)

    assert [frame['ExposureTime'] for frame in frames] == pytest.approx(taken, abs=1)
    pixels.assert_chart_colours(frames[-1].image())
