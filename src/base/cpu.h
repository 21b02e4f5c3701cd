/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which kernels this machine can run. */
#pragma once

enum cpu_flag {
	CPU_AVX2 = 1 << 0,
	CPU_NEON = 1 << 1,
};

/* The usable instruction sets. SIMCAM_CPU=c in the environment leaves only plain C. */
unsigned int cpu_flags(void);
