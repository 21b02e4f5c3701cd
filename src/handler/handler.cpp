/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pipeline handler: libcamera's calls, passed on to the scheduler. One for each camera. */

#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include <libcamera/base/event_notifier.h>

#include <libcamera/control_ids.h>
#include <libcamera/property_ids.h>
#include <libcamera/stream.h>

#include "handler/buffers.h"
#include "handler/compat.h"
#include "handler/configuration.h"
#include "handler/controls.h"
#include "handler/ipa-link.h"
#include "handler/setup.h"

namespace libcamera::simcam {

namespace {

/* An application may requeue even cancelled requests, so an unplugging waits only so long. */
constexpr int kLeavingRounds = 8;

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
	void leave(int roundsLeft);
	int linkIpas();
	int startStream(const ControlList *controls);
	int queue(Request *request);
	void endStream();
	void completeFinished();
	void complete(const QueuedRequest &finished);

	size_t indexOf(const Stream *stream) const { return stream - streams_.data(); }

	std::shared_ptr<Setup> setup_;
	std::shared_ptr<struct station> station_;
	const camera_description *description_ = nullptr;
	std::weak_ptr<Camera> camera_;
	/* The spell of being plugged in that this handler serves; 0 once that is over. */
	std::atomic<unsigned int> presence_ = 0;
	/* The rest is the manager's thread's, but that older libcameras release on the caller's. */
	bool streaming_ = false;
	/* Of an unplugging: it is in stop(); requests are still coming; the camera is removed. */
	bool stoppingItself_ = false;
	bool stragglers_ = false;
	bool removed_ = false;
	/*
	 * The stream's threads ring this. With messages, a stream that outruns its application
	 * would keep the manager's thread from ever seeing to timers and fences.
	 */
	UniqueFD bell_;
	std::unique_ptr<EventNotifier> bellNotifier_;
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
		station_ = { setup_->world(), &setup_->world()->stations[i] };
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
	if (!presence_ || station_presence(station_.get()) == presence_)
		return;

	presence_ = 0;
	stragglers_ = true;
	invokeMethod(&Handler::leave, ConnectionTypeQueued, kLeavingRounds);
}

/* Each round lets the requests that are on their way arrive, as they must complete first. */
void Handler::leave(int roundsLeft)
{
	const std::shared_ptr<Camera> camera = camera_.lock();

	/* A start() or stop() is half done. Disconnected now, the camera would never stop. */
	if (streaming_ && !compat::isRunning(camera.get())) {
		usleep(200);
		invokeMethod(&Handler::leave, ConnectionTypeQueued, roundsLeft);
		return;
	}

	stoppingItself_ = true;
	stop(camera.get());
	stoppingItself_ = false;

	if (std::exchange(stragglers_, false) && roundsLeft) {
		invokeMethod(&Handler::leave, ConnectionTypeQueued, roundsLeft - 1);
		return;
	}

	removed_ = true;
	setup_->replugged.disconnect(this);
	removeCamera(camera);
	setup_->replug();
}

bool Handler::claim()
{
	const unsigned int presence = presence_;

	return !presence || station_claim(station_.get(), presence);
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
		if (ipas_[i])
			continue;
		if (const int ret = IpaLink::create(manager_, setup_->world()->options,
						    IPASettings(tunings[i], description_->model),
						    &ipas_[i]))
			return ret;
	}

	return 0;
}

int Handler::configure(Camera *camera, CameraConfiguration *config)
try {
	const auto *own = dynamic_cast<Configuration *>(config);
	struct error error = { "the configuration is another camera's" };

	if (!own)
		return report(-EINVAL, error);
	if (const int ret = linkIpas())
		return ret;
	if (const int ret = scheduler_configure(scheduler_.get(), &own->settled(), &error))
		return report(ret, error);

	topology_ = own->settled();
	for (unsigned int i = 0; i < config->size(); i++)
		config->at(i).setStream(&streams_[i]);

	describe(camera->_d());
	return 0;
} catch (const std::exception &failure) {
	scheduler_release(scheduler_.get());
	return report(failure);
}

int Handler::exportFrameBuffers([[maybe_unused]] Camera *camera, Stream *stream,
				std::vector<std::unique_ptr<FrameBuffer>> *buffers)
{
	struct error error;

	if (const int ret = station_trip(station_.get(), FAULT_ALLOCATE, &error))
		return report(ret, error);

	return guarded([&] { return createBuffers(topology_.streams[indexOf(stream)], buffers); });
}

