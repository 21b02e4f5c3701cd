/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

/* Capture this many frames, and check that memory, descriptors and threads stay flat. */
void soak(long frames);
