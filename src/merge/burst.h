/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Night mode and HDR: frames are aligned to a reference and merged, one at a time.
 *
 *	burst_begin(burst, &reference);
 *	for (each other frame)
 *		burst_add(burst, &frame, exposure);
 *	result = burst_finish(burst);		or burst_finish_hdr(burst, &p2)
 *	merge_adapt_p2(&result, &p2);
 *
 * Where a frame disagrees with those before it by more than noise, it is left out.
 * A burst holds 12 bytes a pixel, whatever the number of frames, and allocates
 * nothing after burst_create().
 */
#pragma once

#include <simcam/geometry.h>
#include <simcam/statistics.h>

#include "base/pool.h"
#include "merge/merge.h"

#define BURST_MAX_BRACKET 3

struct burst;

/* For corrected raws of `size`, using kernels of the `cpu` flags. NULL when out of memory. */
struct burst *burst_create(struct simcam_size size, struct pool *pool, unsigned int cpu);
void burst_destroy(struct burst *burst);

/*
 * Start afresh with the frame whose moment, framing and brightness the result will
 * have. Returns 0, or -EINVAL for a frame of another size.
 */
int burst_begin(struct burst *burst, const struct merge_frame *reference);

/*
 * Merge a frame. `exposure` is its time times analogue gain, as really captured,
 * over the reference's: from 1/256 to 256. Add shorter frames longest first.
 * Returns 0, or -EINVAL and changes nothing if the exposure is out of range, the
 * size or colour order is not the reference's, or there is no reference.
 */
int burst_add(struct burst *burst, const struct merge_frame *frame, double exposure);

/* The merged frame, at the reference's brightness. More frames may be added afterwards. */
struct merge_result burst_finish(struct burst *burst);

/*
 * The same, tone-mapped so that its highlights survive the white-balance and
 * digital gains of `p2`. A scene that fits as it is comes out unchanged.
 */
struct merge_result burst_finish_hdr(struct burst *burst, const struct simcam_p2_params *p2);

/*
 * The exposures that HDR wants besides a normally exposed frame with these
 * statistics and P2 parameters, in the order to add them: up to 1/4, 1/16 and 4.
 * Returns how many, which is 0 if that frame holds the whole scene. Shorten the
 * gain before the time, and lengthen the time before the gain.
 */
int burst_bracket(const struct simcam_statistics *statistics, const struct simcam_p2_params *p2,
		  double exposures[BURST_MAX_BRACKET]);
