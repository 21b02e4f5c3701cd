# SPDX-License-Identifier: LGPL-2.1-or-later

still_path_dep = declare_dependency(compile_args : '-DPICTURE_STILL=1')

foreach name : ['develop', 'kernels', 'output', 'still']
    sources = files('test-' + name + '.c', 'picture.c')
    unit_tests += [['p2-' + name, sources, [rig_dep, p2_dep, image_dep]]]

    # What holds for the stream path must hold for the still path.
    if name in ['develop', 'output']
        unit_tests += [['p2-still-' + name, sources, [rig_dep, p2_dep, image_dep, still_path_dep]]]
    endif
endforeach
