# SPDX-License-Identifier: LGPL-2.1-or-later

shared_module('privacy', 'node/privacy.c', name_prefix : '', include_directories : public_includes)

shared_module('grey-world', 'ipa/grey-world.c', name_prefix : '', link_whole : ipa_entry_lib,
              include_directories : public_includes, dependencies : cc.find_library('m'))
