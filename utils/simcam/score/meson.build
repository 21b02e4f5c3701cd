# SPDX-License-Identifier: LGPL-2.1-or-later

command_sources += files('balance.c', 'board.c', 'command.c', 'course.c', 'exposure.c', 'focus.c',
                         'scenes.c', 'subject.c', 'trial.c')
