# SPDX-License-Identifier: LGPL-2.1-or-later

shared_module('privacy', 'node/privacy.c', name_prefix : '', include_directories : public_includes)
