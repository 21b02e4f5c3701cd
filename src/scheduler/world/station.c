/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/world/station.h"

#include "base/util.h"
#include "scheduler/clock.h"
#include "scheduler/requests.h"

static struct world *lock(struct station *station)
{
	pthread_mutex_lock(&station->world->lock);
	return station->world;
}

static void unlock(struct station *station)
{
	pthread_mutex_unlock(&station->world->lock);
}

static void wake(struct station *station)
{
	if (station->queue)
		request_queue_wake(station->queue);
}

static unsigned int presence_of(const struct station *station)
{
	return clock_now_ns() >= station->unplugged_until_ns ? station->unpluggings + 1 : 0;
}

unsigned int station_presence(struct station *station)
{
	lock(station);
	unsigned int presence = presence_of(station);
	unlock(station);

	return presence;
}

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

bool station_claim(struct station *station, unsigned int presence)
{
	const struct world *world = lock(station);
	const struct armed_fault *limit = &station->faults[FAULT_LIMIT];
	bool busy = false;
	int others = 0;

	for (int i = 0; i < world->cameras->count; i++) {
		const struct station *other = &world->stations[i];

		if (other != station && other->claimed) {
			busy |= share_sensor(station->camera, other->camera);
			others++;
		}
	}

	busy |= limit->count && others >= limit->amount;
	station->claimed |= !busy && presence == presence_of(station);
	unlock(station);

	return !busy;
}

void station_unclaim(struct station *station, unsigned int presence)
{
	lock(station);
	station->claimed &= presence != presence_of(station);
	unlock(station);
}

void station_set_torch(struct station *station, bool on)
{
	lock(station);
	station->torch = on;
	unlock(station);
}

void station_inject(struct station *station, const struct fault *fault, bool scripted)
{
	const struct world *world = lock(station);

	switch (fault->kind) {
	case FAULT_UNPLUG:
		station->unpluggings++;
		station->unplugged_until_ns =
			fault->amount == FAULT_ENDLESS
				? CLOCK_NEVER
				: clock_now_ns() + fault->amount * INT64_C(1000000);
		station->torch = station->claimed = false;
		break;
	case FAULT_REPLUG:
		station->unplugged_until_ns = 0;
		break;
	case FAULT_CLEAR:
		memset(station->faults, 0, sizeof(station->faults));
		break;
	default:
		station->faults[fault->kind] =
			(struct armed_fault){ fault->count, fault->amount, scripted, false };
		break;
	}

	wake(station);
	unlock(station);

	if (fault->kind == FAULT_UNPLUG || fault->kind == FAULT_REPLUG)
		world->replugged(world->context);
}

int station_trip(struct station *station, enum fault_kind kind, struct error *error)
{
	lock(station);
	bool armed = station->faults[kind].count;

	station->faults[kind].count -= armed;
	unlock(station);

	return armed ? error_set(error, kind == FAULT_ALLOCATE ? -ENOMEM : -EIO,
				 "%s: failing to %s, by an injected fault", station->camera->id,
				 fault_name(kind))
		     : 0;
}

int station_stride_padding(struct station *station)
{
	lock(station);
	int bytes = station->faults[FAULT_STRIDE].count ? station->faults[FAULT_STRIDE].amount : 0;
	unlock(station);

	return bytes;
}

bool station_step(struct station *station, int64_t frames)
{
	lock(station);
	bool streaming = station->queue;

	station->steps += streaming ? frames : 0;
	wake(station);
	unlock(station);

	return streaming;
}

bool station_stepping(struct station *station)
{
	const struct world *world = lock(station);
	bool stepping = world->paused && (station->steps || station->in_frame);
	unlock(station);

	return stepping;
}

void station_begin_stream(struct station *station, struct request_queue *queue)
{
	lock(station);
	station->queue = queue;
	station->unpluggings_at_start = station->unpluggings;
	station->frame.sensor.sequence = -1;
	unlock(station);
}

void station_end_stream(struct station *station)
{
	lock(station);
	station->queue = NULL;
	station->steps = 0;
	station->in_frame = false;
	for (int kind = 0; fault_strikes_frames(kind); kind++) {
		if (station->faults[kind].scripted || kind == FAULT_STALL)
			station->faults[kind].count = 0;
	}
	unlock(station);
}

/* A torch lights the scene for every camera that faces its way. */
static double torch_cd(const struct world *world, const struct station *station)
{
	double cd = 0;

	for (int i = 0; i < world->cameras->count; i++) {
		const struct camera_description *other = world->stations[i].camera;

		if (world->stations[i].torch && other->location == station->camera->location)
			cd = MAX(cd, other->sensor.torch_cd);
	}

	return cd;
}

bool station_begin_frame(struct station *station, struct conditions *conditions)
{
	const struct world *world = lock(station);
	bool allowed = station->unpluggings_at_start == station->unpluggings &&
		       (!world->paused || station->steps);

	if (allowed) {
		memcpy(conditions->faults, station->faults, sizeof(station->faults));
		conditions->torch_cd = torch_cd(world, station);
		conditions->serial = world->serial;
		station->steps -= world->paused;
		station->in_frame = true;
		station->faults[FAULT_STALL].begun = true;
	}

	for (int kind = 0; allowed && fault_strikes_frames(kind); kind++)
		station->faults[kind].count -=
			station->faults[kind].count > 0 && kind != FAULT_STALL;
	unlock(station);

	return allowed;
}

void station_end_frame(struct station *station, const struct frame *frame,
		       const struct scene_truth *truth)
{
	lock(station);
	station->frame = *frame;
	station->truth = *truth;
	station->in_frame = false;
	unlock(station);
}

bool station_stalled(struct station *station, bool end)
{
	struct armed_fault *stall = &station->faults[FAULT_STALL];

	lock(station);
	if (end && stall->begun)
		stall->count = 0;

	bool stalled = stall->count && stall->begun;
	unlock(station);

	return stalled;
}
