# SPDX-License-Identifier: LGPL-2.1-or-later

scene_deps = [image_dep, dependency('libcjson')]

scene_lib = static_library('scene',
    'art/flower.c', 'art/ink.c', 'art/landscape.c', 'art/lettering.c', 'art/objects.c',
    'art/office.c', 'art/paint.c', 'art/plants.c', 'art/room.c', 'art/still-life.c',
    'art/street.c',
    'chart.c', 'checker.c', 'drawing.c', 'fault.c', 'layer.c', 'load.c', 'picture.c', 'resample.c',
    'samples-cgats.c', 'samples-table.c', 'samples.c', 'scene.c', 'settings.c',
    'spectrum-camera.c', 'spectrum-tables.c', 'spectrum.c', 'track.c', 'video.c',
    # Lets loops that clamp be vectorised, and changes no result.
    c_args : '-fno-trapping-math',
    dependencies : scene_deps)

scene_dep = declare_dependency(link_with : scene_lib, dependencies : scene_deps)
