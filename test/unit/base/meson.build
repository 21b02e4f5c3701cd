# SPDX-License-Identifier: LGPL-2.1-or-later

foreach name : ['conf', 'file', 'pages', 'pool', 'text']
    unit_tests += [[name, files('test-' + name + '.c'), []]]
endforeach
