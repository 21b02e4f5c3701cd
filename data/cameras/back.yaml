# SPDX-License-Identifier: LGPL-2.1-or-later
# A phone's main camera: 48 megapixels, quad Bayer, phase detection and a flash.
version: 1
id: simcam/back
model: simcam-back
location: back
tuning: back

sensor:
  chip_id: 0x5c48
  size: [8032, 6032]
  pixel_um: 0.8
  pattern: RGGB
  quad: true
  bits: 10
  black_level: 64
  phase_detection: true
  pixel:
    e_per_lux_s_um2: 2500
    full_well_e: 5000
    read_noise_e: 1.5
    read_noise_codes: 0.8
    dark_e_per_s: 2
    prnu_percent: 0.8
    dsnu_e: 0.3
    defects_ppm: 5
  exposure: {min_us: 15, max_us: 1000000, margin_us: 100}
  gain: {min: 1, max: 16, formula: [0, 1024, -1, 1024]}
  delays: {exposure: 2, gain: 1, frame_length: 2}
  mode_change_ms: 30
  # Input clock, data format and lane count.
  registers: [[0x0136, 0x1800], [0x0112, 0x0a0a], [0x0114, 3]]
  modes:
    - {size: [8032, 6032], max_fps: 10, frame_lines: 6400}
    - {size: [4016, 3016], binning: 2, max_fps: 30, frame_lines: 4000, registers: [[0x0900, 1]]}
    - {size: [2008, 1508], binning: 4, max_fps: 60, frame_lines: 1600, registers: [[0x0900, 1]]}
    - {size: [1920, 1080], binning: 4, max_fps: 60, frame_lines: 1200, registers: [[0x0900, 1]]}
    - {size: [1004, 754], binning: 8, max_fps: 120, frame_lines: 800, registers: [[0x0900, 1]]}

lens:
  f_number: 1.8
  focal_length_mm: 5.1
  focus_dioptres: [0, 12]
  travel_ms: 15
  hysteresis_dioptres: 0.03
  corner_light: [0.36, 0.45, 0.47]

flash: {torch_cd: 40, strobe_cd: 400}
