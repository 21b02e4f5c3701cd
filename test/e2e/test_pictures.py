# SPDX-License-Identifier: LGPL-2.1-or-later
"""Stills: JPEG and EXIF, zero shutter lag, flash, and how they share the camera with streams."""

import datetime
import json
import re
import subprocess
import time

import numpy as np
import pytest
from PIL import Image, ImageOps

import pixels
from camera import manual, raw, rgb, still, stream
from harness import read_trace, simcam

PREVIEW, BOTH = 1, 3
FLASH_ON, FLASH_AUTO, FLASH_TORCH = 1, 2, 3


def exiftool(*args):
    return json.loads(subprocess.check_output(['exiftool', '-json', '-n', *args]))[0]


def exif_of(frame, index, tmp_path):
    (tmp_path / 'still.jpg').write_bytes(frame.data[index])
    return exiftool(tmp_path / 'still.jpg')


def test_a_still_from_cam_validates_and_agrees_with_its_metadata(tmp_path, write):
    script = write('frames:\n  - 0:\n      JpegQuality: 80\n      FlashMode: 2\n')
    output = simcam('run', '--clock', 'virtual', '--', 'cam', '-c', 'simcam/back', '-C4',
                    '--metadata', '--script', script, '-s', 'role=still,pixelformat=MJPEG',
                    f'-F{tmp_path}/#.jpg').stdout
    path = max(tmp_path.glob('*.jpg'))
    metadata = dict(re.findall(r'^\s*(\w+) = ([-\d.]+)$', output, re.M))
    tags = exiftool('-all', '-JPEGQualityEstimate', path)

    assert exiftool('-validate', '-warning', '-a', path) == dict(SourceFile=str(path),
                                                                 Validate='0 0 0')
    assert (tags['ImageWidth'], tags['ImageHeight'], tags['Orientation']) == (4016, 3016, 1)
    assert tags['ExposureTime'] == pytest.approx(int(metadata['ExposureTime']) / 1e6, abs=1e-7)
    assert tags['ISO'] == round(100 * float(metadata['AnalogueGain']))
    assert tags['SubjectDistance'] == pytest.approx(1 / float(metadata['LensPosition']), rel=1e-3)
    assert (tags['FNumber'], tags['FocalLength'], tags['Flash']) == (1.8, 5.1, 0x18)
    assert tags['JPEGQualityEstimate'] == 80

    thumbnail = tmp_path / 'thumbnail'
    thumbnail.write_bytes(subprocess.check_output(['exiftool', '-b', '-ThumbnailImage', path]))
    small = np.asarray(Image.open(thumbnail), float)
    assert pixels.correlation(small, Image.open(path).resize(small.shape[1::-1], Image.BOX)) > 0.97


def test_exif_time_is_the_start_of_the_exposure(open_camera, tmp_path):
    camera = open_camera(clock='real', env={'TZ': 'XXX-5:30'}).begin(still(pixel_format='MJPEG'))
    frame = camera.shoot()
    text = exif_of(frame, 0, tmp_path)['SubSecDateTimeOriginal']
    taken = datetime.datetime.strptime(text, '%Y:%m:%d %H:%M:%S.%f%z')
    assert taken.utcoffset() == datetime.timedelta(hours=5.5)
    assert taken.timestamp() == pytest.approx(
        frame['SensorTimestamp'] / 1e9 + time.time() - time.monotonic(), abs=0.1)


@pytest.mark.parametrize('camera_id, flips', [('simcam/back', flips) for flips in range(4)] +
                         [('simcam/front', 0), ('simcam/front', 1)])
def test_exif_turns_a_phone_picture_upright(open_camera, tmp_path, camera_id, flips):
    camera = open_camera(camera_id, config='phone', scene='colour: 0.05\nlayers:\n'
                         '  - {colour: 0.8, place: [-0.25, -0.4], size: [0.2, 0.2]}')
    frame = camera.begin(still((320, 240), 'MJPEG'), flips=flips).shoot()
    (tmp_path / 'still.jpg').write_bytes(frame.data[0])
    upright = np.asarray(ImageOps.exif_transpose(Image.open(tmp_path / 'still.jpg')), float)
    assert pixels.patch(upright, 0.25, 0.2).mean() > 2 * np.median(upright)


def test_four_streams_and_the_viewfinder_goes_on_beside_a_still(open_camera):
    camera = open_camera('simcam/back').begin(
        stream(buffers=8), stream('video', buffers=8), still(pixel_format='MJPEG'), raw())
    camera.queue(0)
    for slot in range(1, 4):
        camera.queue(slot, BOTH)
    frames = [camera.wait() for _ in range(4)]

    assert [frame.slot for frame in frames] == [0, 1, 2, 3]
    assert [frame.sequence for frame in frames] == [0, 1, 2, 3]
    assert frames[0].buffers[2]['place'] > frames[1].buffers[0]['place']
    assert frames[0].buffers[2]['sequence'] == frames[0].buffers[3]['sequence']
    assert pixels.correlation(pixels.resize(frames[0].image(2), (160, 120)),
                              pixels.resize(frames[0].image(0), (160, 120))) > 0.99


