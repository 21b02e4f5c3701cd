# SPDX-License-Identifier: LGPL-2.1-or-later
version: 1
id: colour
location: back
tuning: back
sensor:
  size: [192, 144]
  pixel_um: 8
  quad: true
  phase_detection: true
  pixel: {e_per_lux_s: 8000, prnu_percent: 1, dsnu_e: 0.3, defects_ppm: 500}
  exposure: {max_us: 10000}
  delays: {exposure: 3, gain: 1}
  mode_change_ms: 2
  modes:
    - {max_fps: 120}
    - {binning: 2, max_fps: 240}
    - {size: [128, 72], max_fps: 240}
lens: {focal_length_mm: 2, focus_dioptres: [0, 10], corner_light: [0.4, 0.5, 0.5]}
flash: {torch_cd: 40, strobe_cd: 400}
