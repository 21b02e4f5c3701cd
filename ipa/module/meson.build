# SPDX-License-Identifier: LGPL-2.1-or-later

# libcamera's entry point, for this IPA and for other people's.
ipa_entry_lib = static_library('simcam-ipa', 'module.cpp',
                               include_directories : public_includes,
                               dependencies : libcamera_private_dep,
                               install : true, install_dir : package_libdir)

# LIBCAMERA_IPA_MODULE_PATH names this folder, so no other shared library may be in it.
ipa_module = shared_module('ipa_simcam', 'builtin.c',
                           name_prefix : '',
                           link_whole : ipa_entry_lib,
                           dependencies : [controller_dep, libcamera_dep],
                           install : true, install_dir : package_libdir / 'ipa')
