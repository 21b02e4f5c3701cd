# SPDX-License-Identifier: LGPL-2.1-or-later

executable('stress', 'driver.cpp', 'harness.cpp', 'ledger.cpp', 'main.cpp', 'soak.cpp', 'wishes.cpp',
           override_options : ['optimization=0'] + glue_unity,
           dependencies : [libcamera_dep, dependency('threads')])
