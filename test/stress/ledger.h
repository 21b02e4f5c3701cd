/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One camera's requests: it checks that each completes exactly once, in order, and makes sense. */
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <set>

#include <libcamera/camera.h>

struct Totals {
	std::atomic<long> streams, completed, cancelled, fenced, unplugged, killed;
};

extern Totals totals;

class Ledger
{
public:
	/* What may become of a request while the camera streams. */
	enum class Fate {
		Completes,
		IsCancelled,
		Either
	};

	explicit Ledger(std::shared_ptr<libcamera::Camera> camera);
	~Ledger();

	/* Returns what queueRequest() does. */
	int queue(libcamera::Request *request, Fate fate = Fate::Completes, bool fenced = false);

	/* Queue this many more from the completion signal itself, as many applications do. */
	void requeue(long count);

	/* Wait until no more than this many are under way. */
	void await(size_t left);
	bool holds(const libcamera::Request *request);

	/* Stop the camera, and check that every request has come back. */
	void stop();

	/* The camera is about to be unplugged. awaitUnplugging() takes the place of stop(). */
	void expectUnplugging() { unplugging_ = true; }
	void awaitUnplugging();

	/* From now on buffers may be marked as errors, or their sequence numbers wrap. */
	void expectErrors() { errors_ = true; }
	void expectWraps() { wraps_ = true; }

private:
	struct Entry {
		libcamera::Request *request;
		Fate fate;
		bool fenced;
		std::set<const libcamera::FrameBuffer *> unfilled;
	};

	int queueLocked(libcamera::Request *request, Fate fate, bool fenced);
	void bufferCompleted(libcamera::Request *request, libcamera::FrameBuffer *buffer);
	void requestCompleted(libcamera::Request *request);
	void disconnected();
	void checkFrames(libcamera::Request *request);
	void forgetFenced(const libcamera::Request *until = nullptr);

	std::shared_ptr<libcamera::Camera> camera_;
	std::mutex lock_;
	std::condition_variable changed_;
	std::deque<Entry> entries_;
	std::map<const libcamera::Stream *, uint32_t> sequences_;
	long requeues_ = 0;
	bool gone_ = false;
	std::atomic<bool> stopping_ = false, unplugging_ = false, errors_ = false, wraps_ = false;
};
