# SPDX-License-Identifier: LGPL-2.1-or-later

command_sources = files('check.c', 'ctl.c', 'environment.c', 'main.c', 'run.c', 'validate.c')
command_sources += files('trace-reader.c', 'report/chart.c', 'report/command.c', 'report/html.c',
                         'report/page.c', 'report/stream.c')

command_args = [
    '-DSIMCAM_VERSION="@0@"'.format(meson.project_version()),
    '-DLIBCAMERA_VERSION="@0@"'.format(libcamera_dep.version()),
    '-DDATA_ROOT="@0@"'.format(meson.project_source_root()),
    '-DHANDLER_FROM_COMMAND="src/handler"',
    '-DIPA_FROM_COMMAND="ipa/module"',
    '-DWORKER_FROM_COMMAND="src/libcamera"',
]

subdir('lab')
subdir('calibrate')
subdir('develop')
subdir('score')