int Handler::startStream(const ControlList *controls)
{
	ipa_port *ports[MAX_SENSORS] = {};
	control_values values;
	struct error error;

	if (const int ret = linkIpas())
		return ret;

	for (int i = 0; i <= description_->dual; i++) {
		ports[i] = ipas_[i]->port();
		if (const int ret = ipas_[i]->start(*scheduler_sensor(scheduler_.get(), i))) {
			/* The next start gets a new one. */
			ipas_[i].reset();
			return ret;
		}
	}

	bell_ = UniqueFD(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
	if (!bell_.isValid())
		return report(error_set(&error, -EMFILE, "cannot have a file descriptor"), error);

	bellNotifier_ = std::make_unique<EventNotifier>(bell_.get(), EventNotifier::Read);
	bellNotifier_->activated.connect(this, &Handler::completeFinished);

	fromControlList(controls ? *controls : ControlList(), &values);
	if (const int ret = scheduler_start(scheduler_.get(), ports, &values, &error))
		return report(ret, error);

	return 0;
}

int Handler::start([[maybe_unused]] Camera *camera, const ControlList *controls)
{
	const int ret = guarded([&] { return startStream(controls); });

	streaming_ = !ret;
	if (ret)
		endStream();
	return ret;
}

void Handler::endStream()
{
	scheduler_stop(scheduler_.get());
	for (const std::unique_ptr<IpaLink> &ipa : ipas_) {
		if (ipa)
			ipa->stop();
	}

	completeFinished();
	bellNotifier_.reset();
	bell_.reset();
}

void Handler::stopDevice([[maybe_unused]] Camera *camera)
{
	if (std::exchange(streaming_, false))
		endStream();

	/*
	 * A request that a slot queued just as stop() was called lies behind the stop.
	 * libcamera aborts if it arrives after that has returned.
	 */
	if (!stoppingItself_)
		Thread::current()->dispatchMessages(Message::Type::InvokeMessage);
}

void Handler::releaseDevice([[maybe_unused]] Camera *camera)
{
	scheduler_release(scheduler_.get());
	ipas_ = {};
	station_unclaim(station_.get(), presence_);
}

int Handler::queue(Request *request)
{
	auto queued = std::make_unique<QueuedRequest>();
	control_values values;
	struct error error = { "one buffer is given for two streams" };

	queued->owner = request;
	queued->number = request->sequence();
	for (const auto &[stream, source] : request->buffers()) {
		for (const auto &other : request->buffers()) {
			if (other.second == source && other.first != stream)
				return report(-EINVAL, error);
		}
		if (const int ret = fromFrameBuffer(*source, &queued->buffers[indexOf(stream)]))
			return ret;
	}

	fromControlList(request->controls(), &values);
	if (const int ret = scheduler_queue(scheduler_.get(), queued.get(), &values, &error))
		return report(ret, error);

	/* completeFinished() takes it back. */
	[[maybe_unused]] QueuedRequest *lent = queued.release();
	return 0;
}

int Handler::queueRequestDevice(Camera *camera, Request *request)
{
	if (streaming_)
		return guarded([&] { return queue(request); });

	stragglers_ = true;
	if (!removed_)
		return -ENODEV;

	/* completeRequest() aborts on a disconnected camera. */
	camera->_d()->queuedRequests_.remove(request);
	request->_d()->cancel();
	request->_d()->complete();
	camera->requestCompleted.emit(request);
	return 0;
}

void Handler::notify(void *context)
{
	eventfd_write(static_cast<Handler *>(context)->bell_.get(), 1);
}

void Handler::completeFinished()
{
	eventfd_t rings;
	int index;

	eventfd_read(bell_.get(), &rings);
	while (request *news = scheduler_take(scheduler_.get(), &index)) {
		auto *queued = static_cast<QueuedRequest *>(news);

		if (index < 0) {
			complete(*std::unique_ptr<QueuedRequest>(queued));
			continue;
		}

		FrameBuffer *buffer = queued->owner->findBuffer(&streams_[index]);

		setMetadata(queued->buffers[index], queued->deliveries[index], buffer);
		completeBuffer(queued->owner, buffer);
	}
}

void Handler::complete(const QueuedRequest &finished)
{
	const auto describeFrame = [&] {
		toControlList(finished.metadata, &compat::metadata(finished.owner));
		return 0;
	};

	if (finished.cancelled || guarded(describeFrame))
		finished.owner->_d()->cancel();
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
