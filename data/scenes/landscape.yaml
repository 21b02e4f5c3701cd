# SPDX-License-Identifier: LGPL-2.1-or-later
# Open country in daylight. Any hour may be given, here or in a timeline.
version: 1
drawing: landscape
hour: 12
