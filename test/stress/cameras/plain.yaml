# SPDX-License-Identifier: LGPL-2.1-or-later
# Sides that no vector divides, mounted on its side.
version: 1
id: plain
rotation: 90
sensor:
  size: [102, 70]
  pattern: GBRG
  bits: 14
  group_hold: false
  exposure: {max_us: 20000}
  modes: [{max_fps: 60}]
