# SPDX-License-Identifier: LGPL-2.1-or-later
# The constants of the Android emulator's camera: linear sRGB, an ideal lens, no fixed patterns.
version: 1
id: simcam/goldfish
model: simcam-goldfish
location: external
tuning: goldfish

sensor:
  chip_id: 0x601d
  size: [640, 480]
  pixel_um: 5
  pattern: RGGB
  bits: 12
  black_level: 1000
  white_level: 4000
  pixel:
    response: srgb
    # 0.100 V per lux second, where 0.520 V is 2000 electrons.
    e_per_lux_s: 384.615
    full_well_e: 2000
    codes_per_e: 2
    read_noise_e: 1.177
    read_noise_codes: 2.1
  exposure: {min_us: 1, max_us: 300000, margin_us: 10, fine: true}
  max_frame_us: 300000
  gain: {min: 1, max: 16, formula: [1, 0, 0, 100]}
  delays: {exposure: 2, gain: 2, frame_length: 2}
  modes:
    - {size: [640, 480], min_frame_us: 33331.76}

# At f/0.5 the image is as bright as the scene.
lens: {f_number: 0.5}
