# SPDX-License-Identifier: LGPL-2.1-or-later
# A desk under fluorescent tubes on 50 Hz mains. The screen does not flicker.
version: 1
drawing: office
light: {lux: 500, illuminant: F11, flicker_hz: 100}