TARGET = ('colour: 0.1\nlight: {lux: 2000}\nlayers:\n'
          '  - {colour: 0.6, place: [-0.4, 0], size: 0.1, motion: {velocity: [0.1, 0]}}')


def target_time_s(image):
    """When the card of TARGET was where this picture shows it."""
    row = image[236:244].mean((0, 2))
    bright = np.clip(row - np.median(row) - 10, 0, None)
    return ((bright * (np.arange(640) + 0.5)).sum() / bright.sum() / 640 - 0.1) / 0.1


def still_of_the_target(camera, zsl):
    """The first frame, a still asked for behind five more, and the times around the asking."""
    camera.begin(stream(buffers=8), still((640, 480), buffers=8), ZeroShutterLag=zsl,
                 FrameDurationLimits=[100000, 100000], **manual(1000))
    camera.queue(0, PREVIEW)
    first = camera.wait()
    for slot in range(1, 6):
        camera.queue(slot, PREVIEW)
    before_ns = time.monotonic_ns()
    camera.queue(6, BOTH)
    after_ns = time.monotonic_ns()
    frame = [camera.wait() for _ in range(6)][-1]

    shown_ns = first.timestamp + 1e9 * (target_time_s(frame.image(1)) -
                                        target_time_s(first.image()))
    assert shown_ns == pytest.approx(frame.buffers[1]['timestamp'], abs=15e6)
    assert frame['SensorTimestamp'] == pytest.approx(frame.buffers[1]['timestamp'] - 1e6, abs=1000)
    return first, frame, before_ns, after_ns


def test_a_still_without_zero_shutter_lag_shows_its_own_frame(open_camera):
    _, frame, _, _ = still_of_the_target(open_camera(clock='real', scene=TARGET), False)
    assert frame.buffers[1]['sequence'] == frame.sequence


def test_a_still_shows_the_moment_of_its_request(open_camera, tmp_path):
    # libcamera hands a request over on its own thread, which a busy host can hold up.
    for _ in range(3):
        camera = open_camera(clock='real', scene=TARGET, trace=tmp_path / 'trace')
        first, frame, before_ns, after_ns = still_of_the_target(camera, True)
        camera.close()
        if frame.buffers[1]['timestamp'] <= after_ns:
            break

    # No frame was made between the still's and the request, and the viewfinder's is much later.
    readouts = {record['frame']: record['events_ns']['readout_start']
                for record in read_trace(tmp_path / 'trace')}
    following = min(number for number in readouts if number > frame.buffers[1]['sequence'])
    assert frame.buffers[1]['timestamp'] <= after_ns
    assert first.timestamp + readouts[following] - readouts[first.sequence] > before_ns
    assert frame.sequence >= first.sequence + 6


def test_a_still_with_new_controls_takes_a_new_frame(open_camera):
    camera = open_camera(scene='grey').begin(rgb(), still((640, 480)), **manual(5000))
    camera.run(2, PREVIEW)
    past = camera.run(1, BOTH, JpegQuality=50)
    assert past.buffers[1]['sequence'] == past.sequence - 1

    camera.run(2, PREVIEW)
    fresh = camera.run(1, BOTH, ExposureTime=10000)
    assert fresh.buffers[1]['sequence'] == fresh.sequence and fresh['ExposureTime'] == 10000
    ratio = pixels.to_linear(fresh.image(1)).mean() / pixels.to_linear(past.image(1)).mean()
    assert ratio == pytest.approx(2, rel=0.03)


@pytest.mark.parametrize('clock, distance, lux', [('virtual', 0.15, 5), ('virtual', 2, 10),
                                                  ('real', 0.8, 20)])
def test_flash_lights_the_still_and_leaves_the_viewfinder_be(open_camera, tmp_path, clock,
                                                             distance, lux):
    camera = open_camera('simcam/back', clock=clock, trace=tmp_path / 'trace', scene=(
        f'chart: colour-checker\ndistance: {distance}\nlight: {{lux: {lux}, illuminant: A}}'))
    camera.begin(rgb(), still((640, 480), 'MJPEG'), FlashMode=FLASH_AUTO)
    before = camera.run(25, PREVIEW)
    lit = camera.run(1, BOTH)
    after = [camera.run(1, PREVIEW) for _ in range(4)]

    assert exif_of(lit, 1, tmp_path)['Flash'] == 0x19
    assert lit['Lux'] == pytest.approx(before['Lux'] * (1 + 400 / distance ** 2 / lux), rel=0.2)
    assert lit.image(1).mean() == pytest.approx(before.image().mean(), abs=8)
    pixels.assert_chart_colours(lit.image(1))
    for frame in [lit] + after:
        assert frame.image().mean((0, 1)) == pytest.approx(before.image().mean((0, 1)), abs=2)

    camera.close()
    strobes = [record for record in read_trace(tmp_path / 'trace')
               if record['applied']['flash'] == 'strobe']
    assert len(strobes) > 1 and all(record['request'] is None for record in strobes)
    assert lit.buffers[1]['sequence'] in [record['frame'] for record in strobes[1:]]


