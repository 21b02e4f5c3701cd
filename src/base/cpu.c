/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/cpu.h"

#include <stdlib.h>
#include <strings.h>

unsigned int cpu_flags(void)
{
	const char *choice = getenv("SIMCAM_CPU");

	if (choice && !strcasecmp(choice, "c"))
		return 0;

#if HAVE_AVX2
	if (__builtin_cpu_supports("avx2"))
		return CPU_AVX2;
#endif
	/* Every AArch64 processor that runs Linux has NEON. */
	return HAVE_NEON ? CPU_NEON : 0;
}
