/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/server.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <stdio.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/descriptors.h"
#include "base/thread.h"
#include "base/util.h"
#include "control/address.h"
#include "control/commands.h"

#define MAX_CLIENTS 64
#define MAX_LINE 16384
/* A client that leaves this much unread is not listened to until it has caught up. */
#define MAX_UNREAD 65536

static const struct timeval step_look = { 0, 1000 };
static const struct timeval accept_pause = { 0, 200000 };

struct client {
	struct control_server *server;
	/* NULL for a free place. */
	struct bufferevent *link;
	struct event *timer;
	struct step step;
	uint64_t last_use;
	/* It will send no more. */
	bool ended;
	/* The rest of a line that was too long is still to come. */
	bool skipping;
};

struct control_server {
	struct commands commands;
	char path[PATH_MAX];
	int listen_fd;
	int stop_fd;
	struct event_base *base;
	struct event *listener;
	struct event *stopper;
	pthread_t thread;
	bool running;
	struct client clients[MAX_CLIENTS];
	uint64_t uses;
};

static void drop(struct client *client)
{
	if (client->link)
		bufferevent_free(client->link);
	if (client->timer)
		event_free(client->timer);
	*client = (struct client){ 0 };
}

/* A NULL `answer` is one that there was no memory for. */
static void send_answer(struct client *client, cJSON *answer)
{
	char *text = cJSON_PrintUnformatted(answer);

	evbuffer_add_printf(bufferevent_get_output(client->link), "%s\n",
			    text ? text : "{\"ok\":false,\"error\":\"out of memory\"}");
	cJSON_free(text);
	cJSON_Delete(answer);
}

/* Returns false if no whole line waits. */
static bool serve_line(struct client *client)
{
	struct evbuffer *input = bufferevent_get_input(client->link);
	size_t length = 0;
	char *line = evbuffer_readln(input, &length, EVBUFFER_EOL_LF);
	bool too_long = line ? length > MAX_LINE : evbuffer_get_length(input) > MAX_LINE;

	if (too_long && !client->skipping) {
		struct error error;

		error_set(&error, -E2BIG, "a line may have at most %d bytes", MAX_LINE);
		send_answer(client, commands_refusal(-E2BIG, &error));
	} else if (line && !client->skipping && line[strspn(line, " \t\r")]) {
		cJSON *answer =
			commands_run(&client->server->commands, line, length, &client->step);

		if (!client->step.frames)
			send_answer(client, answer);
	}

	if (!line && too_long)
		evbuffer_drain(input, evbuffer_get_length(input));
	client->skipping = !line && (client->skipping || too_long);
	free(line);
	return line;
}

/* Answers keep their order, so a step holds back the lines after it. */
static void serve(struct client *client)
{
	struct evbuffer *output = bufferevent_get_output(client->link);

	client->last_use = ++client->server->uses;
	do {
		cJSON *answer =
			client->step.frames
				? commands_resume_step(&client->server->commands, &client->step)
				: NULL;

		if (client->step.frames) {
			evtimer_add(client->timer, &step_look);
			break;
		}
		if (answer)
			send_answer(client, answer);
	} while (evbuffer_get_length(output) < MAX_UNREAD && serve_line(client));

	bool busy = client->step.frames || evbuffer_get_length(output) >= MAX_UNREAD;

	if (client->ended && !busy && !evbuffer_get_length(output))
		drop(client);
	else if (!client->ended)
		(busy ? bufferevent_disable : bufferevent_enable)(client->link, EV_READ);
}

static void on_data(struct bufferevent *link, void *client)
{
	(void)link;
	serve(client);
}

static void on_timer(evutil_socket_t fd, short what, void *client)
{
	(void)fd, (void)what;
	serve(client);
}

static void on_end(struct bufferevent *link, short what, void *data)
{
	struct client *client = data;
	struct evbuffer *input = bufferevent_get_input(link);

	if (what != (BEV_EVENT_EOF | BEV_EVENT_READING)) {
		drop(client);
		return;
	}

	/* The last line needs no newline, and is answered although the client has shut its side. */
	evbuffer_unfreeze(input, 0);
	evbuffer_add(input, "\n", 1);
	client->ended = true;
	serve(client);
}

/* With every place taken, the client that has been quiet the longest gives way. */
static struct client *find_place(struct control_server *server)
{
	struct client *oldest = server->clients;

	for (int i = 1; i < MAX_CLIENTS; i++) {
		if (server->clients[i].last_use < oldest->last_use)
			oldest = &server->clients[i];
	}

	drop(oldest);
	return oldest;
}

static bool is_owner(int fd)
{
	struct ucred peer;
	socklen_t size = sizeof(peer);

	return !getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) && peer.uid == geteuid();
}

static void listen_again(evutil_socket_t fd, short what, void *listener)
{
	(void)fd, (void)what;
	event_add(listener, NULL);
}

