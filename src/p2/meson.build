# SPDX-License-Identifier: LGPL-2.1-or-later

p2_lib = static_library('p2',
    'axis.c', 'develop.c', 'kernels-c.c', 'output-kernels-c.c', 'output.c', 'p2.c', 'settings.c',
    dependencies : base_dep)

p2_dep = declare_dependency(link_with : p2_lib, dependencies : base_dep)
