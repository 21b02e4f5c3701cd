# SPDX-License-Identifier: LGPL-2.1-or-later
# Tuning for simcam/mono. Nothing is measured here, so the defaults apply.
version: 1
algorithms: {}
