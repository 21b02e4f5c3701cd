/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Judging the course that 3A took in the latest shoot. The truth divides it into
 * stretches in which nothing changes; each begins with a cold start or a step, and
 * is judged if it is long enough to tell.
 */
#pragma once

#include "score/trial.h"

struct stretch {
	const struct traced_frame *frames;
	const double *levels;
	int count;
	/* The frame before, or at a cold start the first. */
	const struct traced_frame *before;
	char name[160];
};

typedef void stretch_judge(struct trial *trial, const struct stretch *stretch);

void course_judge(struct trial *trial, const char *scene, stretch_judge *judge);

stretch_judge judge_exposure;
/* Needs the levels. */
stretch_judge judge_stillness;
stretch_judge judge_balance;
stretch_judge judge_focus;
stretch_judge judge_hunting;
