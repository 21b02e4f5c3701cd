# SPDX-License-Identifier: LGPL-2.1-or-later

p2_variants = []
if have_avx2
    p2_variants += static_library('p2-avx2', 'kernels-avx2.c', 'output-kernels-avx2.c',
                                  c_args : avx2_args, dependencies : base_dep)
endif

p2_lib = static_library('p2',
    'axis.c', 'develop.c', 'kernels-c.c', 'output-kernels-c.c', 'output.c', 'p2.c', 'settings.c',
    link_with : p2_variants, dependencies : base_dep)

p2_dep = declare_dependency(link_with : p2_lib, dependencies : base_dep)
