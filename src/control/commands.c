/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/commands.h"

#include <ctype.h>
#include <stdio.h>

#include "base/text.h"
#include "base/util.h"
#include "control/state.h"
#include "scheduler/clock.h"
#include "scheduler/world/station.h"

/* A command reads its keys, and acts only if close_request() then finds no fault. */
struct call {
	struct commands *commands;
	const cJSON *json;
	struct conf *request;
	struct step *step;
	cJSON *answer;
	struct error error;
};

void commands_init(struct commands *commands, struct world *world)
{
	*commands =
		(struct commands){ .world = world, .outlook = { .world = world, .aspect = 0.75 } };
}

void commands_close(struct commands *commands)
{
	outlook_close(&commands->outlook);
}

static int close_request(struct call *call)
{
	int ret = conf_close(call->request, &call->error);

	call->request = NULL;
	return ret;
}

static int catch_up(struct call *call)
{
	struct scene *replaced;
	int ret = outlook_follow(&call->commands->outlook, 0, &replaced, &call->error);

	scene_free(replaced);
	return ret;
}

/* NULL if the request names none. */
static struct station *read_camera(struct call *call)
{
	struct conf *node = conf_key(call->request, "camera");
	const char *id = conf_string(node, NULL);
	struct station *station = id ? world_find(call->commands->world, id, &call->error) : NULL;

	if (id && !station)
		conf_fail(node, "%s", call->error.text);
	return station;
}

static int run_state(struct call *call)
{
	int ret = close_request(call);

	if (!ret)
		state_describe(call->answer, call->commands->world,
			       catch_up(call) ? NULL : call->commands->outlook.scene);
	return ret;
}

static const cJSON *member(const cJSON *object, const char *key)
{
	const cJSON *item;

	cJSON_ArrayForEach (item, object) {
		if (text_same_name(item->string, key))
			return item;
	}

	return NULL;
}

/* Give the world one value, with the request's `layer` and `over`. `group` may be NULL. */
static int publish(struct call *call, const char *group, const cJSON *value)
{
	const cJSON *layer = member(call->json, "layer"), *over = member(call->json, "over");
	cJSON *change = cJSON_CreateObject();
	char subject[256];

	snprintf(subject, sizeof(subject), "%s/%s/%s", group ? group : "", value->string,
		 cJSON_IsString(layer) ? layer->valuestring : "");
	for (char *c = subject; *c; c++)
		*c = strchr("- ", *c) ? '_' : (char)tolower((unsigned char)*c);

	cJSON_AddItemReferenceToObject(change, "layer", (cJSON *)layer);
	cJSON_AddItemReferenceToObject(change, "over", (cJSON *)over);

	bool made = cJSON_AddItemReferenceToObject(group ? cJSON_AddObjectToObject(change, group)
							 : change,
						   value->string, (cJSON *)value);
	char *text = made ? cJSON_PrintUnformatted(change) : NULL;
	int ret = text ? world_change_scene(call->commands->world, subject, text) : -ENOMEM;

	cJSON_free(text);
	cJSON_Delete(change);
	return ret ? error_no_memory(&call->error) : 0;
}

static int run_set(struct call *call)
{
	/* In the order that a timeline entry applies them. */
	static const char *const keys[] = { "hour", "light", "lamp", "distance" };
	int ret = catch_up(call), count = 0;

	if (ret)
		return ret;

	scene_change(call->commands->outlook.scene, call->request, 0, false);
	ret = close_request(call);
	/* The trial may have made a part of the change. */
	if (ret)
		outlook_close(&call->commands->outlook);

	for (size_t i = 0; i < ARRAY_SIZE(keys) && !ret; i++) {
		const cJSON *value = member(call->json, keys[i]), *item;

		if (value && !cJSON_IsObject(value))
			ret = publish(call, NULL, value);
		cJSON_ArrayForEach (item, value)
			ret = ret ? ret : publish(call, keys[i], item);
		count += value != NULL;
	}

	return ret || count ? ret
			    : error_set(&call->error, -EINVAL,
					"nothing to set; give light, lamp, hour or distance");
}

static int run_scene(struct call *call)
{
	char name[PATH_MAX];

	snprintf(name, sizeof(name), "%s", conf_string(conf_need(call->request, "scene"), ""));
	if (close_request(call))
		return -EINVAL;

	struct scene *trial = scene_load(name, call->commands->outlook.aspect, &call->error);

	if (!trial)
		return -EINVAL;

	scene_free(trial);
	world_set_scene(call->commands->world, name);
	return 0;
}

