# Measured by `simcam calibrate simcam/mono`.
version: 1
algorithms:
  black_level: {code: 64}
  noise:
    models:
      - {binning: 1, shot: 1.11e-04, read: 2.79e-04, output: 8.88e-04}
      - {binning: 2, shot: 2.78e-05, read: 1.39e-04, output: 8.87e-04}
  lux: {response: 1.594e-02}
  shading:
    centre: [0.5, 0.5]
    gains:
      - temperature_k: 6504
        green: [0.811, 0.271, -0.158, 0.072]
