/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which kernels this machine can run. */
#pragma once

enum cpu_flag {
	CPU_AVX2 = 1 << 0,
	CPU_NEON = 1 << 1,
	/* Never without CPU_AVX2. */
	CPU_AVX512 = 1 << 2,
};

/* The usable instruction sets. SIMCAM_CPU=c leaves only plain C, and =avx2 no more than that. */
unsigned int cpu_flags(void);
