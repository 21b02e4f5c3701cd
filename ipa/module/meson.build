# SPDX-License-Identifier: LGPL-2.1-or-later

# LIBCAMERA_IPA_MODULE_PATH names this folder, so no other library may be built in it.
ipa_module = shared_module('ipa_simcam', 'module.cpp',
                           name_prefix : '',
                           dependencies : [controller_dep, libcamera_private_dep])
