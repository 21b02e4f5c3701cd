# SPDX-License-Identifier: LGPL-2.1-or-later
"""The CPU time of each stage, and of the peers, on one thread."""

import peers
from figures import number
from rig import Rig, median_cpu_ms

OPENCV = 'OpenCV chain'
SOFTWARE_ISP = "libcamera's software ISP"


def show_times(figures, rig, times):
    for name, spent_ms in times.items():
        figures.line(f'{name}, {rig.frame.width}x{rig.frame.height}',
                     f'{number(spent_ms):>7} ms     {number(spent_ms * 1e6 / rig.pixel_count)}'
                     ' ns a pixel')


def isp(figures, folder):
    """CPU time of the stream's stages and of other ISPs, on the same frame"""
    with Rig('back', 1920) as rig, Rig('mono', 1600) as mono:
        steps = [('Scene and sensor', rig.stage('sensor')), ('P1 with statistics', rig.stage('p1')),
                 ('IPA', rig.stage('ipa')), ('P2 stream to NV12', rig.stage('p2')),
                 ('Dual fusion', rig.stage('fuse', mono))]
        show_times(figures, rig, median_cpu_ms(steps, 40))

        # The sensor stands still from here, so that all have the same frame.
        p1, p2 = rig.stage('p1'), rig.stage('p2')
        steps = [('Copy of the raw', rig.stage('copy')), ('P1 and P2', lambda: (p1(), p2())),
                 (SOFTWARE_ISP, peers.software_isp(rig.raw())),
                 (OPENCV, peers.opencv(rig.raw())),
                 (f'{OPENCV}, allocating', peers.opencv(rig.raw(), allocating=True))]
        times = median_cpu_ms([step for step in steps if step[1]], 60)
        show_times(figures, rig, times)

    for name, share, reason in ((SOFTWARE_ISP, 1 / 3, peers.NO_SOFTWARE_ISP),
                                (OPENCV, 1 / 4, peers.NO_OPENCV)):
        if name in times:
            figures.judge(f'P1 and P2 over {name}', times['P1 and P2'] / times[name], '',
                          'at most', share)
        else:
            figures.skip(f'P1 and P2 over {name}', reason)


def still_steps(rig):
    return [('P1 with statistics', rig.stage('p1')), ('P2 stream to NV12', rig.stage('p2')),
            ('P1 for a still', rig.stage('p1_still')), ('P2 still', rig.stage('p2_still')),
            ('JPEG', rig.stage('jpeg'))]


def others(figures, folder):
    """CPU time of the stages of a still"""
    scene = folder / 'shaky.yaml'
    scene.write_text('drawing: window\nshake: 1\n')

    with Rig('back', 4016) as rig:
        show_times(figures, rig, median_cpu_ms(
            [('Scene and sensor', rig.stage('sensor')), *still_steps(rig)], 5))

    with Rig('back', 4016, scene) as rig:
        show_times(figures, rig, median_cpu_ms(
            [(None, rig.stage('burst_begin')), (None, rig.stage('sensor')),
             (None, rig.stage('p1_still')), ('Adding a frame to a burst', rig.stage('burst_add')),
             ('Finishing a night picture', rig.stage('burst_finish')),
             ('Finishing an HDR picture', rig.stage('burst_finish_hdr'))], 5))

    with Rig('back', 8032) as rig:
        show_times(figures, rig, median_cpu_ms(still_steps(rig), 3))
