# SPDX-License-Identifier: LGPL-2.1-or-later
version: 1
id: mono
location: back
sensor:
  size: [88, 66]
  pattern: mono
  bits: 8
  exposure: {max_us: 20000}
  modes: [{max_fps: 120}]
