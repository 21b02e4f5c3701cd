# SPDX-License-Identifier: LGPL-2.1-or-later
"""Configurations, formats, colour spaces, flips and buffers."""

import errno

import numpy as np
import pytest

import pixels
from camera import manual, raw, rgb, stream

FIXED = manual(20000, AwbEnable=False, ColourGains=[1.0, 1.0])
PROCESSED = ['NV12', 'NV21', 'YUV420', 'YUYV', 'RGB888', 'BGR888', 'XRGB8888', 'XBGR8888', 'RGB565',
             'MJPEG']


def summary(camera):
    return [(s['format'], s['width'], s['height']) for s in camera.streams]


@pytest.mark.parametrize('camera_id, array, still, video, location', [
    ('simcam/back', [8032, 6032], (4016, 3016), (1920, 1080), 1),
    ('simcam/front', [4224, 3136], (4224, 3136), (1920, 1080), 0),
    ('simcam/mono', [1600, 1200], (1600, 1200), (1280, 720), 1),
    ('simcam/goldfish', [640, 480], (640, 480), (640, 480), 2),
])
def test_properties_and_defaults(open_camera, camera_id, array, still, video, location):
    camera = open_camera(camera_id)
    properties = camera.properties
    assert properties['PixelArraySize'] == array
    assert properties['PixelArrayActiveAreas'] == [0, 0, *array]
    assert (properties['Location'], properties['Rotation']) == (location, 0)

    answer = camera.configure(raw(), stream('still'), stream('video'))
    assert not answer['adjusted']
    assert [entry[1:] for entry in summary(camera)] == [still, still, video]
    assert camera.streams[0]['colour_space'] == 'RAW'


@pytest.mark.parametrize('size, window, shortest_us', [
    ((640, 480), [0, 0, 8032, 6032], 8333),
    ((1280, 960), [0, 0, 8032, 6032], 16666),
    ((1920, 1080), [176, 856, 7680, 4320], 16666),
    ((3840, 2160), [0, 0, 8032, 6032], 33333),
    ((8032, 6032), [0, 0, 8032, 6032], 100000),
])
def test_the_streams_choose_the_mode(open_camera, size, window, shortest_us):
    camera = open_camera('simcam/back')
    assert not camera.configure(stream('video', size=size))['adjusted']
    assert camera.properties['ScalerCropMaximum'] == window
    assert camera.controls['FrameDurationLimits']['min'] == shortest_us


def test_impossible_streams_are_adjusted(open_camera):
    camera = open_camera()
    wishes = [stream('video', 'NV24', (333, 9999), buffers=1000), raw((100, 100), 'SBGGR12')]
    assert camera.configure(*wishes)['adjusted']
    assert summary(camera) == [('NV12', 332, 480), ('SRGGB12', 640, 480)]
    assert camera.streams[0]['buffers'] == 32

    assert camera.configure(rgb(), rgb(), rgb(), stream('raw', 'NV12'))['adjusted']
    assert len(camera.streams) == 3
    assert camera.call('configure', 0, *raw(), *raw(), check=False)['result'] == -errno.EINVAL


@pytest.mark.parametrize('name', PROCESSED)
def test_processed_formats_show_the_chart(open_camera, name):
    camera = open_camera(scene='chart: colour-checker\nlight: {lux: 250}')
    image = camera.begin(stream('video', name, (636, 478))).shoot(**FIXED).image()
    assert summary(camera) == [(name, 636, 478)]
    pixels.assert_chart_colours(image, tolerance=5)


@pytest.mark.parametrize('space, grey, red', [
    ('sYCC', 0.4614, (1, 0, 0)),
    ('Rec709/sRGB/Rec601/Limited', 0.4614, (1, 0, 0)),
    ('Rec709/Linear/Rec709/Full', 0.18, (1, 0, 0)),
    ('Rec709', 0.4090, (1, 0, 0)),
    ('Rec2020', 0.4090, (0.627, 0.069, 0.016)),
])
def test_colour_spaces_are_real(open_camera, space, grey, red):
    # A reflectance of 1 just fills the converter's 1500 electrons.
    camera = open_camera(scene='colour: 0.18\nlight: {lux: 195}\n'
                         'layers: [{colour: [0.5, 0, 0], size: [0.3, 0.3]}]')
    image = camera.begin(stream('video', 'NV12', colour_space=space)).shoot(**FIXED).image() / 255
    assert camera.streams[0]['colour_space'] == space
    assert pixels.patch(image, 0.15, 0.15).mean() == pytest.approx(grey, abs=0.01)

    seen = pixels.patch(image).mean((0, 1))
    if grey == 0.4614:
        seen = pixels.to_linear(255 * seen)
    elif grey == 0.4090:
        seen = np.where(seen < 0.081, seen / 4.5, ((np.abs(seen) + 0.099) / 1.099) ** (1 / 0.45))
    assert seen == pytest.approx(0.5 * np.array(red), abs=0.015)


