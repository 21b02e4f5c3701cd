# SPDX-License-Identifier: LGPL-2.1-or-later

foreach name : ['ae', 'af', 'awb', 'controller']
    unit_tests += [['ipa-' + name, files(name + '.c', 'plant.c'), [controller_dep]]]
endforeach
