# SPDX-License-Identifier: LGPL-2.1-or-later

command_sources += files('camera.c', 'command.c', 'picture.c', 'settle.c')

develop_dep = declare_dependency(dependencies : [image_dep, jpeg_dep, p2_dep, rawfile_dep])
