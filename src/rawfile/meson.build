# SPDX-License-Identifier: LGPL-2.1-or-later

# 4.5 is the first that can keep one file's errors apart from the host application's.
rawfile_deps = [base_dep, dependency('libtiff-4', version : '>= 4.5')]

rawfile_lib = static_library('rawfile',
    'dng-colour.c', 'dng-pixels.c', 'dng-tags.c', 'dng.c', 'headerless.c', 'rawfile.c',
    dependencies : rawfile_deps)

rawfile_dep = declare_dependency(link_with : rawfile_lib, dependencies : rawfile_deps)
