# SPDX-License-Identifier: LGPL-2.1-or-later
# A still life, with its subject at 1 m.
version: 1
drawing: still-life
