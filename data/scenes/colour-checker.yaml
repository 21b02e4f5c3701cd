# SPDX-License-Identifier: LGPL-2.1-or-later
# The 24 classic patches, each with a spectrum of its own.
version: 1
chart: colour-checker
