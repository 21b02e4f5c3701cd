#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""
Take a JPEG with libcamera's Python bindings, once 3A has had time to settle.

Usage: simcam run -- /usr/bin/python3 capture.py CAMERA PICTURE.jpg
"""

import mmap
import select
import sys

import libcamera  # type: ignore

FRAMES = 30

camera_id, path = sys.argv[1:]
manager = libcamera.CameraManager.singleton()
camera = manager.get(camera_id)
if not camera:
    sys.exit(f'There is no camera {camera_id}')
camera.acquire()

configuration = camera.generate_configuration([libcamera.StreamRole.Viewfinder])
configuration.at(0).pixel_format = libcamera.formats.MJPEG
configuration.validate()
camera.configure(configuration)

stream = configuration.at(0).stream
allocator = libcamera.FrameBufferAllocator(camera)
allocator.allocate(stream)
buffer = allocator.buffers(stream)[0]
request = camera.create_request()
request.add_buffer(stream, buffer)

# One request at a time is the simplest. Queue several for the full frame rate.
camera.start()
for _ in range(FRAMES):
    request.reuse()
    camera.queue_request(request)
    while not manager.get_ready_requests():
        select.select([manager.event_fd], [], [])
camera.stop()

for control in libcamera.controls.ExposureTime, libcamera.controls.Lux:
    print(control.name, request.metadata[control])

with mmap.mmap(buffer.planes[0].fd, buffer.planes[0].length) as memory, open(path, 'wb') as file:
    file.write(memory[:buffer.metadata.planes[0].bytes_used])
camera.release()
