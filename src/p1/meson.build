# SPDX-License-Identifier: LGPL-2.1-or-later

p1_variants = []
if have_avx2
    p1_variants += static_library('p1-avx2', 'kernels-avx2.c',
                                  c_args : avx2_args, dependencies : base_dep)
endif

p1_lib = static_library('p1',
    'correct.c', 'kernels-c.c', 'measure.c', 'p1.c', 'resize.c', 'write-raw.c',
    link_with : p1_variants, dependencies : base_dep)

p1_dep = declare_dependency(link_with : p1_lib, dependencies : base_dep)
