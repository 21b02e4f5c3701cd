# SPDX-License-Identifier: LGPL-2.1-or-later
# Flowers in a dim room, against a window of 8000 lux.
version: 1
drawing: window
light: {lux: 250, illuminant: D50}
