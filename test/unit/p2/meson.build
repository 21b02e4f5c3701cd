# SPDX-License-Identifier: LGPL-2.1-or-later

foreach name : ['develop', 'kernels', 'output']
    unit_tests += [['p2-' + name, files('test-' + name + '.c', 'picture.c'),
                    [rig_dep, p2_dep, image_dep]]]
endforeach
