# SPDX-License-Identifier: LGPL-2.1-or-later

scheduler_deps = [base_dep, scene_dep, sensor_dep, p1_dep, p2_dep, dependency('libcjson')]

scheduler_lib = static_library('scheduler',
    'buffers.c', 'cameras.c', 'clock.c', 'colour-space.c', 'control-state.c', 'control-table.c',
    'formats.c', 'ipa-port.c', 'metadata.c', 'nodes.c', 'options.c', 'planner.c', 'requests.c',
    'scheduler.c', 'stream-loop.c', 'topology.c', 'trace.c',
    dependencies : scheduler_deps)

scheduler_dep = declare_dependency(link_with : scheduler_lib, dependencies : scheduler_deps)
