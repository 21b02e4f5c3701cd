# SPDX-License-Identifier: LGPL-2.1-or-later

subdir('unit')
subdir('client')
subdir('fuzz')
subdir('benchmark')
subdir('stress')
