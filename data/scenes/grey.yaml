# SPDX-License-Identifier: LGPL-2.1-or-later
# An even 18 % card.
version: 1
chart: grey
