/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "harness.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace {

char caseName[64];

void say(const char *what)
{
	for (const char *part :
	     { "FAILED ", static_cast<const char *>(caseName), ": ", what, "\n" }) {
		if (write(STDERR_FILENO, part, strlen(part)) < 0)
			break;
	}
}

void onSignal(int number)
{
	say(number == SIGALRM ? "it hangs" : "it aborted");
	signal(SIGABRT, SIG_DFL);
	abort();
}

} /* namespace */

void beginCase(const std::string &name, unsigned int seconds)
{
	snprintf(caseName, sizeof(caseName), "%s", name.c_str());
	signal(SIGALRM, onSignal);
	signal(SIGABRT, onSignal);
	alarm(seconds);
}

void fail(const std::string &what)
{
	say(what.c_str());
	_exit(1);
}

void checkResult(const char *call, int result, int expected)
{
	if (result != expected)
		fail(std::string(call) + " returned " + std::to_string(result) + ", not " +
		     std::to_string(expected));
}

void pollUntil(const std::function<bool()> &holds)
{
	while (!holds())
		usleep(500);
}

std::vector<int> children()
{
	std::vector<int> pids;

	for (const auto &task : std::filesystem::directory_iterator("/proc/self/task")) {
		std::ifstream list(task.path() / "children");

		for (int pid; list >> pid;)
			pids.push_back(pid);
	}

	return pids;
}

void command(const std::string &members)
{
	const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	const char *path = getenv("SIMCAM_CONTROL");
	sockaddr_un address = { AF_UNIX, {} };
	std::string line = "{" + members + "}\n", answer;
	char part[4096];

	std::replace(line.begin(), line.end(), '\'', '"');
	snprintf(address.sun_path, sizeof(address.sun_path), "%s", path ? path : "");
	if (connect(fd, reinterpret_cast<sockaddr *>(&address), sizeof(address)) ||
	    send(fd, line.data(), line.size(), MSG_NOSIGNAL) < 0 || shutdown(fd, SHUT_WR))
		fail(std::string("no control socket; use `simcam run`: ") + strerror(errno));

	for (ssize_t count; (count = read(fd, part, sizeof(part)));) {
		check(count > 0 || errno == EINTR, "the control socket answers");
		answer.append(part, std::max<ssize_t>(count, 0));
	}
	close(fd);

	if (!answer.starts_with("{\"ok\":true"))
		fail(line + "was answered with " + answer);
}
