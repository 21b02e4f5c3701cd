/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The colours on a frame that hint at the colour of the light. */
#pragma once

#include <simcam/statistics.h>

#include "awb-locus.h"

#define AWB_MAX_CLUES 768

enum awb_source {
	AWB_HIGHLIGHTS,
	AWB_EDGES,
	AWB_SOURCES,
};

struct awb_clue {
	float red;
	float blue;
	/* Its share of each source, and of both together. */
	float shares[AWB_SOURCES];
	float weight;
};

struct awb_evidence {
	/* Chromas, with like ones merged. Each kind of share adds up to about 1. */
	struct awb_clue clues[AWB_MAX_CLUES];
	int count;
	/* The share of the frame that is neither clipped nor black. */
	double usable;
	/* From 0 on an even frame, whose edges are only noise, to 1. */
	double contrast;
	struct chroma mean;
	/* The standard deviation of the chromas: near 0 when all in view has one colour. */
	double variety;
};

/* Returns false when too little of the frame is usable, neither clipped nor black. */
bool awb_gather(const struct simcam_statistics *statistics, struct awb_evidence *evidence);
