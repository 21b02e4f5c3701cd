/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A look before calling a library that would end the process for want of a file descriptor. */
#pragma once

#include "base/error.h"

/* Returns 0 if `count` more, at most 32, can be opened just now. */
int descriptors_spare(int count, struct error *error);
