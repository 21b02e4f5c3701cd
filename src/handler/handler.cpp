/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pipeline handler: libcamera's calls, passed on to the scheduler. One for each camera. */

#include <stdlib.h>
#include <string.h>

#include <array>
#include <atomic>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include <libcamera/control_ids.h>
#include <libcamera/property_ids.h>
#include <libcamera/stream.h>

#include "libcamera/internal/camera.h"
#include "libcamera/internal/framebuffer.h"

#include "handler/compat.h"
#include "handler/configuration.h"
#include "handler/controls.h"
#include "handler/ipa-link.h"
#include "handler/setup.h"

namespace libcamera::simcam {

namespace {

struct QueuedRequest : request {
	Request *owner;
};

class Handler : public compat::Handler
{
public:
	using compat::Handler::Handler;

	bool match(DeviceEnumerator *enumerator) override;
	bool claim() override;

	std::unique_ptr<CameraConfiguration> generateConfiguration(Camera *camera,
								   compat::Roles roles) override;
	int configure(Camera *camera, CameraConfiguration *config) override;
	int exportFrameBuffers(Camera *camera, Stream *stream,
			       std::vector<std::unique_ptr<FrameBuffer>> *buffers) override;
	int start(Camera *camera, const ControlList *controls) override;

protected:
	int queueRequestDevice(Camera *camera, Request *request) override;
	void stopDevice(Camera *camera) override;
	void releaseDevice(Camera *camera) override;

private:
	static void notify(void *context);

	void describe(Camera::Private *data) const;
	void followPlug();
	int linkIpas();
	void stopIpas();
	void completeFinished();
	void deliver(const QueuedRequest &queued, int index);
	void complete(const QueuedRequest &finished);

	size_t indexOf(const Stream *stream) const { return stream - streams_.data(); }

	std::shared_ptr<Setup> setup_;
	std::shared_ptr<struct station> station_;
	const camera_description *description_ = nullptr;
	std::weak_ptr<Camera> camera_;
	/* The spell of being plugged in that this handler serves; 0 once that is over. */
	std::atomic<unsigned int> presence_ = 0;
	/* Requests that were on their way when it ended. libcamera forbids completing them. */
	std::vector<Request *> stranded_;
	/* In the order of the topology's streams. */
	std::array<Stream, MAX_STREAMS> streams_;
	struct topology topology_ = {};

