# SPDX-License-Identifier: LGPL-2.1-or-later
# A square card that crosses a grey wall and comes back, every 4 seconds.
version: 1
chart: grey
layers:
  - name: target
    drawing: target
    place: [-0.3, 0]
    size: 0.2
    motion: {velocity: [0.3, 0], turn_every: 2}
