/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every difference between libcamera versions. meson.build detects each HAVE_ feature. */
#pragma once

#include <map>
#include <memory>
#include <string>

#include <libcamera/camera.h>
#include <libcamera/camera_manager.h>
#include <libcamera/property_ids.h>
#include <libcamera/request.h>
#include <libcamera/transform.h>

#include <libcamera/ipa/simcam_ipa_proxy.h>

#include "libcamera/internal/camera.h"
#include "libcamera/internal/ipa_module.h"
#include "libcamera/internal/pipeline_handler.h"
#include "libcamera/internal/request.h"

#include "handler/core.h"

namespace libcamera::simcam::compat {

#if HAVE_STREAM_ROLES_TYPE
using Roles = const StreamRoles &;
#else
using Roles = Span<const StreamRole>;
#endif

inline constexpr control_dialect kDialect = { HAVE_EXPOSURE_MODES, HAVE_SETTABLE_COLOUR };

/* Gives reach(Tag) a private method of libcamera's, which an explicit instantiation may name. */
template<typename Tag, auto method>
struct Reach {
	friend auto reach(Tag) { return method; }
};

/* libcamera disconnects a camera only when its media device goes, and these have none. */
struct Disconnect {
};
auto reach(Disconnect);

#if HAVE_PUBLIC_ADD_CAMERA
template struct Reach<Disconnect, &Camera::disconnect>;
#else
template struct Reach<Disconnect, &PipelineHandler::disconnect>;
#endif

struct IsRunning {
};
auto reach(IsRunning);
template struct Reach<IsRunning, &Camera::Private::isRunning>;

inline bool isRunning(Camera *camera)
{
	return (camera->_d()->*reach(IsRunning()))();
}

class Handler : public PipelineHandler
{
public:
	using PipelineHandler::PipelineHandler;

	/* Called when the camera is about to be acquired. False refuses it as busy. */
	virtual bool claim() = 0;

protected:
#if HAVE_ACQUIRE_DEVICE
	bool acquireDevice([[maybe_unused]] Camera *camera) override
	{
		return claim();
	}
#endif
	void addCamera(std::shared_ptr<Camera> camera)
	{
#if HAVE_PUBLIC_ADD_CAMERA
		/* registerCamera() insists on a media device. */
		manager_->addCamera(std::move(camera), {});
#else
		registerCamera(std::move(camera));
#endif
	}

	/* With the signals of a real unplugging. */
	void removeCamera([[maybe_unused]] const std::shared_ptr<Camera> &camera)
	{
#if HAVE_PUBLIC_ADD_CAMERA
		(camera.get()->*reach(Disconnect()))();
		manager_->removeCamera(camera);
#else
		(this->*reach(Disconnect()))();
#endif
	}
};

inline std::unique_ptr<ControlId> createControl(const control_info &info, ControlType type)
{
#if HAVE_CONTROL_VENDOR
	std::map<std::string, int32_t> names;

	for (int32_t value = 0; info.choices && info.choices[value]; value++) {
		if (control_offers(&info, value))
			names.emplace(std::string(info.name) + info.choices[value], value);
	}

	return std::make_unique<ControlId>(info.vendor_id, info.name, "simcam", type,
					   ControlId::Direction::In, 0, names);
#else
	return std::make_unique<ControlId>(info.vendor_id, info.name, type);
#endif
}

inline ControlList &metadata(Request *request)
{
#if HAVE_PRIVATE_METADATA
	return request->_d()->metadata();
#else
	return request->metadata();
#endif
}

using Proxy = ipa::simcam::IPAProxySimcam;

inline std::unique_ptr<Proxy> createProxy(IPAModule *module, bool isolated,
					  [[maybe_unused]] CameraManager *manager)
{
#if HAVE_PROXY_WITH_MANAGER
	if (isolated)
		return std::make_unique<Proxy::Isolated>(module, *manager);
	return std::make_unique<Proxy::Threaded>(module, *manager);
#elif HAVE_PROXY_WITH_CONFIGURATION
	if (isolated)
		return std::make_unique<Proxy::Isolated>(module, manager->_d()->configuration());
	return std::make_unique<Proxy::Threaded>(module, manager->_d()->configuration());
#else
	return std::make_unique<Proxy>(module, isolated);
#endif
}

/*
 * The flips that turn a picture lying at `rotation` as the configuration asks. If
 * none do, the configuration is set to the picture's own way, and `adjusted` too.
 */
inline Transform settleFlips(CameraConfiguration *config, int rotation, bool *adjusted)
{
#if HAVE_ORIENTATION
	Orientation &wanted = config->orientation;
	const Orientation native = orientationFromRotation(rotation);
	const Transform flips = wanted / native;
#else
	Transform &wanted = config->transform;
	const Transform native = transformFromRotation(rotation);
	const Transform flips = wanted * -native;
#endif

	if (!(flips & Transform::Transpose))
		return flips;

	wanted = native;
	*adjusted = true;
	return Transform::Identity;
}

/*
 * Take the mode that the configuration insists on, if any. Returns false
 * if there is no such mode.
 */
inline bool takeSensorMode([[maybe_unused]] const CameraConfiguration *config,
			   [[maybe_unused]] struct topology *topology)
{
#if HAVE_SENSOR_CONFIGURATION
	if (config->sensorConfig) {
		const Size &size = config->sensorConfig->outputSize;

		topology->mode = topology_find_mode(topology->camera,
						    { int32_t(size.width), int32_t(size.height) },
						    int(config->sensorConfig->bitDepth));
		return topology->mode;
	}
#endif
	return true;
}

/* Debian 13's WirePlumber drops a camera with no device number. 0 is that of no device. */
inline void listNoDevice([[maybe_unused]] ControlList *list)
{
#if HAVE_SYSTEM_DEVICES
	const int64_t none[] = { 0 };

	list->set(properties::SystemDevices, Span<const int64_t>(none));
#endif
}

} /* namespace libcamera::simcam::compat */