	/* One for each sensor. */
	std::array<std::unique_ptr<IpaLink>, MAX_SENSORS> ipas_;
	Owned<struct scheduler, scheduler_destroy> scheduler_;
};

PipelineHandlerFactory<Handler> factory("simcam");

/* libcamera asks new handlers until one says no: each takes the first camera that is missing. */
bool Handler::match([[maybe_unused]] DeviceEnumerator *enumerator)
{
	setup_ = Setup::get(manager_, &factory);
	for (int i = 0; setup_ && !presence_ && i < setup_->world()->cameras->count; i++) {
		station_ = { setup_, &setup_->world()->stations[i] };
		description_ = station_->camera;
		if (!manager_->get(std::string(description_->id)))
			presence_ = station_presence(station_.get());
	}

	const scheduler_host host = { compat::kDialect, logText, notify, this };

	if (presence_)
		scheduler_.reset(scheduler_create(station_.get(), &host));
	if (!scheduler_)
		return false;

	auto data = std::make_unique<Camera::Private>(this);
	std::set<Stream *> streams;

	for (Stream &stream : streams_)
		streams.insert(&stream);

	data->properties_ = ControlList(properties::properties);
	describe(data.get());
	const std::shared_ptr<Camera> camera =
		Camera::create(std::move(data), description_->id, streams);

	camera_ = camera;
	setup_->replugged.connect(this, &Handler::followPlug);
	addCamera(camera);
	return true;
}

void Handler::followPlug()
{
	const std::shared_ptr<Camera> camera = camera_.lock();

	if (!camera || !presence_ || station_presence(station_.get()) == presence_)
		return;

	presence_ = 0;
	stop(camera.get());
	station_unclaim(station_.get());
	removeCamera(camera);
}

bool Handler::claim()
{
	return !presence_ || station_claim(station_.get());
}

void Handler::describe(Camera::Private *data) const
{
	data->controlInfo_ = toControlInfoMap(*scheduler_controls(scheduler_.get()));
	setProperties(*description_, *scheduler_sensor(scheduler_.get(), 0), &data->properties_);
}

std::unique_ptr<CameraConfiguration> Handler::generateConfiguration([[maybe_unused]] Camera *camera,
								    compat::Roles roles)
{
	return Configuration::forRoles(station_, roles);
}

int Handler::linkIpas()
{
	const char *const tunings[MAX_SENSORS] = { description_->tuning,
						   description_->mono_tuning };

	if (!presence_)
		return -ENODEV;

	for (int i = 0; i <= description_->dual; i++) {
		if (!ipas_[i])
			ipas_[i] = IpaLink::create(manager_, setup_->world()->options,
						   IPASettings(tunings[i], description_->model));
		if (!ipas_[i])
			return -ENODEV;
	}

	return 0;
}

void Handler::stopIpas()
{
	for (const std::unique_ptr<IpaLink> &ipa : ipas_) {
		if (ipa)
			ipa->stop();
	}
}

int Handler::configure(Camera *camera, CameraConfiguration *config)
{
	struct error error;

	if (const int ret = linkIpas())
		return ret;

	topology_ = static_cast<Configuration *>(config)->settled();
	if (const int ret = scheduler_configure(scheduler_.get(), &topology_, &error))
		return report(ret, error);

	for (unsigned int i = 0; i < config->size(); i++)
		config->at(i).setStream(&streams_[i]);

	describe(camera->_d());
	return 0;
}

int Handler::exportFrameBuffers([[maybe_unused]] Camera *camera, Stream *stream,
				std::vector<std::unique_ptr<FrameBuffer>> *buffers)
{
	const struct stream &settled = topology_.streams[indexOf(stream)];
	struct error error;

	if (const int ret = station_trip(station_.get(), FAULT_ALLOCATE, &error))
		return report(ret, error);

	for (unsigned int i = 0; i < settled.buffer_count; i++) {
		const int fd = buffer_create(settled.layout.frame_size);

		if (fd < 0) {
			LOG(Simcam, Error) << "Cannot allocate a frame buffer: " << strerror(-fd);
			buffers->clear();
			return fd;
		}

		const SharedFD shared{ UniqueFD(fd) };
		std::vector<FrameBuffer::Plane> planes(settled.layout.plane_count);
		unsigned int offset = 0;

		for (size_t p = 0; p < planes.size(); p++) {
			planes[p].fd = shared;
			planes[p].offset = offset;
			planes[p].length = settled.layout.plane_sizes[p];
			offset += planes[p].length;
		}

		buffers->push_back(std::make_unique<FrameBuffer>(planes));
	}

	return int(settled.buffer_count);
}

int Handler::start([[maybe_unused]] Camera *camera, const ControlList *controls)
{
	ipa_port *ports[MAX_SENSORS] = {};
	control_values values;
	struct error error;

	if (const int ret = linkIpas())
		return ret;

	for (int i = 0; i <= description_->dual; i++) {
		ports[i] = ipas_[i]->port();
		if (ipas_[i]->start(*scheduler_sensor(scheduler_.get(), i))) {
			/* The next start gets a new one. */
			ipas_[i].reset();
			stopIpas();
			return -ENODEV;
		}
	}

	fromControlList(controls ? *controls : ControlList(), &values);
	if (const int ret = scheduler_start(scheduler_.get(), ports, &values, &error)) {
		stopIpas();
		return report(ret, error);
	}

	return 0;
}

void Handler::stopDevice([[maybe_unused]] Camera *camera)
{
	scheduler_stop(scheduler_.get());
	stopIpas();
	completeFinished();

	/* Only a stop() that raced with the unplugging finds any. */
	for (Request *request : std::exchange(stranded_, {})) {
		request->_d()->cancel();
		completeRequest(request);
	}
}

void Handler::releaseDevice([[maybe_unused]] Camera *camera)
{
	scheduler_release(scheduler_.get());
	ipas_ = {};
	if (presence_)
		station_unclaim(station_.get());
}

int Handler::queueRequestDevice([[maybe_unused]] Camera *camera, Request *request)
{
	auto queued = std::make_unique<QueuedRequest>();
	control_values values;
	struct error error;

	if (!presence_) {
		stranded_.push_back(request);
		return 0;
	}

	queued->owner = request;
	queued->number = request->sequence();
	for (const auto &[stream, source] : request->buffers()) {
		struct buffer &buffer = queued->buffers[indexOf(stream)];

		buffer.plane_count = int(source->planes().size());
		for (int i = 0; i < std::min(buffer.plane_count, MAX_PLANES); i++) {
			const FrameBuffer::Plane &plane = source->planes()[i];

			buffer.planes[i] = { plane.fd.get(), plane.offset, plane.length, 0 };
		}
	}

	fromControlList(request->controls(), &values);
	if (const int ret = scheduler_queue(scheduler_.get(), queued.get(), &values, &error))
		return report(ret, error);

	/* completeFinished() takes it back. */
	[[maybe_unused]] QueuedRequest *lent = queued.release();
	return 0;
}

void Handler::notify(void *context)
{
	static_cast<Handler *>(context)->invokeMethod(&Handler::completeFinished,
						      ConnectionTypeQueued);
}

void Handler::completeFinished()
{
	int index;

	while (request *news = scheduler_take(scheduler_.get(), &index)) {
		auto *queued = static_cast<QueuedRequest *>(news);

		if (index >= 0)
			deliver(*queued, index);
		else
			complete(*std::unique_ptr<QueuedRequest>(queued));
	}
}

void Handler::deliver(const QueuedRequest &queued, int index)
{
	FrameBuffer *buffer = queued.owner->findBuffer(&streams_[index]);
	FrameMetadata &metadata = buffer->_d()->metadata();
	const auto &delivery = queued.deliveries[index];

	metadata.status = delivery.failed ? FrameMetadata::FrameError : FrameMetadata::FrameSuccess;
	metadata.sequence = delivery.sequence;
	metadata.timestamp = delivery.timestamp_ns;
	for (size_t i = 0; i < metadata.planes().size(); i++)
		metadata.planes()[i].bytesused = queued.buffers[index].planes[i].used;

	completeBuffer(queued.owner, buffer);
}

void Handler::complete(const QueuedRequest &finished)
{
	if (finished.cancelled)
		finished.owner->_d()->cancel();
	else
		toControlList(finished.metadata, &compat::metadata(finished.owner));

	completeRequest(finished.owner);
}

} /* namespace */

/* For the preloaded library, where libcamera has no acquireDevice(). */
extern "C" int simcam_claim_camera(Camera *camera)
{
	auto *handler = dynamic_cast<Handler *>(camera->_d()->pipe());

	return !handler || handler->claim();
}

} /* namespace libcamera::simcam */
