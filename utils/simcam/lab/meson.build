# SPDX-License-Identifier: LGPL-2.1-or-later

lab_dep = declare_dependency(
    sources : files('child.c', 'colour.c', 'find.c', 'lab.c', 'picture.c'),
    include_directories : include_directories('..'),
    dependencies : dependency('lcms2'))
