# SPDX-License-Identifier: LGPL-2.1-or-later
# A flower at 12 cm, in front of leaves at 50 cm.
version: 1
drawing: flower
light: {lux: 5000, illuminant: D65}
