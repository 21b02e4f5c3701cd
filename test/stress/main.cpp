/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An application that tries to break the cameras of cameras/all.yaml, through libcamera's
 * public API and the control socket. utils/stress runs it.
 *
 * A seed fixes a sequence's calls. How its threads interleave is up to the host.
 */

#include <stdio.h>
#include <stdlib.h>

#include <string_view>
#include <thread>

#include "driver.h"
#include "harness.h"
#include "ledger.h"
#include "soak.h"

namespace {

/* One life of a camera manager, in which up to three cameras each have a thread. */
void runSequence(long seed, const std::string &ipa)
{
	Dice dice(seed);

	beginCase("seed " + std::to_string(seed), 120);
	setenv("SIMCAM_CLOCK", dice.oneIn(3) ? "real" : "virtual", 1);
	setenv("SIMCAM_THREADS", dice.pick({ "1", "2", "3" }), 1);
	setenv("SIMCAM_TRACE", dice.pick({ "", "", "/dev/null", "/dev/full" }), 1);

	auto ids = dice.pick<std::vector<std::string>>({ { "colour", "mono" },
							 { "colour", "plain" },
							 { "colour", "mono", "plain" },
							 { "dual", "plain" },
							 { "dual", "colour" } });
	Company company = ids[1] == "colour" ? Company::Rival : Company::Neighbours;
	const bool isolated = dice.oneIn(4);

	setenv("SIMCAM_IPA", isolated ? ipa.c_str() : "thread", 1);
	if (dice.oneIn(3) && isolated) {
		ids.resize(1);
		company = Company::Alone;
	}

	/* Applications do keep a configuration for longer than its manager. */
	std::unique_ptr<libcamera::CameraConfiguration> survivor;
	auto manager = std::make_unique<libcamera::CameraManager>();
	std::vector<std::thread> threads;

	checkResult("the manager's start()", manager->start(), 0);
	check(manager->get("dual") != nullptr, "the cameras are those of cameras/all.yaml");
	if (dice.oneIn(2))
		survivor = manager->get("dual")->generateConfiguration(
			{ libcamera::StreamRole::Viewfinder });

	threads.reserve(ids.size());
	for (const std::string &id : ids)
		threads.emplace_back(driveCamera, std::ref(*manager), id, company, dice.bits());
	for (std::thread &thread : threads)
		thread.join();

	manager.reset();
	check(!survivor || survivor->validate() != libcamera::CameraConfiguration::Invalid,
	      "a configuration outlives its manager");
}

void runSequences(long first, long count)
{
	const char *asked = getenv("SIMCAM_IPA");
	const std::string ipa = asked ? asked : "auto";

	for (long seed = first; seed < first + count; seed++)
		runSequence(seed, ipa);

	printf("%ld sequences: %ld streams, %ld unpluggings, %ld IPAs killed; "
	       "%ld requests complete, %ld cancelled, %ld fenced\n",
	       count, totals.streams.load(), totals.unplugged.load(), totals.killed.load(),
	       totals.completed.load(), totals.cancelled.load(), totals.fenced.load());
}

} /* namespace */

int main(int argc, char **argv)
{
	const std::string_view mode = argc > 1 ? argv[1] : "";

	if (mode == "sequences" && argc == 4) {
		runSequences(atol(argv[2]), atol(argv[3]));
	} else if (mode == "soak" && argc == 3) {
		soak(atol(argv[2]));
	} else {
		fputs("Usage: stress sequences FIRST_SEED COUNT | stress soak FRAMES\n", stderr);
		return 2;
	}

	return 0;
}
