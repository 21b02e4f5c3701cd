/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/claims.h"

#include <pthread.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static bool uses(const struct camera_description *camera, const char *id)
{
	if (!camera->dual)
		return !strcmp(camera->id, id);

	return !strcmp(camera->members[0], id) || !strcmp(camera->members[1], id);
}

static bool share_sensor(const struct camera_description *a, const struct camera_description *b)
{
	return b->dual ? uses(a, b->members[0]) || uses(a, b->members[1]) : uses(a, b->id);
}

bool claims_take(struct claims *claims, const struct cameras *cameras,
		 const struct camera_description *camera)
{
	bool busy = false;

	pthread_mutex_lock(&lock);
	for (int i = 0; i < cameras->count; i++) {
		const struct camera_description *other = &cameras->list[i];

		busy |= other != camera && (claims->taken >> i & 1) && share_sensor(camera, other);
	}
	if (!busy)
		claims->taken |= 1u << (camera - cameras->list);
	pthread_mutex_unlock(&lock);

	return !busy;
}

void claims_drop(struct claims *claims, const struct cameras *cameras,
		 const struct camera_description *camera)
{
	pthread_mutex_lock(&lock);
	claims->taken &= ~(1u << (camera - cameras->list));
	pthread_mutex_unlock(&lock);
}
