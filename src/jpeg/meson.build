# SPDX-License-Identifier: LGPL-2.1-or-later

jpeg_deps = [base_dep, dependency('libjpeg'), dependency('libexif', version : '>= 0.6.23')]

jpeg_lib = static_library('jpeg-node', 'compressor.c', 'exif.c', 'jpeg.c', 'thumbnail.c',
                          dependencies : jpeg_deps)

jpeg_dep = declare_dependency(link_with : jpeg_lib, dependencies : jpeg_deps)
