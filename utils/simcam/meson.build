# SPDX-License-Identifier: LGPL-2.1-or-later

command_sources = files('check.c', 'ctl.c', 'environment.c', 'main.c', 'run.c', 'validate.c')
command_sources += files('trace-reader.c', 'report/chart.c', 'report/command.c', 'report/html.c',
                         'report/page.c', 'report/stream.c')

# The command finds its parts by paths from its own folder, so that it can be moved with them.
relative = [find_program('realpath'), '--canonicalize-missing', '--relative-to']
prefix = get_option('prefix')
installed_paths = run_command(relative, prefix / get_option('bindir'), '--no-symlinks',
                              prefix / package_libdir, prefix / package_datadir,
                              check : true).stdout().split('\n')
source_path = run_command(relative, meson.project_build_root(), meson.project_source_root(),
                          check : true).stdout().strip()

command_args = [
    '-DSIMCAM_VERSION="@0@"'.format(meson.project_version()),
    '-DLIBCAMERA_VERSION="@0@"'.format(libcamera_dep.version()),
    '-DINSTALLED_LIBRARIES="@0@"'.format(installed_paths[0]),
    '-DINSTALLED_DATA="@0@"'.format(installed_paths[1]),
    '-DSOURCE_FROM_BUILD="@0@"'.format(source_path),
]

subdir('lab')
subdir('calibrate')
subdir('develop')
subdir('score')
