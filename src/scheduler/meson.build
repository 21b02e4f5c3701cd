# SPDX-License-Identifier: LGPL-2.1-or-later

scheduler_deps = [base_dep, scene_dep, sensor_dep, p1_dep, p2_dep, jpeg_dep, merge_dep,
                  dependency('dl'), dependency('libcjson')]

scheduler_lib = static_library('scheduler',
    'buffers.c', 'cameras.c', 'clock.c', 'colour-space.c', 'formats.c', 'grace.c', 'ipa-port.c',
    'options.c', 'pictures.c', 'pipeline.c', 'planner.c', 'record.c', 'requests.c',
    'scheduler.c', 'serving.c', 'stream-loop.c', 'topology.c', 'trace.c',
    'controls/defaults.c', 'controls/metadata.c', 'controls/state.c', 'controls/table.c',
    'nodes/darkroom.c', 'nodes/exif.c', 'nodes/framing.c', 'nodes/fusion.c', 'nodes/outputs.c',
    'nodes/plugins.c', 'nodes/ring.c', 'nodes/still.c', 'nodes/stream.c',
    'world/mishaps.c', 'world/outlook.c', 'world/station.c', 'world/world.c',
    dependencies : scheduler_deps)

scheduler_dep = declare_dependency(link_with : scheduler_lib, dependencies : scheduler_deps)