def test_raw_formats_hold_the_same_codes(open_camera):
    camera = open_camera()
    codes = camera.begin(raw(pixel_format='SRGGB12')).shoot(**FIXED).image()
    assert codes.std() > 100
    for name, shift in [('12_CSI2P', 0), ('10', 2), ('10_CSI2P', 2), ('8', 4)]:
        other = camera.begin(raw(pixel_format=f'SRGGB{name}')).shoot(**FIXED).image()
        assert summary(camera) == [(f'SRGGB{name}', 640, 480)]
        assert np.abs(other - codes / 2 ** shift).max() < 1


@pytest.mark.parametrize('flips, order', [(1, 'GRBG'), (2, 'GBRG'), (3, 'BGGR')])
def test_flips(open_camera, flips, order):
    camera = open_camera('simcam/back')
    wishes = raw((1004, 754), 'SRGGB10'), rgb()
    controls = dict(ScalerCrop=[1000, 800, 4000, 3000], **manual(20000, 4))
    plain = camera.begin(*wishes).shoot(**controls)
    flipped = camera.begin(*wishes, flips=flips).shoot(**controls)
    axes = [axis for axis, bit in ((1, 1), (0, 2)) if flips & bit]

    assert camera.streams[0]['format'] == f'S{order}10'
    assert np.array_equal(np.flip(flipped.image(0), axes), plain.image(0))
    assert pixels.correlation(np.flip(flipped.image(1), axes), plain.image(1)) > 0.98


@pytest.mark.parametrize('camera_id, rotation', [('simcam/back', 90), ('simcam/front', 270)])
def test_a_phone_has_its_sensors_on_their_sides(open_camera, camera_id, rotation):
    camera = open_camera(camera_id, config='phone', scene='colour: 0.05\nlayers:\n'
                         '  - {colour: 0.8, place: [-0.25, -0.4], size: [0.2, 0.2]}')
    assert camera.properties['Rotation'] == rotation
    upright = np.rot90(camera.begin(rgb()).shoot().image(), rotation // 90)
    assert pixels.patch(upright, 0.25, 0.2).mean() > 2 * pixels.patch(upright, 0.75, 0.8).mean()


def test_three_streams_and_requests_with_some_of_them(open_camera):
    camera = open_camera('simcam/back')
    camera.begin(raw((2008, 1508)), rgb((320, 240)), stream('video', 'NV12', (1280, 720)))
    camera.shoot(8)
    masks = [7, 1, 2, 4, 6, 5]
    for mask in masks:
        camera.queue(0, mask)
        frame = camera.wait()
        assert [bool(data) for data in frame.data] == [bool(mask >> i & 1) for i in range(3)]
        if mask & 6 == 6:
            assert pixels.correlation(frame.image(1)[30:210],
                                      pixels.resize(frame.image(2), (320, 180))) > 0.98


def test_the_full_quad_bayer_size(open_camera):
    camera = open_camera('simcam/back', scene='colour-checker')
    image = camera.begin(raw((8032, 6032)), rgb()).shoot(4).image(1)
    pixels.assert_chart_colours(image)


def test_buffers_that_the_application_brings(open_camera):
    camera = open_camera()
    wanted = camera.begin(stream('video', 'YUV420')).shoot(**FIXED).data
    camera.call('stop')
    camera.call('allocate', 4099, 0)
    camera.call('start')
    assert camera.shoot().data == wanted

    camera.call('stop')
    camera.call('allocate', 0, 1)
    camera.call('start')
    assert camera.shoot().cancelled
    assert 'has 460799 bytes, but needs 460800' in camera.log()
