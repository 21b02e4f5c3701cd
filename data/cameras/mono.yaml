# SPDX-License-Identifier: LGPL-2.1-or-later
# A 2-megapixel monochrome camera with a fixed focus.
version: 1
id: simcam/mono
model: simcam-mono
location: back
tuning: mono

sensor:
  chip_id: 0x5c02
  size: [1600, 1200]
  pixel_um: 2.8
  pattern: mono
  bits: 10
  black_level: 64
  pixel:
    e_per_lux_s_um2: 6000
    full_well_e: 14000
    read_noise_e: 2.5
    read_noise_codes: 0.8
    dark_e_per_s: 8
    prnu_percent: 0.7
    dsnu_e: 0.5
    defects_ppm: 10
  exposure: {min_us: 13, max_us: 500000, margin_us: 100}
  gain: {min: 1, max: 16, formula: [1, 0, 0, 16]}
  delays: {exposure: 2, gain: 1, frame_length: 2}
  modes:
    - {size: [1600, 1200], max_fps: 60, frame_lines: 1250}
    - {size: [800, 600], binning: 2, max_fps: 60, frame_lines: 1250, registers: [[0x0900, 1]]}

lens:
  f_number: 2.0
  focal_length_mm: 3.5
  focus_dioptres: 0.6
  corner_light: [0.5, 0.5, 0.5]
