# SPDX-License-Identifier: LGPL-2.1-or-later

foreach name : ['requests', 'ring', 'topology']
    unit_tests += [['scheduler-' + name, files('test-' + name + '.c'), [scheduler_dep]]]
endforeach
