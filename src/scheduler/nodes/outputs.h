/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The last steps, into the application's buffers: P2, plug-ins and JPEG, or the raw as it is. */
#pragma once

#include "jpeg/jpeg.h"
#include "merge/merge.h"
#include "p1/p1.h"
#include "scheduler/nodes/plugins.h"
#include "scheduler/requests.h"

/* A corrected raw that is ready for P2. */
struct development {
	const struct frame *frame;
	const struct raw_frame *raw;
	int shrink;
	/* The frame's, fitted to whatever has been merged into it. */
	struct simcam_p2_params params;
};

static inline struct development development_of(const struct frame *frame,
						const struct raw_frame *raw, int shrink)
{
	return (struct development){ frame, raw, shrink, frame->parameters.p2 };
}

static inline struct merge_frame development_input(const struct development *development)
{
	return (struct merge_frame){ development->raw, &development->frame->parameters.p1,
				     development->shrink, development->params.noise };
}

static inline void development_adopt(struct development *development, struct merge_result result)
{
	development->raw = result.raw;
	merge_adapt_p2(&result, &development->params);
}

/* For one thread. */
struct outputs {
	const struct topology *topology;
	/* NULL if there is no processed stream. */
	struct p2 *p2;
	struct plugins plugins;
	struct mapper mapper;
	struct compressor {
		struct jpeg_encoder *encoder;
		uint8_t *picture;
	} compressors[MAX_STREAMS];
};

/*
 * Set up zeroed outputs for the processed streams of one kind. Needs
 * outputs_close() in any case.
 */
int outputs_open(struct outputs *outputs, const struct topology *topology, enum stream_kind kind,
		 bool still_path, struct pool *pool, struct error *error);
void outputs_close(struct outputs *outputs);

/* Each fills its own kind of buffer among `streams`, and passes over the others. */
int outputs_write_raw(struct outputs *outputs, struct p1 *p1, const struct raw_frame *raw,
		      const struct request *request, stream_set streams, struct error *error);
int outputs_develop(struct outputs *outputs, const struct development *development,
		    struct request *request, stream_set streams, struct error *error);
