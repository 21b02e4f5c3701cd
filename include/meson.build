# SPDX-License-Identifier: LGPL-2.1-or-later
#
# What plug-in nodes and IPAs are built against.

install_subdir('simcam', install_dir : get_option('includedir'), exclude_files : 'simcam.mojom')

pkgconfig = import('pkgconfig')

pkgconfig.generate(name : 'simcam', description : 'Plug-in nodes for simulated cameras')

# Nothing in an IPA refers to the entry point, so the linker has to be told to keep it.
pkgconfig.generate(name : 'simcam-ipa', description : 'IPA modules for simulated cameras',
                   libraries : ['-Wl,--undefined=ipaCreate', '-L${libdir}/simcam', '-lsimcam-ipa',
                                '-lstdc++'],
                   requires : 'libcamera = ' + libcamera_dep.version())
