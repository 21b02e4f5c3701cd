# SPDX-License-Identifier: LGPL-2.1-or-later

control_deps = [scheduler_dep, dependency('libevent_core')]

control_lib = static_library('control', 'address.c', 'commands.c', 'server.c', 'state.c',
                             dependencies : control_deps)

control_dep = declare_dependency(link_with : control_lib, dependencies : control_deps)
