# SPDX-License-Identifier: LGPL-2.1-or-later

unit_tests += [
    ['image', files('image.c', 'fixtures.c'), [scene_dep]],
    ['spectrum', files('spectrum.c'), [scene_dep]],
    ['scene-file', files('file.c', 'fixtures.c'), [scene_dep]],
    ['scene-draw', files('draw.c', 'fixtures.c'), [scene_dep]],
]
