# SPDX-License-Identifier: LGPL-2.1-or-later

p2_tile_sources = files('still-demosaic.c', 'still-denoise.c', 'still.c')

p2_variants = []
if have_avx2
    p2_variants += static_library('p2-avx512', 'kernels-x86.c',
                                  c_args : avx512_args, dependencies : base_dep)
    p2_variants += static_library('p2-avx2', 'kernels-x86.c', 'output-kernels-avx2.c',
                                  p2_tile_sources, c_args : tile_avx2_args, dependencies : p1_dep)
elif have_neon
    p2_variants += static_library('p2-neon', 'kernels-neon.c', 'output-kernels-neon.c',
                                  dependencies : base_dep)
endif

p2_lib = static_library('p2',
    'axis.c', 'develop.c', 'kernels-c.c', 'output-kernels-c.c', 'output.c', 'p2.c', 'settings.c',
    p2_tile_sources, c_args : tile_args, link_with : p2_variants, dependencies : p1_dep)

p2_dep = declare_dependency(link_with : p2_lib, dependencies : p1_dep)
