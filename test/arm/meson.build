# SPDX-License-Identifier: LGPL-2.1-or-later
#
# The kernel tests of test/unit, with no more of simcam than they call.

# The sensor's test calls one function of the scene's. The linker drops the others.
support_lib = static_library('support',
    '../../src/base/cpu.c', '../../src/scene/spectrum.c', '../unit/p1/draw.c', '../unit/p1/trial.c',
    c_args : '-ffunction-sections', dependencies : base_dep)

parts = {
    'sensor' : [sensor_variants,
                sensor_lib.extract_objects('kernels-c.c', 'lens.c', 'noise.c', 'pixel.c')],
    'p1' : [p1_variants, p1_lib.extract_objects('kernels-c.c')],
    'p2' : [p2_variants,
            p2_lib.extract_objects('axis.c', 'kernels-c.c', 'output-kernels-c.c', 'settings.c')],
}

foreach name, part : parts
    program = executable(name + '-kernels', '../unit' / name / 'test-kernels.c',
                         include_directories : '../unit/p1', objects : part[1],
                         link_with : [part[0], support_lib], link_args : '-Wl,--gc-sections',
                         dependencies : base_dep)
    test(name + '-kernels', program, protocol : 'tap', timeout : 240)
endforeach
