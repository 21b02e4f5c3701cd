# SPDX-License-Identifier: LGPL-2.1-or-later

base_deps = [cc.find_library('m'), dependency('threads'), dependency('yaml-0.1')]

base_lib = static_library('base',
    'conf-parse.c', 'conf.c', 'cpu.c', 'error.c', 'pool.c', 'raw.c', 'shipped.c', 'text.c',
    'thread.c',
    include_directories : [public_includes, core_includes],
    dependencies : base_deps)

base_dep = declare_dependency(link_with : base_lib,
                              include_directories : [public_includes, core_includes],
                              dependencies : base_deps)
