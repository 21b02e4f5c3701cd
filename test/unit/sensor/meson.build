# SPDX-License-Identifier: LGPL-2.1-or-later

unit_tests += [
    ['sensor-chip', files('test-chip.c', 'bench.c'), [sensor_dep]],
    ['sensor-kernels', files('test-kernels.c', '../p1/trial.c'), [sensor_dep]],
    ['sensor-optics', files('test-optics.c', 'bench.c'), [sensor_dep]],
]
