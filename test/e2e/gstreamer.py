# SPDX-License-Identifier: LGPL-2.1-or-later
"""
A GStreamer application that test_gstreamer.py runs under simcam: it does what gst-launch
cannot, and plays many pipelines in one process.

It reads a pickled list of (pipeline, steps), and writes their pickled results, or for an empty
list each camera's caps.
"""

import pickle
import re
import sys

import gi

gi.require_version('Gst', '1.0')
from gi.repository import Gst  # noqa: E402


def advertised():
    provider = Gst.DeviceProviderFactory.get_by_name('libcameraprovider')
    return {device.get_display_name(): device.get_caps().to_string()
            for device in provider.get_devices()}


def pull(pipeline, sink):
    for _ in range(300):
        sample = sink.emit('try-pull-sample', Gst.SECOND // 10)
        if sample:
            return sample
        if message := pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR):
            raise RuntimeError(message.parse_error()[1])
    raise RuntimeError('no frame came')


def record(pipeline, sink, result):
    """Take a frame, and give its buffer back: the camera has only four."""
    sample = pull(pipeline, sink)
    buffer, caps = sample.get_buffer(), sample.get_caps().to_string()
    result['times'].append(buffer.pts / Gst.SECOND)
    result['size'] = tuple(int(re.search(rf'{side}=\(int\)(\d+)', caps)[1])
                           for side in ('width', 'height'))
    result['data'] = buffer.extract_dup(0, buffer.get_size())


def apply(pipeline, properties):
    for (element, name), text in properties.items():
        Gst.util_set_object_arg(pipeline.get_by_name(element), name, text)
    return Gst.PadProbeReturn.REMOVE


def play(description, steps):
    """Each step sets properties, as {(element, property): text}, and takes some frames."""
    pipeline = Gst.parse_launch(description)
    pads = pipeline.get_by_name('camera').srcpads
    sinks = [pipeline.get_by_name(f'sink{index}') for index in range(len(pads))]
    results = []
    try:
        for properties, frames in steps:
            if results:
                # The element forgets a control that it gets while it has no free buffer.
                # It has one when it comes back from pushing a frame that is converted.
                pads[0].add_probe(Gst.PadProbeType.BUFFER,
                                  lambda pad, info, change: apply(pipeline, change), properties)
            else:
                apply(pipeline, properties)
                pipeline.set_state(Gst.State.PLAYING)
            results.append([dict(times=[]) for _ in sinks])
            for _ in range(frames):
                for pad, sink, result in zip(pads, sinks, results[-1]):
                    record(pipeline, sink, result)
                    result['caps'] = pad.get_current_caps().to_string()
    except RuntimeError as error:
        sys.exit(f'{description}: {error}')
    finally:
        pipeline.set_state(Gst.State.NULL)
    return results


if __name__ == '__main__':
    Gst.init([])
    jobs = pickle.load(sys.stdin.buffer)
    pickle.dump([play(*job) for job in jobs] if jobs else advertised(), sys.stdout.buffer)
