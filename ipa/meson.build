# SPDX-License-Identifier: LGPL-2.1-or-later

# Only the base library: an IPA must not see the scene or the sensor model.
controller_lib = static_library('controller',
    'algorithms/ae-meter.c', 'algorithms/ae-split.c', 'algorithms/ae.c',
    'algorithms/af-curve.c', 'algorithms/af-measure.c', 'algorithms/af-scan.c',
    'algorithms/af-watch.c', 'algorithms/af.c',
    'algorithms/awb-evidence.c', 'algorithms/awb-locus.c', 'algorithms/awb-search.c',
    'algorithms/awb-surfaces.c', 'algorithms/awb.c',
    'algorithms/black-level.c', 'algorithms/colour-matrix.c', 'algorithms/flicker.c',
    'algorithms/lux.c', 'algorithms/noise.c', 'algorithms/shading.c', 'algorithms/sharpen.c',
    'algorithms/effect.c', 'algorithms/flash.c', 'algorithms/tone.c',
    'controller.c', 'presets.c', 'table.c', 'zones.c',
    dependencies : base_dep)

controller_dep = declare_dependency(link_with : controller_lib,
                                    include_directories : include_directories('.'),
                                    dependencies : base_dep)
