# SPDX-License-Identifier: LGPL-2.1-or-later
version: 1
id: dual
members: {colour: colour.yaml, mono: mono.yaml}
