/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Carries the calls of an ipa_port to an IPA module and back.
 *
 * The proxy lives on a thread of its own. On the camera manager's, an
 * application's slow callback would hold up 3A, and a synchronous call, which
 * runs the event loop, could re-enter the handler.
 */
#pragma once

#include <memory>
#include <mutex>

#include <libcamera/base/object.h>
#include <libcamera/base/thread.h>

#include "handler/compat.h"

namespace libcamera::simcam {

/* A base class, so that the thread outlives the Object that lives on it. */
struct LinkThread {
	class Loop : public Thread
	{
		void run() override;
	};

	Loop linkThread_;
};

class IpaLink : private LinkThread, public Object
{
public:
	/* Failures are logged. */
	static int create(CameraManager *manager, const struct options &options,
			  const IPASettings &settings, std::unique_ptr<IpaLink> *made);
	~IpaLink() override;

	int start(const simcam_sensor_info &sensor);
	void stop();

	ipa_port *port() const { return port_.get(); }

private:
	IpaLink(CameraManager *manager, const struct options &options, IPASettings settings);

	static void post(void *context, ipa_call call, uint32_t serial);

	int call(int (IpaLink::*method)());
	int attempt(int (IpaLink::*method)());

	/* These run on the link's thread. */
	int open();
	int openOnce();
	int close();
	int startProxy();
	int stopProxy();
	void restart(uint32_t serial);
	void send(ipa_call call, uint32_t serial);
	void answered(uint32_t serial);

	CameraManager *manager_;
	const struct options &options_;
	IPASettings settings_;
	/* A restart runs the event loop as it waits, where no call() must find it half done. */
	std::mutex turn_;

	Owned<ipa_port, ipa_port_destroy> port_;
	std::unique_ptr<IPAModule> module_;
	std::unique_ptr<compat::Proxy> proxy_;
	int pid_ = 0;
	bool started_ = false;
};

} /* namespace libcamera::simcam */
