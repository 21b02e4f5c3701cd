# SPDX-License-Identifier: LGPL-2.1-or-later
# Cameras with every feature and few pixels, so that many frames cost little.
version: 1
cameras: [colour.yaml, mono.yaml, plain.yaml, dual.yaml]
