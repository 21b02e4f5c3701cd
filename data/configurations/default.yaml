# SPDX-License-Identifier: LGPL-2.1-or-later
version: 1
cameras: [back, front, mono, goldfish, dual]
