# Measured by `simcam calibrate simcam/goldfish`.
version: 1
algorithms:
  black_level: {code: 1000}
  noise:
    models:
      - {binning: 1, shot: 6.73e-04, read: 7.86e-04, output: 7.14e-04}
  lux: {response: 4.616e-02}
  shading:
    centre: [0.5, 0.5]
    gains:
      - temperature_k: 2000
        red: [0]
        green: [0]
        blue: [0]
      - temperature_k: 2400
        red: [0]
        green: [0]
        blue: [0]
      - temperature_k: 2856
        red: [0]
        green: [0]
        blue: [0]
      - temperature_k: 3400
        red: [0]
        green: [0]
        blue: [0]
      - temperature_k: 4100
        red: [0]
        green: [0]
        blue: [0]
      - temperature_k: 5003
        red: [0]
        green: [0]
        blue: [0]
      - temperature_k: 6504
        red: [0]
        green: [0]
        blue: [0]
      - temperature_k: 10000
        red: [0]
        green: [0]
        blue: [0]
      - lamp: [1.4228, 0.5979] # F2
        red: [0]
        green: [0]
        blue: [0]
      - lamp: [1.5298, 0.5761] # F11
        red: [0]
        green: [0]
        blue: [0]
      - lamp: [1.5059, 0.6132] # LED
        red: [0]
        green: [0]
        blue: [0]
  awb:
    locus:
      - {temperature_k: 2000, red: 3.8957, blue: 0.0317}
      - {temperature_k: 2400, red: 2.8584, blue: 0.1521}
      - {temperature_k: 2856, red: 2.2337, blue: 0.2823}
      - {temperature_k: 3400, red: 1.8097, blue: 0.4288}
      - {temperature_k: 4100, red: 1.4949, blue: 0.6006}
      - {temperature_k: 5003, red: 1.2054, blue: 0.7398}
      - {temperature_k: 6504, red: 1.0000, blue: 0.9998}
      - {temperature_k: 10000, red: 0.8153, blue: 1.3884}
      - {lamp: [1.4228, 0.5979]} # F2
      - {lamp: [1.5298, 0.5761]} # F11
      - {lamp: [1.5059, 0.6132]} # LED
  colour_matrix:
    matrices:
      - temperature_k: 2000
        matrix: [1.075, -0.037, -0.038, 0.116, 0.888, -0.004, 0.198, 0.301, 0.501]
      - temperature_k: 2400
        matrix: [1.149, -0.133, -0.016, 0.052, 0.96, -0.012, 0.133, 0.136, 0.731]
      - temperature_k: 2856
        matrix: [1.151, -0.139, -0.012, 0.022, 0.992, -0.014, 0.068, 0.052, 0.88]
      - temperature_k: 3400
        matrix: [1.141, -0.132, -0.009, 0.008, 1.006, -0.014, 0.036, 0.044, 0.92]
      - temperature_k: 4100
        matrix: [1.115, -0.108, -0.007, 0.003, 1.008, -0.011, 0.022, 0.037, 0.941]
      - temperature_k: 5003
        matrix: [1.057, -0.055, -0.002, 0.001, 1.015, -0.016, 0.014, 0.011, 0.975]
      - temperature_k: 6504
        matrix: [1.013, -0.009, -0.004, -0.001, 1.002, -0.001, 0, 0, 1]
      - temperature_k: 10000
        matrix: [0.947, 0.069, -0.016, 0.002, 0.974, 0.024, -0.009, -0.015, 1.024]
      - lamp: [1.4228, 0.5979] # F2
        matrix: [1.589, -0.572, -0.017, -0.114, 1.077, 0.037, -0.004, 0.098, 0.906]
      - lamp: [1.5298, 0.5761] # F11
        matrix: [1.289, -0.26, -0.029, -0.033, 1.008, 0.025, 0.007, 0.083, 0.91]
      - lamp: [1.5059, 0.6132] # LED
        matrix: [1.289, -0.283, -0.006, -0.043, 1.04, 0.003, 0.025, 0.04, 0.935]
