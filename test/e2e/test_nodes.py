# SPDX-License-Identifier: LGPL-2.1-or-later
"""What a camera's file adds: plug-in nodes, and defaults for controls."""

import shutil
import subprocess

import numpy as np
import pytest

import pixels
from camera import manual, raw, rgb, still, stream
from harness import BUILD, TOP, simcam

PRIVACY = BUILD / 'examples/privacy.so'


def goldfish_with(text):
    return f'cameras:\n  - camera: goldfish\n    {text}\n'


def with_node(library, point, options='50 0 50 50'):
    return goldfish_with(f'nodes: [{{library: "{library}", point: {point}, options: {options}}}]')


@pytest.fixture
def compile_node(write, tmp_path):
    def compile_one(source):
        subprocess.run([
            'cc', '-shared', '-fPIC', '-I', TOP / 'include', '-o', tmp_path / 'node.so',
            write('#include <string.h>\n#include <simcam/node.h>\n' + source, 'node.c')
        ], check=True)
        return tmp_path / 'node.so'

    return compile_one


def blockiness(image):
    """The share of 4x4 cells that equal their right neighbour, in the top right quarter."""
    cells = image[:240:4, 320::4].reshape(60, 80, -1)
    return (np.abs(np.diff(cells, axis=1)).max(2) <= 2).mean()


@pytest.mark.parametrize('point, changed', [('raw', [True, True, True]),
                                            ('stream', [False, True, False]),
                                            ('still', [False, False, True])])
def test_the_example_works_at_each_point(open_camera, point, changed):
    wishes = raw(), stream('video', 'YUYV'), still((640, 480), 'MJPEG')
    plain, hidden = (open_camera(**options).begin(*wishes, AwbEnable=False, ColourGains=[1.0, 1.0],
                                                  **manual(15000)).shoot()
                     for options in ({}, dict(config=with_node(PRIVACY, point))))

    for index, wanted in enumerate(changed):
        before, after = plain.image(index), hidden.image(index)
        assert np.array_equal(before[280:], after[280:])
        assert (pixels.correlation(before[:240, 320:], after[:240, 320:]) < 0.9) == wanted
    assert (blockiness(hidden.image(0)) > 0.85) == changed[0]


def test_a_plug_in_and_its_file_may_be_named_without_a_folder(write, tmp_path):
    shutil.copy(PRIVACY, tmp_path)
    write(with_node('privacy.so', 'stream'), 'private.yaml')
    done = simcam('run', '--config', 'private.yaml', 'cam', '-c', 'simcam/goldfish', '-C1',
                  cwd=tmp_path)
    assert 'seq: ' in done.stdout


@pytest.mark.parametrize('source, message', [
    ('int other;', 'does not export `simcam_node`'),
    ('const struct simcam_node simcam_node = { 99 };', 'is for version 99'),
    ('const struct simcam_node simcam_node = { SIMCAM_NODE_VERSION };', 'has no `process`'),
    ('void absent(void); void f(void) { absent(); }', 'undefined symbol: absent'),
])
def test_a_bad_plug_in_is_refused(write, compile_node, source, message):
    done = simcam('run', '--config', write(with_node(compile_node(source), 'still')), 'true',
                  check=False)
    assert done.returncode == 2 and 'node.so' in done.stderr and message in done.stderr


@pytest.mark.parametrize('config, message', [
    (with_node('gone.so', 'raw'), 'library: '), (with_node(PRIVACY, 'jpeg'), 'point: '),
    (with_node(PRIVACY, 'raw', '90 0 50 50'), 'failed: expected left, top, width and height'),
    (goldfish_with('controls: {JpegQuality: 0}'), 'JpegQuality: '),
    (goldfish_with('controls: {ColourEffect: Sepa}'), "did you mean 'Sepia'"),
    (goldfish_with('controls: {HdrMode: 3}'), 'HdrMode: '),
    (goldfish_with('controls: {FlashMode: On}'), 'FlashMode'),
    ('id: x\nmembers: {colour: mono, mono: mono}', 'a colour sensor'),
    ('id: x\nmembers: {colour: dual, mono: mono}', 'cannot have members itself'),
])
def test_a_bad_camera_file_names_the_cause(write, config, message):
    done = simcam('check', write(config), check=False)
    assert done.returncode == 2 and message in done.stderr


@pytest.mark.parametrize('point, statuses', [('raw', [1, 1]), ('stream', [1, 0]),
                                             ('still', [0, 1])])
def test_a_failing_plug_in_marks_its_buffers(open_camera, compile_node, point, statuses):
    library = compile_node(
        'static int process(void *self, const struct simcam_node_frame *frame, char *message)\n'
        '{ strcpy(message, "out of ink"); return frame->sequence == 1 ? -5 : 0; }\n'
        'const struct simcam_node simcam_node = { SIMCAM_NODE_VERSION, 0, process };')
    camera = open_camera(config=with_node(library, point))
    frames = camera.begin(rgb(), still((640, 480))).capture(3)
    assert [[buffer['status'] for buffer in frame.buffers] for frame in frames] == [
        [0, 0], statuses, [0, 0]]
    assert 'node.so failed: out of ink' in camera.log()


def test_defaults_from_the_file_reach_gstreamer(write, tmp_path):
    config = write(goldfish_with('controls: {ColourEffect: mono, JpegQuality: 35}'))
    simcam('run', '--config', config, '--clock', 'virtual', 'gst-launch-1.0', 'libcamerasrc', '!',
           'image/jpeg', '!', 'identity', 'eos-after=4', '!', 'multifilesink',
           f'location={tmp_path}/%d.jpg')
    image = pixels.decode((tmp_path / '2.jpg').read_bytes(), dict(format='MJPEG', width=0,
                                                                  height=0))
    assert image.std() > 20 and np.ptp(image, axis=2).max() <= 2
    assert subprocess.check_output(['exiftool', '-s3', '-JPEGQualityEstimate',
                                    tmp_path / '2.jpg']) == b'35\n'


def test_defaults_are_advertised_and_can_be_overridden(open_camera):
    camera = open_camera(config=goldfish_with(
        'controls: {ExposureTime: 4000, SceneMode: Sports, FrameDurationLimits: [50000, 50000]}'))
    frame = camera.begin(rgb()).shoot(3)
    assert camera.controls['SceneMode']['default'] == 2
    assert (frame['ExposureTime'], frame['FrameDuration']) == (4000, pytest.approx(50000, abs=70))
    assert camera.shoot(ExposureTime=6000)['ExposureTime'] == 6000
