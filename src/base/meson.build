# SPDX-License-Identifier: LGPL-2.1-or-later

base_deps = [cc.find_library('m'), dependency('threads'), dependency('yaml-0.1')]

base_lib = static_library('base',
    'conf-build.c', 'conf-close.c', 'conf-parse.c', 'conf.c', 'cpu.c', 'descriptors.c', 'error.c',
    'file.c', 'input.c', 'log.c', 'pages.c', 'pool.c', 'raw.c', 'shipped.c',
    'text.c', 'thread.c',
    include_directories : [public_includes, core_includes],
    dependencies : base_deps)

base_dep = declare_dependency(link_with : base_lib,
                              include_directories : [public_includes, core_includes],
                              dependencies : base_deps)

# Apart from the rest, so that the IPA links no picture library.
image_deps = [base_dep, dependency('libpng'), dependency('libjpeg'), dependency('libexif')]

image_lib = static_library('image', 'image-jpeg.c', 'image-png.c', 'image.c',
                           dependencies : image_deps)

image_dep = declare_dependency(link_with : image_lib, dependencies : image_deps)
