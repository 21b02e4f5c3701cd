# SPDX-License-Identifier: LGPL-2.1-or-later

command_sources += files('bench.c', 'command.c', 'fit.c', 'lights.c', 'noise.c', 'phase.c',
                         'print.c')
