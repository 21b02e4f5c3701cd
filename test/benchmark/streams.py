# SPDX-License-Identifier: LGPL-2.1-or-later
"""What a running stream costs, and the rates that it holds."""

import collections
import json
import os
import statistics
import unittest.mock

import yaml

import cam
import peers
from harness import TOP, read_trace
from rig import Rig, median_cpu_ms

BACK = 'simcam/back'
FULL_HD = (1920, 1080)
# By then 3A has settled, and every buffer has been used.
SETTLING_FRAMES = 30

Pace = collections.namedtuple('Pace', 'cpu_ms wall_ms simulated_ms memory_mib')


def pace(camera, size, count, **options):
    """The mean cost of a frame under the virtual clock, once the stream has settled."""
    with cam.capture(camera, size, clock='virtual', **options) as run:
        first = run.frames(SETTLING_FRAMES)[-1]
        cpu_s = cam.cpu_s(run.pid)
        last = run.frames(count)[-1]
        spent_s = (cam.cpu_s(run.pid) - cpu_s, last.arrival_s - first.arrival_s,
                   last.timestamp_s - first.timestamp_s)
        return Pace(*(1000 * each / count for each in spent_s), cam.memory_mib(run.pid, 'VmHWM'))


def median_pace(paces):
    return Pace(*map(statistics.median, zip(*paces)))


def cost(figures, folder):
    """The whole camera under cam and the virtual clock"""
    with Rig('back', FULL_HD[0]) as rig:
        opencv = peers.opencv(rig.raw())

    ones, twos, opencv_ms = [], [], []
    for _ in range(5):
        ones.append(pace(BACK, FULL_HD, 60, threads=1))
        twos.append(pace(BACK, FULL_HD, 120, threads=2))
        if opencv:
            opencv_ms.append(median_cpu_ms([('chain', opencv)], 9)['chain'])
    one, two = median_pace(ones), median_pace(twos)

    figures.show('1080p, one thread: CPU time of a frame', one.cpu_ms, 'ms')
    figures.show('1080p, two threads: CPU time of a frame', two.cpu_ms, 'ms')
    if opencv:
        figures.judge('That over the OpenCV chain', two.cpu_ms / statistics.median(opencv_ms), '',
                      'at most', 0.5)
    else:
        figures.skip('That over the OpenCV chain', peers.NO_OPENCV)
    figures.show('1080p, two threads: frame rate', 1000 / two.wall_ms, 'fps')
    figures.judge('That over one thread', one.wall_ms / two.wall_ms, '', 'at least', 1.7)

    small = median_pace(pace('simcam/goldfish', (640, 480), 500) for _ in range(3))
    figures.judge('goldfish, 640x480: simulated time over real time',
                  small.simulated_ms / small.wall_ms, '', 'at least', 10)


