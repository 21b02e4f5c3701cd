/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What every part of the stress test uses: checks, dice, and the control socket. */
#pragma once

#include <stdint.h>

#include <chrono>
#include <functional>
#include <initializer_list>
#include <random>
#include <string>
#include <vector>

/* Say what is under way, for fail() to name. If it outlasts `seconds`, that is a hang. */
void beginCase(const std::string &name, unsigned int seconds);

[[noreturn]] void fail(const std::string &what);

inline void check(bool holds, const char *promise)
{
	if (!holds)
		fail(std::string("broken: ") + promise);
}

void checkResult(const char *call, int result, int expected);

/* For what no signal announces. */
void pollUntil(const std::function<bool()> &holds);

/* The processes that this one has started: its isolated IPAs. */
std::vector<int> children();

class Dice
{
public:
	explicit Dice(uint64_t seed) : engine_(seed) {}

	uint64_t bits() { return engine_(); }
	int between(int low, int high) { return low + int(bits() % (high - low + 1)); }
	bool oneIn(int count) { return !between(0, count - 1); }
	double fraction() { return between(0, 1000) / 1000.0; }

	template<typename T>
	T pick(std::initializer_list<T> choices)
	{
		return choices.begin()[bits() % choices.size()];
	}

private:
	std::mt19937_64 engine_;
};

/* Send the members of a JSON object, written with ' for ", to this process's control socket. */
void command(const std::string &members);
