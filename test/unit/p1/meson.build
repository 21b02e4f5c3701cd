# SPDX-License-Identifier: LGPL-2.1-or-later

# P2's tests use these too.
rig_dep = declare_dependency(sources : files('draw.c', 'rig.c', 'trial.c'),
                             include_directories : include_directories('.'),
                             dependencies : p1_dep)

foreach name : ['correct', 'kernels', 'statistics']
    unit_tests += [['p1-' + name, files('test-' + name + '.c'), [rig_dep]]]
endforeach