def hold(figures, folder, name, size, fps, count, *arguments, controls=None, **options):
    """Judge the median of three runs under the real clock, each from its very first frame."""
    config = cam.config(folder, 'back', FrameDurationLimits=[1000000 // fps] * 2, **controls or {})
    losses = []
    for _ in range(3):
        with cam.capture(BACK, size, *arguments, config=config, **options) as run:
            frames = run.frames(count)
        # Against the host's clock, so that frames that are slow or late count as lost too.
        due = 1 + max(frames[-1].sequence - frames[0].sequence,
                      round((frames[-1].arrival_s - frames[0].arrival_s) * fps))
        losses.append(100 * (1 - count / due))
    figures.judge(f'{name} at {fps} fps', statistics.median(losses), '% lost', 'under', 1)


def rates(figures, folder):
    """Frame rates of simcam/back under cam and the real clock, with 3A running"""
    hold(figures, folder, '1080p', FULL_HD, 30, 300)
    hold(figures, folder, '1080p', FULL_HD, 60, 300)
    hold(figures, folder, '3840x2160', (3840, 2160), 15, 105)
    hold(figures, folder, 'Slow motion, 1004x754', (1004, 754), 120, 600)

    scene, script, trace = folder / 'scene.yaml', folder / 'script.yaml', folder / 'trace'
    scene.write_text('drawing: still-life\nshake: 1\nlight: {flicker_hz: 100}\n')
    script.write_text('frames:\n' + ''.join(
        f'  - {frame}:\n      LensPosition: {abs(frame % 80 - 40) / 10}\n' for frame in range(320)))
    hold(figures, folder, '1080p with shake, flicker and a moving lens', FULL_HD, 30, 300,
         f'--script={script}', controls={'AfMode': 'Manual'}, scene=scene, trace=trace)
    lens = [record['applied']['lens_dioptres'] for record in read_trace(trace)]
    moved = statistics.mean(before != after for before, after in zip(lens, lens[1:]))
    figures.judge('Frames of those in which the lens moved', 100 * moved, '%', 'at least', 90)


def resized_camera(folder, width, height):
    """simcam/back's chip and lens, divided into another number of plain Bayer pixels."""
    camera = yaml.safe_load((TOP / 'data/cameras/back.yaml').read_text())
    sensor = camera['sensor']
    sensor.update(pixel_um=sensor['pixel_um'] * sensor['size'][0] / width, size=[width, height],
                  quad=False, modes=[{'max_fps': 30}])
    path = folder / f'{width}.yaml'
    path.write_text(json.dumps(camera))
    return path


def scaling(figures, folder):
    """A sensor of 12 megapixels against one of 1.2"""
    sizes = {(4000, 3000): 20, (1264, 950): 200}
    configs = {size: resized_camera(folder, *size) for size in sizes}
    runs = [[pace(BACK, size, count, config=configs[size]) for size, count in sizes.items()]
            for _ in range(3)]
    # What does not grow with the picture would flatter the larger one.
    fixed_mib = pace(BACK, (64, 48), 1, config=resized_camera(folder, 160, 120)).memory_mib

    times_ns, memories = [], []
    for (width, height), each in zip(sizes, map(median_pace, zip(*runs))):
        times_ns.append(each.cpu_ms * 1e6 / (width * height))
        memories.append((each.memory_mib - fixed_mib) * 2 ** 20 / (width * height))
        figures.show(f'{width}x{height}: CPU time', times_ns[-1], 'ns a pixel')
        figures.show(f'{width}x{height}: memory', memories[-1], 'bytes a pixel')
    figures.judge('Time a pixel, large over small', times_ns[0] / times_ns[1], '', 'at most', 1.3)
    figures.judge('Memory a pixel, likewise', memories[0] / memories[1], '', 'at most', 1.3)


def memory(figures, folder):
    """Memory of a 1080p stream, with its IPA and cam's buffers"""
    private_mib = {}
    for pixel_format, more in ('NV12', ''), ('XRGB8888', ',colorspace=sRGB'):
        with cam.capture(BACK, FULL_HD, pixel_format=pixel_format + more, clock='virtual') as run:
            run.frames(300 if pixel_format == 'NV12' else SETTLING_FRAMES)
            private_mib[pixel_format] = cam.memory_mib(run.pid, 'RssAnon')
            figures.judge(f'Peak, {pixel_format}', cam.memory_mib(run.pid, 'VmHWM'), 'MiB',
                          'under', 200)

    # A picture that was made elsewhere and then copied would grow with its format.
    growth_mib = FULL_HD[0] * FULL_HD[1] * (4 - 1.5) / 2 ** 20
    figures.judge("Growth of private memory over the picture's",
                  max(private_mib['XRGB8888'] - private_mib['NV12'], 0) / growth_mib, '',
                  'under', 0.5)

    # Each allocation of 64 KiB or more now comes fresh from the kernel, and faults when used.
    with (unittest.mock.patch.dict(os.environ, MALLOC_MMAP_THRESHOLD_='65536'),
          cam.capture(BACK, FULL_HD, clock='virtual') as run):
        run.frames(SETTLING_FRAMES)
        faults = cam.page_faults(run.pid)
        run.frames(200)
        figures.judge('Page faults a frame', (cam.page_faults(run.pid) - faults) / 200, '',
                      'under', 0.5)