static void on_connection(evutil_socket_t listen_fd, short what, void *data)
{
	struct control_server *server = data;
	int fd = accept4(listen_fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);

	(void)what;
	/* Without a descriptor the connection stays waiting, and would call again at once. */
	if (fd < 0 && errno != EAGAIN &&
	    !event_base_once(server->base, -1, EV_TIMEOUT, listen_again, server->listener,
			     &accept_pause))
		event_del(server->listener);
	if (fd < 0)
		return;

	struct bufferevent *link =
		is_owner(fd) ? bufferevent_socket_new(server->base, fd, BEV_OPT_CLOSE_ON_FREE)
			     : NULL;

	if (!link) {
		close(fd);
		return;
	}

	struct client *client = find_place(server);

	*client = (struct client){ .server = server, .link = link, .last_use = ++server->uses };
	client->timer = evtimer_new(server->base, on_timer, client);
	bufferevent_setcb(link, on_data, on_data, on_end, client);
	if (!client->timer || bufferevent_enable(link, EV_READ))
		drop(client);
}

static void on_stop(evutil_socket_t fd, short what, void *base)
{
	(void)fd, (void)what;
	event_base_loopbreak(base);
}

static void *run(void *base)
{
	event_base_dispatch(base);
	return NULL;
}

/* A socket that a dead process left is removed. Anything else at the path is left alone. */
static bool is_served(const char *path)
{
	struct error unused;
	struct stat file;
	int fd = control_connect(path, &unused);

	if (fd == -ECONNREFUSED && !lstat(path, &file) && S_ISSOCK(file.st_mode))
		unlink(path);
	if (fd >= 0)
		close(fd);
	return fd >= 0 || fd == -EAGAIN;
}

static int start_listening(struct control_server *server, const char *wanted, struct error *error)
{
	struct sockaddr_un address;
	char path[PATH_MAX];

	/* Of several programs in one run, the first has the run's socket. */
	if (wanted && !is_served(wanted))
		snprintf(path, sizeof(path), "%s", wanted);
	else if (control_new_path(path, error))
		return -EINVAL;
	if (control_address(path, &address, error))
		return -EINVAL;

	/* The file takes the socket's mode, so there is no moment at which others could connect. */
	server->listen_fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (server->listen_fd < 0 || fchmod(server->listen_fd, 0600) ||
	    bind(server->listen_fd, (struct sockaddr *)&address, sizeof(address)))
		return error_set(error, -errno, "%s: %s", path, strerror(errno));

	memcpy(server->path, path, sizeof(path));
	return listen(server->listen_fd, MAX_CLIENTS)
		       ? error_set(error, -errno, "%s: %s", path, strerror(errno))
		       : 0;
}

static int start_serving(struct control_server *server, struct error *error)
{
	/* libevent ends the process if it cannot have its descriptors. */
	if (descriptors_spare(8, error))
		return -EMFILE;

	server->stop_fd = eventfd(0, EFD_CLOEXEC);
	server->base = server->stop_fd >= 0 ? event_base_new() : NULL;
	if (!server->base)
		return error_no_memory(error);

	server->listener = event_new(server->base, server->listen_fd, EV_READ | EV_PERSIST,
				     on_connection, server);
	server->stopper = event_new(server->base, server->stop_fd, EV_READ, on_stop, server->base);
	if (!server->listener || !server->stopper || event_add(server->listener, NULL) ||
	    event_add(server->stopper, NULL))
		return error_no_memory(error);

	int ret = thread_start(&server->thread, "simcam-control", run, server->base);

	server->running = !ret;
	return ret ? error_set(error, ret, "cannot start its thread: %s", strerror(-ret)) : 0;
}

struct control_server *control_server_create(struct world *world, log_sink *log)
{
	const char *wanted = world->options.control;
	struct error error = { "out of memory" };

	if (wanted && !strcmp(wanted, CONTROL_NONE))
		return NULL;

	struct control_server *server = calloc(1, sizeof(*server));

	if (server) {
		server->listen_fd = server->stop_fd = -1;
		commands_init(&server->commands, world);
		if (!start_listening(server, wanted, &error) && !start_serving(server, &error))
			return server;
	}

	log_message(log, LOG_LEVEL_WARNING, "There is no control socket: %s", error.text);
	control_server_destroy(server);
	return NULL;
}

void control_server_destroy(struct control_server *server)
{
	if (!server)
		return;

	if (server->running && !eventfd_write(server->stop_fd, 1))
		pthread_join(server->thread, NULL);

	for (int i = 0; i < MAX_CLIENTS; i++)
		drop(&server->clients[i]);
	if (server->listener)
		event_free(server->listener);
	if (server->stopper)
		event_free(server->stopper);
	if (server->base)
		event_base_free(server->base);
	if (server->path[0])
		unlink(server->path);
	if (server->listen_fd >= 0)
		close(server->listen_fd);
	if (server->stop_fd >= 0)
		close(server->stop_fd);

	commands_close(&server->commands);
	free(server);
}