static int run_torch(struct call *call)
{
	struct world *world = call->commands->world;
	bool on = conf_bool(conf_need(call->request, "on"), false), any = false;
	const struct station *named = read_camera(call);

	if (close_request(call))
		return -EINVAL;

	for (struct station *station = world->stations;
	     station < world->stations + world->cameras->count; station++) {
		if ((!named || station == named) && station->camera->sensor.torch_cd > 0) {
			station_set_torch(station, on);
			any = true;
		}
	}

	return any ? 0
		   : error_set(&call->error, -EINVAL, "%s has %s torch",
			       named ? named->camera->id : "no camera", named ? "no" : "a");
}

static int run_fault(struct call *call)
{
	struct fault fault;

	read_camera(call);
	fault_read(call->request, &fault);
	if (close_request(call))
		return -EINVAL;

	world_inject(call->commands->world, &fault);
	return 0;
}

static int set_paused(struct call *call, bool paused)
{
	struct world *world = call->commands->world;

	if (close_request(call))
		return -EINVAL;
	if (world->options.clock == CLOCK_KIND_REAL)
		return error_set(
			&call->error, -EINVAL,
			"the real clock cannot be held; run with --clock virtual or paused");

	world_pause(world, paused);
	return 0;
}

static int run_pause(struct call *call)
{
	return set_paused(call, true);
}

static int run_resume(struct call *call)
{
	return set_paused(call, false);
}

static int run_step(struct call *call)
{
	struct step step = {
		.frames = conf_integer(conf_key(call->request, "frames"), 1, 1000000000, 1),
		.station = read_camera(call),
	};
	double timeout_s = conf_number(conf_key(call->request, "timeout"), 0, 86400, 60);
	int ret = set_paused(call, true);

	step.deadline_ns = clock_now_ns() + (int64_t)(1e9 * timeout_s);
	if (!ret)
		*call->step = step;
	return ret;
}

static cJSON *acceptance(void)
{
	cJSON *answer = cJSON_CreateObject();

	cJSON_AddTrueToObject(answer, "ok");
	return answer;
}

cJSON *commands_refusal(int code, const struct error *error)
{
	cJSON *answer = cJSON_CreateObject();

	cJSON_AddFalseToObject(answer, "ok");
	cJSON_AddStringToObject(answer, "kind",
				code == -EINVAL || code == -E2BIG ? "usage" : "failure");
	cJSON_AddStringToObject(answer, "error", error->text);
	return answer;
}

cJSON *commands_resume_step(struct commands *commands, struct step *step)
{
	struct world *world = commands->world;
	bool granted = step->granted, busy = false;
	struct error error;

	for (struct station *station = world->stations;
	     station < world->stations + world->cameras->count; station++) {
		if (step->station && station != step->station)
			continue;
		if (!granted)
			step->granted |= station_step(station, step->frames);
		busy |= station_stepping(station);
	}

	if ((busy || !step->granted) && clock_now_ns() < step->deadline_ns)
		return NULL;

	step->frames = 0;
	if (step->granted && !busy)
		return acceptance();

	world_pause(world, true);
	error_set(&error, -ETIMEDOUT, "the step timed out: %s",
		  busy ? "a camera is stalled, slow, or has no request" : "no camera is streaming");
	return commands_refusal(-ETIMEDOUT, &error);
}

/* JSON is YAML too, so requests get the same readers and the same messages as files. */
static int open_request(struct call *call, const char *line, size_t length)
{
	const char *end = line;
	cJSON *json = cJSON_ParseWithOpts(line, &end, true);

	call->json = json;
	if (!json || strlen(line) != length)
		return error_set(&call->error, -EINVAL, "the line is not JSON, from byte %td on",
				 end - line + 1);
	if (!cJSON_IsObject(json))
		return error_set(&call->error, -EINVAL,
				 "expected an object, such as {\"command\": \"state\"}");

	char *text = cJSON_PrintUnformatted(json);

	if (!text)
		return error_no_memory(&call->error);

	call->request = conf_from_text(text, &call->error);
	cJSON_free(text);
	return call->request ? 0 : -EINVAL;
}

cJSON *commands_run(struct commands *commands, const char *line, size_t length, struct step *step)
{
	static const char *const names[] = { "state", "set",	"scene", "torch", "fault",
					     "pause", "resume", "step",	 NULL };
	static int (*const runs[])(struct call *) = { run_state, run_set,   run_scene,	run_torch,
						      run_fault, run_pause, run_resume, run_step };
	struct call call = { .commands = commands, .step = step, .answer = acceptance() };
	struct error unused;
	int ret = open_request(&call, line, length);

	if (!ret)
		ret = runs[conf_choice(conf_need(call.request, "command"), names, 0)](&call);
	if (call.request)
		conf_close(call.request, &unused);
	cJSON_Delete((cJSON *)call.json);

	if (!ret && !step->frames)
		return call.answer;

	cJSON_Delete(call.answer);
	return ret ? commands_refusal(ret, &call.error) : NULL;
}
