# SPDX-License-Identifier: LGPL-2.1-or-later
# The back and monochrome cameras as one, with less noise than either.
version: 1
id: simcam/dual
model: simcam-dual
members: {colour: back, mono: mono}
