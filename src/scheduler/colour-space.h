/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The colour spaces of streams. The IPA works in sRGB; others are derived from it. */
#pragma once

#include <stdbool.h>

#include <simcam/parameters.h>

/* The enumerations have libcamera's values. */
struct colour_space {
	enum colour_primaries {
		PRIMARIES_RAW,
		PRIMARIES_SMPTE170M,
		PRIMARIES_REC709,
		PRIMARIES_REC2020,
	} primaries;
	enum colour_transfer {
		TRANSFER_LINEAR,
		TRANSFER_SRGB,
		TRANSFER_REC709,
	} transfer;
	enum colour_encoding {
		ENCODING_NONE,
		ENCODING_REC601,
		ENCODING_REC709,
		ENCODING_REC2020,
	} encoding;
	enum colour_range {
		RANGE_FULL,
		RANGE_LIMITED,
	} range;
};

/* Change a matrix and tone curve that give sRGB to give these primaries and transfer. */
void colour_space_adapt(const struct colour_space *space, struct simcam_p2_params *params);
