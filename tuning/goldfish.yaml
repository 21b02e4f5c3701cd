# SPDX-License-Identifier: LGPL-2.1-or-later
# Tuning for simcam/goldfish, worked out from its constants: 3000 codes from black to
# white, 2 codes per electron, and the colours of linear sRGB.
version: 1
algorithms:
  black_level: {code: 1000}
  noise:
    models:
      - {binning: 1, shot: 6.667e-4, read: 7.847e-4, output: 7.0e-4}
    defect_sigmas: 0
  lux: {response: 0.04615}
  awb:
    # Black bodies, then CIE daylight from 5000 K.
    locus:
      - {temperature_k: 2150, red: 3.4193, blue: 0.0778}
      - {temperature_k: 2300, red: 3.0557, blue: 0.1227}
      - {temperature_k: 2550, red: 2.6099, blue: 0.1958}
      - {temperature_k: 2856, red: 2.2327, blue: 0.2825}
      - {temperature_k: 3200, red: 1.9392, blue: 0.3762}
      - {temperature_k: 3600, red: 1.7007, blue: 0.4797}
      - {temperature_k: 4000, red: 1.5298, blue: 0.5771}
      - {temperature_k: 5003, red: 1.2040, blue: 0.7391}
      - {temperature_k: 6504, red: 0.9989, blue: 0.9989}
      - {temperature_k: 7504, red: 0.9223, blue: 1.1365}
      - {temperature_k: 10000, red: 0.8148, blue: 1.3870}
