# SPDX-License-Identifier: LGPL-2.1-or-later
"""
A GStreamer application that test_gstreamer.py runs under simcam: it does what gst-launch
cannot, and plays many pipelines in one process.

It reads a pickled list of (pipeline, steps), and writes their pickled results, or for an empty
list each camera's caps.
"""

import pickle
import sys

import gi

gi.require_version('Gst', '1.0')
from gi.repository import Gst  # noqa: E402


def advertised():
    provider = Gst.DeviceProviderFactory.get_by_name('libcameraprovider')
    return {device.get_display_name(): device.get_caps().to_string()
            for device in provider.get_devices()}


def pull(pipeline, sink):
    for _ in range(600):
        sample = sink.emit('try-pull-sample', Gst.SECOND // 10)
        if sample:
            return sample
        if message := pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR):
            raise RuntimeError(message.parse_error()[1])
    raise RuntimeError('no frame came')


def describe(source_pad, samples):
    buffer, caps = samples[-1].get_buffer(), samples[-1].get_caps().get_structure(0)
    return dict(caps=source_pad.get_current_caps().to_string(),
                size=(caps.get_int('width')[1], caps.get_int('height')[1]),
                data=buffer.extract_dup(0, buffer.get_size()),
                times=[sample.get_buffer().pts / Gst.SECOND for sample in samples])


def play(description, steps):
    """Each step sets properties, as {(element, property): text}, and takes some frames."""
    pipeline = Gst.parse_launch(description)
    pads = pipeline.get_by_name('camera').srcpads
    sinks = [pipeline.get_by_name(f'sink{index}') for index in range(len(pads))]
    results = []
    try:
        for properties, frames in steps:
            for (element, name), text in properties.items():
                Gst.util_set_object_arg(pipeline.get_by_name(element), name, text)
            pipeline.set_state(Gst.State.PLAYING)
            samples = [[pull(pipeline, sink) for sink in sinks] for _ in range(frames)]
            results.append([describe(*pair) for pair in zip(pads, zip(*samples))])
    except RuntimeError as error:
        sys.exit(f'{description}: {error}')
    finally:
        pipeline.set_state(Gst.State.NULL)
    return results


if __name__ == '__main__':
    Gst.init([])
    jobs = pickle.load(sys.stdin.buffer)
    pickle.dump([play(*job) for job in jobs] if jobs else advertised(), sys.stdout.buffer)