def test_flash_modes(open_camera, tmp_path):
    camera = open_camera('simcam/back', scene='chart: grey\ndistance: 0.5')
    camera.begin(rgb(), still((320, 240), 'MJPEG')).run(10, PREVIEW)
    frames = [camera.run(1, BOTH, FlashMode=mode) for mode in (0, FLASH_AUTO, FLASH_ON)]
    assert [exif_of(frame, 1, tmp_path)['Flash'] for frame in frames] == [0x10, 0x18, 0x09]
    assert [frame['Lux'] for frame in frames] == pytest.approx([400, 400, 2000], rel=0.15)
    assert camera.run(1, PREVIEW, FlashMode=FLASH_TORCH)['Lux'] == pytest.approx(560, rel=0.15)
    assert camera.run(1, PREVIEW, FlashMode=0)['Lux'] == pytest.approx(400, rel=0.15)
    assert 'FlashMode' not in open_camera('simcam/front').controls


@pytest.mark.parametrize('controls', [dict(FlashMode=FLASH_ON), dict(HdrMode=2), dict(HdrMode=4)])
def test_pictures_repeat_to_the_byte_and_stop_cancels_them(open_camera, controls):
    def capture(depth, **options):
        camera = open_camera('simcam/back', scene='backlit', **options)
        camera.begin(rgb((320, 240)), still((640, 480), 'MJPEG'), **controls)
        frames = camera.capture(3, depth)
        for slot in range(4):
            camera.queue(slot)
        camera.call('stop')
        assert [camera.wait(False).slot for _ in range(4)] == [0, 1, 2, 3]
        return [frame.data for frame in frames]

    assert capture(4) == capture(1, threads=3, env={'SIMCAM_CPU': 'c'})


def test_slow_motion_runs_3a_once_for_each_batch(open_camera, tmp_path):
    camera = open_camera('simcam/back', trace=tmp_path / 'trace',
                         scene='timeline: [{at: 0.4, light: {lux: 3200}}]')
    frames = camera.begin(stream('video', size=(640, 480)), FrameDurationLimits=[8333, 8333]
                          ).capture(96, pixels_from=44)
    assert np.diff([frame.timestamp for frame in frames]) == pytest.approx(1e9 / 120, rel=1e-3)
    assert frames[-1]['ExposureTime'] * frames[-1]['AnalogueGain'] * frames[-1]['DigitalGain'] == (
        pytest.approx(frames[44]['ExposureTime'] * frames[44]['AnalogueGain'] *
                      frames[44]['DigitalGain'] / 8, rel=0.2))

    camera.close()
    records = read_trace(tmp_path / 'trace')[8:]
    assert [record['frame'] for record in records if record['host_ns']['ipa']] == [*range(8, 96, 4)]
    assert len({record['settings'] for record in records}) == len(records) // 4


def test_colour_effects(open_camera):
    camera = open_camera(scene='colour-checker').begin(rgb())
    plain = camera.shoot(12).image()
    mono, sepia, negative = (camera.shoot(ColourEffect=effect).image() for effect in (1, 2, 3))
    luminance = pixels.to_linear(pixels.chart_colours(plain)) @ [0.2126, 0.7152, 0.0722]

    assert np.ptp(mono, axis=2).max() <= 1
    assert pixels.to_linear(pixels.chart_colours(mono))[:18, 0] == pytest.approx(
        luminance[:18], rel=0.06)
    assert (np.diff(pixels.chart_colours(sepia)[:18], axis=1) < -5).all()
    assert pixels.chart_colours(negative) == pytest.approx(255 - pixels.chart_colours(plain), abs=4)


def test_scene_modes(open_camera):
    camera = open_camera('simcam/back', scene='light: {lux: 200}').begin(rgb())
    auto, night, sports, portrait = (camera.shoot(15, SceneMode=mode) for mode in range(4))
    assert night['ExposureTime'] > 1.5 * auto['ExposureTime'] > 2 * sports['ExposureTime']
    assert night.image().mean() == pytest.approx(sports.image().mean(), abs=3)
    assert (pixels.detail(portrait.image()) / portrait.image().var() <
            0.95 * pixels.detail(auto.image()) / auto.image().var())
