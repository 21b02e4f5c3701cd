# SPDX-License-Identifier: LGPL-2.1-or-later
# Nothing to focus on.
version: 1
drawing: wall
