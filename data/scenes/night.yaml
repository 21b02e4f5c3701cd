# SPDX-License-Identifier: LGPL-2.1-or-later
# A street at night, with lit windows and a lamp in view.
version: 1
drawing: street
light: {lux: 3, illuminant: LED}
