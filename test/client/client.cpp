/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An application on libcamera's public API, driven by the end-to-end tests for
 * what `cam` cannot do. It reads one command on each line and answers with one
 * line of JSON; the bytes of a frame's buffers follow their line.
 */

#include <sys/mman.h>
#include <unistd.h>

#include <condition_variable>
#include <deque>
#include <iostream>
#include <map>
#include <mutex>
#include <sstream>

#include <libcamera/libcamera.h>

#include "values.h"

using namespace libcamera;

namespace {

constexpr std::chrono::seconds kPatience{ 60 };

std::string result(int code)
{
	return "{\"result\":" + std::to_string(code) + "}";
}

class Client
{
public:
	Client();
	~Client();

	std::string run(const std::string &command, std::istream &words);

	/* To follow the answer. */
	std::string payload;

private:
	std::string open(std::istream &words);
	std::string claim(bool acquire, std::istream &words);
	std::string configure(std::istream &words);
	std::string describe(CameraConfiguration::Status status) const;
	std::string allocate(std::istream &words);
	std::string queue(std::istream &words);
	std::string next(bool withPixels);
	void readControls(std::istream &words, ControlList *list);
	void filled(Request *request, FrameBuffer *buffer);
	void completed(Request *request);
	void note(const std::string &event);
	std::string event();

	CameraManager manager_;
	std::shared_ptr<Camera> camera_;
	std::unique_ptr<CameraConfiguration> config_;
	std::unique_ptr<FrameBufferAllocator> allocator_;
	std::vector<std::unique_ptr<FrameBuffer>> ownBuffers_;
	std::vector<std::vector<FrameBuffer *>> buffers_;
	std::map<unsigned int, std::unique_ptr<Request>> requests_;

