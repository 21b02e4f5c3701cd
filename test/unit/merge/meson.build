# SPDX-License-Identifier: LGPL-2.1-or-later

foreach name : ['dual', 'hdr', 'night']
    unit_tests += [['merge-' + name, files('test-' + name + '.c', 'shot.c'), [merge_dep, rig_dep]]]
endforeach
