# SPDX-License-Identifier: LGPL-2.1-or-later
# A phone's front camera: 13 megapixels, focused by contrast alone.
version: 1
id: simcam/front
model: simcam-front
location: front
tuning: front

sensor:
  chip_id: 0x5c13
  size: [4224, 3136]
  pixel_um: 1.0
  pattern: GRBG
  bits: 10
  black_level: 64
  pixel:
    e_per_lux_s_um2: 2400
    full_well_e: 5500
    read_noise_e: 2.0
    read_noise_codes: 0.8
    dark_e_per_s: 4
    prnu_percent: 1.0
    dsnu_e: 0.4
    defects_ppm: 10
  exposure: {min_us: 15, max_us: 500000, margin_us: 100}
  gain: {min: 1, max: 16, formula: [1, 0, 0, 32]}
  delays: {exposure: 2, gain: 2, frame_length: 2}
  group_hold: false
  mode_change_ms: 30
  # Input clock, data format and lane count.
  registers: [[0x0136, 0x1800], [0x0112, 0x0a0a], [0x0114, 1]]
  modes:
    - {size: [4224, 3136], max_fps: 30, frame_lines: 3200}
    - {size: [2112, 1568], binning: 2, max_fps: 60, frame_lines: 1600, registers: [[0x0900, 1]]}
    - {size: [1056, 784], binning: 4, max_fps: 60, frame_lines: 1000, registers: [[0x0900, 1]]}

lens:
  f_number: 2.2
  focal_length_mm: 3.6
  focus_dioptres: [0, 12]
  travel_ms: 15
  hysteresis_dioptres: 0.04
  corner_light: [0.34, 0.40, 0.41]
