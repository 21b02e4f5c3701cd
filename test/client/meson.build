# SPDX-License-Identifier: LGPL-2.1-or-later

executable('client', 'client.cpp', 'values.cpp',
           override_options : ['optimization=0'],
           dependencies : [libcamera_dep, dependency('threads')])