	std::mutex lock_;
	std::condition_variable arrived_;
	std::deque<Request *> completed_;
	std::deque<std::string> events_;
	/* How many buffers had completed before each. */
	std::map<const FrameBuffer *, unsigned int> places_;
	unsigned int filled_ = 0;
};

Client::Client()
{
	manager_.start();
	manager_.cameraAdded.connect(this, [this](const std::shared_ptr<Camera> &camera) {
		note("added " + camera->id());
	});
	manager_.cameraRemoved.connect(this, [this](const std::shared_ptr<Camera> &camera) {
		note("removed " + camera->id());
	});
}

Client::~Client()
{
	manager_.cameraRemoved.disconnect();
	if (camera_) {
		camera_->stop();
		camera_->release();
	}
}

/* open ID */
std::string Client::open(std::istream &words)
{
	std::string id;

	words >> id;
	requests_.clear();
	allocator_.reset();
	config_.reset();
	camera_ = manager_.get(id);
	if (!camera_)
		return result(-ENODEV);

	camera_->disconnected.connect(this, [this] { note("disconnected"); });
	camera_->bufferCompleted.connect(this, &Client::filled);
	camera_->requestCompleted.connect(this, &Client::completed);
	return result(camera_->acquire());
}

/* acquire [ID] and release [ID], by default of the open camera */
std::string Client::claim(bool acquire, std::istream &words)
{
	std::string id;
	const std::shared_ptr<Camera> camera = words >> id ? manager_.get(id) : camera_;

	return result(!camera ? -ENODEV : acquire ? camera->acquire() : camera->release());
}

template<typename Config>
auto setFlips(Config *config, Transform flips, int) -> decltype(void(config->orientation))
{
	config->orientation = config->orientation * flips;
}

template<typename Config>
void setFlips(Config *config, Transform flips, long)
{
	config->transform = flips * config->transform;
}

/* configure FLIPS [ROLE FORMAT WIDTH HEIGHT BUFFERS COLOUR_SPACE]..., with - or -1 for a default */
std::string Client::configure(std::istream &words)
{
	struct Wish {
		int role, width, height, buffers;
		std::string format, space;
	};
	std::vector<StreamRole> roles;
	std::vector<Wish> wishes;
	int flips;

	words >> flips;
	for (Wish w; words >> w.role >> w.format >> w.width >> w.height >> w.buffers >> w.space;) {
		roles.push_back(static_cast<StreamRole>(w.role));
		wishes.push_back(w);
	}

	requests_.clear();
	allocator_.reset();
	config_ = camera_->generateConfiguration(roles);
	if (!config_)
		return result(-EINVAL);

	setFlips(config_.get(), static_cast<Transform>(flips), 0);
	for (size_t i = 0; i < wishes.size(); i++) {
		StreamConfiguration &stream = config_->at(i);

		if (wishes[i].format != "-")
			stream.pixelFormat = PixelFormat::fromString(wishes[i].format);
		if (wishes[i].width >= 0)
			stream.size = Size(wishes[i].width, wishes[i].height);
		if (wishes[i].buffers >= 0)
			stream.bufferCount = wishes[i].buffers;
		if (wishes[i].space != "-")
			stream.colorSpace = ColorSpace::fromString(wishes[i].space);
	}

	const CameraConfiguration::Status status = config_->validate();
	const int ret = camera_->configure(config_.get());

	return ret ? result(ret) : describe(status);
}

std::string Client::describe(CameraConfiguration::Status status) const
{
	std::ostringstream text;

	text << "{\"result\":0,\"adjusted\":" << (status == CameraConfiguration::Adjusted)
	     << ",\"streams\":[";
	for (const StreamConfiguration &stream : *config_)
		text << (&stream == &config_->at(0) ? "" : ",") << "{\"format\":\""
		     << stream.pixelFormat.toString() << "\",\"width\":" << stream.size.width
		     << ",\"height\":" << stream.size.height << ",\"stride\":" << stream.stride
		     << ",\"frame_size\":" << stream.frameSize
		     << ",\"buffers\":" << stream.bufferCount << ",\"colour_space\":\""
		     << ColorSpace::toString(stream.colorSpace) << "\"}";
	return text.str() + "]}";
}

/* allocate [OFFSET SHORTFALL]: with these, bring single-plane buffers of our own. */
std::string Client::allocate(std::istream &words)
{
	unsigned int offset, shortfall;
	const bool own = bool(words >> offset >> shortfall);

	allocator_ = std::make_unique<FrameBufferAllocator>(camera_);
	buffers_.clear();
	for (const StreamConfiguration &stream : *config_) {
		std::vector<FrameBuffer *> &buffers = buffers_.emplace_back();

		if (!own && allocator_->allocate(stream.stream()) < 0)
			return result(-ENOMEM);
		for (const auto &buffer : allocator_->buffers(stream.stream()))
			buffers.push_back(buffer.get());

		for (unsigned int i = 0; own && i < stream.bufferCount; i++) {
			std::vector<FrameBuffer::Plane> planes(1);

			planes[0].fd = SharedFD(memfd_create("own", 0));
			planes[0].offset = offset;
			planes[0].length = stream.frameSize - shortfall;
			if (ftruncate(planes[0].fd.get(), offset + planes[0].length))
				return result(-errno);
			buffers.push_back(
				ownBuffers_.emplace_back(std::make_unique<FrameBuffer>(planes))
					.get());
		}
	}

	return result(0);
}

/* NAME=VALUE... */
void Client::readControls(std::istream &words, ControlList *list)
{
	for (std::string word; words >> word;) {
		const size_t equals = word.find('=');

		for (const auto &[number, id] : camera_->controls().idmap()) {
			if (id->name() == word.substr(0, equals))
				list->set(number, parseValue(word.substr(equals + 1)));
		}
	}
}

/* queue SLOT STREAM_MASK CONTROLS */
std::string Client::queue(std::istream &words)
{
	unsigned int slot, mask;

	words >> slot >> mask;

	Request *request = (requests_[slot] = camera_->createRequest(slot)).get();

	if (!request)
		return result(-ENODEV);

	for (size_t i = 0; i < config_->size(); i++) {
		if (mask >> i & 1)
			request->addBuffer(config_->at(i).stream(), buffers_[i].at(slot));
	}

	readControls(words, &request->controls());
	return result(camera_->queueRequest(request));
}

void Client::filled([[maybe_unused]] Request *request, FrameBuffer *buffer)
{
	const std::lock_guard<std::mutex> guard(lock_);

	places_[buffer] = filled_++;
}

void Client::completed(Request *request)
{
	const std::lock_guard<std::mutex> guard(lock_);

	completed_.push_back(request);
	arrived_.notify_one();
}

void Client::note(const std::string &event)
{
	const std::lock_guard<std::mutex> guard(lock_);

	events_.push_back(event);
	arrived_.notify_one();
}

/* event: wait for the next of the signals of plugging and unplugging. */
std::string Client::event()
{
	std::unique_lock<std::mutex> guard(lock_);

	if (!arrived_.wait_for(guard, kPatience, [&] { return !events_.empty(); }))
		return result(-ETIMEDOUT);

	const std::string event = events_.front();

	events_.pop_front();
	return "{\"result\":0,\"event\":\"" + event + "\"}";
}

/* next, or skim to leave out the pixels: wait for the next request to complete. */
std::string Client::next(bool withPixels)
{
	std::unique_lock<std::mutex> guard(lock_);
	std::ostringstream text;

	if (!arrived_.wait_for(guard, kPatience, [&] { return !completed_.empty(); }))
		return result(-ETIMEDOUT);

	Request *request = completed_.front();

	completed_.pop_front();

	const bool cancelled = request->status() == Request::RequestCancelled;

	text << "{\"result\":0,\"slot\":" << request->cookie() << ",\"cancelled\":" << cancelled
	     << ",\"metadata\":" << toJson(request->metadata(), controls::controls)
	     << ",\"buffers\":[";

	for (size_t i = 0; i < config_->size() && !cancelled; i++) {
		const FrameBuffer *buffer = request->findBuffer(config_->at(i).stream());
		const size_t before = payload.size();

		text << (i ? "," : "") << (buffer ? "" : "null");
		if (!buffer)
			continue;

		for (size_t p = 0; withPixels && p < buffer->planes().size(); p++) {
			const FrameBuffer::Plane &plane = buffer->planes()[p];
			const size_t end = plane.offset + buffer->metadata().planes()[p].bytesused;
			void *memory = mmap(nullptr, end, PROT_READ, MAP_SHARED, plane.fd.get(), 0);

			payload.append(static_cast<char *>(memory) + plane.offset,
				       end - plane.offset);
			munmap(memory, end);
		}

		text << "{\"status\":" << buffer->metadata().status
		     << ",\"sequence\":" << buffer->metadata().sequence
		     << ",\"place\":" << places_[buffer]
		     << ",\"timestamp\":" << buffer->metadata().timestamp
		     << ",\"bytes\":" << payload.size() - before << "}";
	}

	return text.str() + "]}";
}

std::string Client::run(const std::string &command, std::istream &words)
{
	ControlList startControls(controls::controls);

	if (command == "open")
		return open(words);
	if (command == "acquire" || command == "release")
		return claim(command == "acquire", words);
	if (command == "describe")
		return "{\"result\":0,\"controls\":" + toJson(camera_->controls()) +
		       ",\"properties\":" + toJson(camera_->properties(), properties::properties) +
		       "}";
	if (command == "configure")
		return configure(words);
	if (command == "allocate")
		return allocate(words);
	if (command == "queue")
		return queue(words);
	if (command == "next" || command == "skim")
		return next(command == "next");
	if (command == "event")
		return event();
	if (command == "stop")
		return result(camera_->stop());
	if (command != "start")
		return result(-ENOSYS);

	readControls(words, &startControls);
	return result(camera_->start(&startControls));
}

} /* namespace */

int main()
{
	Client client;

	for (std::string line, command; std::getline(std::cin, line);) {
		std::istringstream words(line);

		words >> command;
		client.payload.clear();
		std::cout << client.run(command, words) << '\n' << client.payload << std::flush;
	}

	return 0;
}
