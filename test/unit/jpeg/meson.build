# SPDX-License-Identifier: LGPL-2.1-or-later

foreach name : ['exif', 'picture']
    unit_tests += [['jpeg-' + name, files('test-' + name + '.c', 'shot.c'), [jpeg_dep]]]
endforeach
