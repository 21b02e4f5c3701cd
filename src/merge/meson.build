# SPDX-License-Identifier: LGPL-2.1-or-later

merge_kernels = files('align-kernels.c', 'finish-kernels.c', 'fusion-kernels.c', 'stack-kernels.c',
                      'tone-kernels.c', 'warp-kernels.c')

# Lets the compiler vectorise comparisons. It changes no result.
merge_args = ['-fno-trapping-math']

merge_variants = []
if have_avx2
    merge_variants += static_library('merge-avx2', merge_kernels,
                                     c_args : [merge_args, avx2_args, '-DKERNELS_FOR_AVX2'],
                                     dependencies : base_dep)
endif

merge_lib = static_library('merge',
    'align.c', 'bracket.c', 'burst.c', 'dual.c', 'judge.c', 'merge.c', 'occlusion.c', 'sway.c',
    'tone.c', merge_kernels,
    c_args : merge_args, link_with : merge_variants, dependencies : base_dep)

merge_dep = declare_dependency(link_with : merge_lib, dependencies : base_dep)
