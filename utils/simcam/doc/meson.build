# SPDX-License-Identifier: LGPL-2.1-or-later

if meson.can_run_host_binaries()
    custom_target('simcam.1', input : 'simcam.1.in', output : 'simcam.1', capture : true,
                  command : [find_program('manual'), simcam, '@INPUT@'],
                  install : true, install_dir : get_option('mandir') / 'man1')
endif

install_data('completion.bash', rename : 'simcam',
             install_dir : get_option('datadir') / 'bash-completion/completions')
