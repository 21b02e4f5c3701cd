# SPDX-License-Identifier: LGPL-2.1-or-later

sensor_variants = []
if have_avx2
    sensor_variants += static_library('sensor-avx512', 'kernels-x86.c',
                                      c_args : avx512_args, dependencies : base_dep)
    sensor_variants += static_library('sensor-avx2', 'kernels-x86.c',
                                      c_args : avx2_args, dependencies : base_dep)
elif have_neon
    sensor_variants += static_library('sensor-neon', 'kernels-neon.c', dependencies : base_dep)
endif

sensor_deps = [base_dep, rawfile_dep, scene_dep]

sensor_lib = static_library('sensor',
    'chip.c', 'defects.c', 'description.c', 'driver.c', 'imager.c', 'kernels-c.c', 'lens.c',
    'lighting.c', 'motion.c', 'noise.c', 'optics.c', 'phase.c', 'pixel.c', 'plane.c', 'plate.c',
    'registers.c', 'replay.c', 'response.c', 'test-pattern.c',
    link_with : sensor_variants,
    dependencies : sensor_deps)

sensor_dep = declare_dependency(link_with : sensor_lib, dependencies : sensor_deps)
