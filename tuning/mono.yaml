# Measured by `simcam calibrate simcam/mono`.
version: 1
algorithms:
  black_level: {code: 64}
  noise:
    models:
      - {binning: 1, shot: 7.17e-05, read: 1.80e-04, output: 8.89e-04}
      - {binning: 2, shot: 1.79e-05, read: 8.94e-05, output: 8.87e-04}
  lux: {response: 3.778e-02}
  shading:
    centre: [0.5, 0.5]
    gains:
      - temperature_k: 6504
        green: [0.811, 0.273, -0.162, 0.075]
