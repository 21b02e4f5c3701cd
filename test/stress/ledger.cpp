/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ledger.h"

#include <math.h>
#include <string.h>

#include <algorithm>

#include <libcamera/control_ids.h>
#include <libcamera/framebuffer.h>
#include <libcamera/version.h>

#include "harness.h"

using namespace libcamera;

Totals totals;

Ledger::Ledger(std::shared_ptr<Camera> camera) : camera_(std::move(camera))
{
	camera_->bufferCompleted.connect(this, &Ledger::bufferCompleted);
	camera_->requestCompleted.connect(this, &Ledger::requestCompleted);
	camera_->disconnected.connect(this, &Ledger::disconnected);
}

Ledger::~Ledger()
{
	camera_->bufferCompleted.disconnect(this);
	camera_->requestCompleted.disconnect(this);
	camera_->disconnected.disconnect(this);
}

int Ledger::queueLocked(Request *request, Fate fate, bool fenced)
{
	Entry entry = { request, fate, fenced, {} };

	for (const auto &[stream, buffer] : request->buffers())
		entry.unfilled.insert(buffer);

	const int ret = camera_->queueRequest(request);

	check(!ret || (ret == -EACCES && stopping_) || (ret == -ENODEV && unplugging_) ||
		      (ret == -EACCES && unplugging_),
	      "a streaming camera takes a request");
	if (!ret)
		entries_.push_back(std::move(entry));
	totals.fenced += fenced;
	return ret;
}

int Ledger::queue(Request *request, Fate fate, bool fenced)
{
	const std::lock_guard<std::mutex> guard(lock_);

	return queueLocked(request, fate, fenced);
}

void Ledger::requeue(long count)
{
	const std::lock_guard<std::mutex> guard(lock_);

	requeues_ = count;
}

void Ledger::await(size_t left)
{
	std::unique_lock<std::mutex> guard(lock_);

	changed_.wait(guard, [&] { return entries_.size() <= left; });
}

bool Ledger::holds(const Request *request)
{
	const std::lock_guard<std::mutex> guard(lock_);

	return std::any_of(entries_.begin(), entries_.end(),
			   [&](const Entry &entry) { return entry.request == request; });
}

/* Older libcameras cancel without a signal what still waits for a fence, or behind one. */
void Ledger::forgetFenced(const Request *until)
{
	if (LIBCAMERA_VERSION_MAJOR || LIBCAMERA_VERSION_MINOR >= 7 || entries_.empty() ||
	    !entries_.front().fenced)
		return;

	while (!entries_.empty() && entries_.front().unfilled.empty() &&
	       entries_.front().request != until) {
		entries_.pop_front();
		totals.cancelled++;
	}
}

void Ledger::stop()
{
	stopping_ = true;
	checkResult("stop()", camera_->stop(), 0);

	const std::lock_guard<std::mutex> guard(lock_);

	forgetFenced();
	check(entries_.empty(), "stop() gives back every request");
	sequences_.clear();
	requeues_ = 0;
	stopping_ = false;
}

void Ledger::awaitUnplugging()
{
	std::unique_lock<std::mutex> guard(lock_);

	changed_.wait(guard, [&] { return gone_ && entries_.empty(); });
}

void Ledger::disconnected()
{
	const std::lock_guard<std::mutex> guard(lock_);

	check(unplugging_ && !gone_, "a camera is disconnected once, and only when unplugged");
	forgetFenced();
	gone_ = true;
	totals.unplugged++;
	changed_.notify_all();
}

void Ledger::bufferCompleted(Request *request, FrameBuffer *buffer)
{
	const std::lock_guard<std::mutex> guard(lock_);

	/* libcamera also emits this when it destroys a request that was never queued. */
	for (Entry &entry : entries_) {
		if (entry.request == request)
			check(entry.unfilled.erase(buffer), "a buffer completes once");
	}
}

void Ledger::checkFrames(Request *request)
{
	check(request->metadata().contains(controls::SensorTimestamp.id()),
	      "a complete request has metadata");

	for (const auto &[id, value] : request->metadata()) {
		for (size_t i = 0; value.type() == ControlTypeFloat && i < value.numElements();
		     i++) {
			float number;

			memcpy(&number, value.data().data() + i * sizeof(number), sizeof(number));
			check(isfinite(number), "metadata is finite");
		}
	}

	for (const auto &[stream, buffer] : request->buffers()) {
		const FrameMetadata &frame = buffer->metadata();
		const auto last = sequences_.find(stream);

		check(frame.status == FrameMetadata::FrameSuccess ||
			      (frame.status == FrameMetadata::FrameError && errors_),
		      "a frame is good unless a fault marks it");
		/* A raw buffer that goes with a still may come from the past. */
		check(last == sequences_.end() || last->second < frame.sequence || wraps_ ||
			      stream->configuration().colorSpace == ColorSpace::Raw,
		      "a stream's frames come in order");
		sequences_[stream] = frame.sequence;

		for (size_t i = 0; i < buffer->planes().size(); i++)
			check(frame.planes()[i].bytesused &&
				      frame.planes()[i].bytesused <= buffer->planes()[i].length,
			      "a plane's bytes fit it");
	}
}

void Ledger::requestCompleted(Request *request)
{
	const std::lock_guard<std::mutex> guard(lock_);
	const bool cancelled = request->status() == Request::RequestCancelled;

	if (stopping_ || unplugging_)
		forgetFenced(request);
	check(!entries_.empty() && entries_.front().request == request,
	      "requests complete once, and in order");

	const Entry entry = std::move(entries_.front());

	entries_.pop_front();
	check(entry.unfilled.empty(), "buffers complete before their request");
	check(request->status() != Request::RequestPending, "a completed request has a status");
	check(cancelled || entry.fate != Fate::IsCancelled,
	      "a request that cannot be served fails");
	check(!cancelled || entry.fate != Fate::Completes || stopping_ || unplugging_,
	      "no request is cancelled without a cause");
	if (!cancelled)
		checkFrames(request);
	++(cancelled ? totals.cancelled : totals.completed);

	if (requeues_ > 0 && entry.fate == Fate::Completes && !(cancelled && entry.fenced)) {
		requeues_--;
		request->reuse(Request::ReuseBuffers);
		queueLocked(request, Fate::Completes, false);
	}
	changed_.notify_all();
}
