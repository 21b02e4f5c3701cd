# SPDX-License-Identifier: LGPL-2.1-or-later
# An edge at 5 degrees, for measuring sharpness.
version: 1
chart: slanted-edge
