/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between libcamera's stream configurations and the core's topology. */
#pragma once

#include <memory>

#include <libcamera/camera.h>

#include "handler/compat.h"

namespace libcamera::simcam {

class Configuration : public CameraConfiguration
{
public:
	explicit Configuration(std::shared_ptr<struct station> station);

	/* Null if the camera cannot serve all the roles at once. */
	static std::unique_ptr<Configuration> forRoles(std::shared_ptr<struct station> station,
						       compat::Roles roles);

	Status validate() override;

	/* As last validated. */
	const struct topology &settled() const { return topology_; }

private:
	void resetTopology();

	std::shared_ptr<struct station> station_;
	struct topology topology_;
	/* A StreamConfiguration does not remember its role. */
	int stillIndex_ = -1;
};

} /* namespace libcamera::simcam */
