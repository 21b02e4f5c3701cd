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
      - lamp: [1.4227, 0.5979] # F2
        red: [0]
        green: [0]
        blue: [0]
      - lamp: [1.5299, 0.5762] # F11
        red: [0]
        green: [0]
        blue: [0]
      - lamp: [1.5061, 0.6132] # LED
        red: [0]
        green: [0]
        blue: [0]
  awb:
    locus:
      - {temperature_k: 2000, red: 3.8954, blue: 0.0316}
      - {temperature_k: 2400, red: 2.8586, blue: 0.1522}
      - {temperature_k: 2856, red: 2.2338, blue: 0.2824}
      - {temperature_k: 3400, red: 1.8097, blue: 0.4288}
      - {temperature_k: 4100, red: 1.4950, blue: 0.6007}
      - {temperature_k: 5003, red: 1.2054, blue: 0.7399}
      - {temperature_k: 6504, red: 1.0000, blue: 0.9999}
      - {temperature_k: 10000, red: 0.8153, blue: 1.3885}
      - {lamp: [1.4227, 0.5979]} # F2
      - {lamp: [1.5299, 0.5762]} # F11
      - {lamp: [1.5061, 0.6132]} # LED
  colour_matrix:
    matrices:
      - temperature_k: 2000
        matrix: [1.144, -0.095, -0.049, 0.115, 0.886, -0.001, 0.193, 0.303, 0.504]
      - temperature_k: 2400
        matrix: [1.216, -0.188, -0.028, 0.055, 0.949, -0.004, 0.127, 0.154, 0.719]
      - temperature_k: 2856
        matrix: [1.219, -0.195, -0.024, 0.026, 0.978, -0.004, 0.068, 0.062, 0.87]
      - temperature_k: 3400
        matrix: [1.206, -0.186, -0.02, 0.012, 0.991, -0.003, 0.034, 0.052, 0.914]
      - temperature_k: 4100
        matrix: [1.175, -0.157, -0.018, 0.007, 0.993, 0, 0.019, 0.045, 0.936]
      - temperature_k: 5003
        matrix: [1.116, -0.102, -0.014, 0.004, 1.001, -0.005, 0.01, 0.021, 0.969]
      - temperature_k: 6504
        matrix: [1.071, -0.053, -0.018, 0.003, 0.987, 0.01, -0.003, 0.009, 0.994]
      - temperature_k: 10000
        matrix: [1.004, 0.032, -0.036, 0.006, 0.959, 0.035, -0.013, -0.004, 1.017]
      - lamp: [1.4227, 0.5979] # F2
        matrix: [1.666, -0.633, -0.033, -0.106, 1.06, 0.046, -0.01, 0.11, 0.9]
      - lamp: [1.5299, 0.5762] # F11
        matrix: [1.352, -0.306, -0.046, -0.027, 0.991, 0.036, 0.003, 0.091, 0.906]
      - lamp: [1.5061, 0.6132] # LED
        matrix: [1.359, -0.34, -0.019, -0.038, 1.024, 0.014, 0.019, 0.052, 0.929]
