/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/cpu.h"

#include <stdbool.h>
#include <stdlib.h>
#include <strings.h>

unsigned int cpu_flags(void)
{
	const char *choice = getenv("SIMCAM_CPU");

	if (choice && !strcasecmp(choice, "c"))
		return 0;

#if HAVE_AVX2
	/* No kernel needs VBMI2, but processors without it slow their clock for 512 bits. */
	bool wide = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
		    __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi2") &&
		    !(choice && !strcasecmp(choice, "avx2"));

	if (__builtin_cpu_supports("avx2"))
		return wide ? CPU_AVX2 | CPU_AVX512 : CPU_AVX2;
#endif
	/* Every AArch64 processor that runs Linux has NEON. */
	return HAVE_NEON ? CPU_NEON : 0;
}
