# SPDX-License-Identifier: LGPL-2.1-or-later

# See tile.h. Its vectors never pass between builds, so how they would is of no concern.
tile_args = ['-Wno-psabi']
tile_avx2_args = [avx2_args, '-DBUILD_FOR_AVX2']
p1_tile_sources = files('green.c', 'remosaic.c')

p1_variants = []
if have_avx2
    p1_variants += static_library('p1-avx512', 'kernels-x86.c',
                                  c_args : avx512_args, dependencies : base_dep)
    p1_variants += static_library('p1-avx2', 'kernels-x86.c', p1_tile_sources,
                                  c_args : tile_avx2_args, dependencies : base_dep)
elif have_neon
    p1_variants += static_library('p1-neon', 'kernels-neon.c', dependencies : base_dep)
endif

p1_lib = static_library('p1',
    'correct.c', 'kernels-c.c', 'measure.c', 'p1.c', 'resize.c', 'write-raw.c', p1_tile_sources,
    c_args : tile_args, link_with : p1_variants, dependencies : base_dep)

p1_dep = declare_dependency(link_with : p1_lib, dependencies : base_dep)
