# SPDX-License-Identifier: LGPL-2.1-or-later
# A phone held upright: its sensors lie on their sides.
version: 1
cameras:
  - {camera: back, rotation: 90}
  - {camera: front, rotation: 270}
  - {camera: mono, rotation: 90}
  - {camera: dual, rotation: 90}
