# SPDX-License-Identifier: LGPL-2.1-or-later

p1_lib = static_library('p1',
    'correct.c', 'kernels-c.c', 'measure.c', 'p1.c', 'resize.c', 'write-raw.c',
    dependencies : base_dep)

p1_dep = declare_dependency(link_with : p1_lib, dependencies : base_dep)
