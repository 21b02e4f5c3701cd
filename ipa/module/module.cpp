/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The IPA module's entry point: libcamera's calls, passed on to `simcam_ipa`. */

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <memory>
#include <new>

#include <libcamera/ipa/ipa_interface.h>
#include <libcamera/ipa/ipa_module_info.h>
#include <libcamera/ipa/simcam_ipa_interface.h>

#include <simcam/ipa-module.h>

namespace libcamera {

namespace ipa::simcam {

namespace {

template<typename T>
struct Unmap {
	void operator()(T *memory) const { munmap(memory, sizeof(T)); }
};

template<typename T>
using Shared = std::unique_ptr<T, Unmap<T>>;

template<typename T>
Shared<T> map(const SharedFD &fd, int protection)
{
	void *memory = mmap(nullptr, sizeof(T), protection, MAP_SHARED, fd.get(), 0);

	return Shared<T>(memory == MAP_FAILED ? nullptr : static_cast<T *>(memory));
}

class IPASimcam : public IPASimcamInterface
{
public:
	int32_t init(const InitArguments &arguments, InitResult *result) override
	{
		const std::string &tuning = arguments.settings.configurationFile;
		char message[1024] = "cannot map the shared buffers";

		/* libcamera's worker would outlive an application that is killed. */
		if (arguments.isolated)
			prctl(PR_SET_PDEATHSIG, SIGKILL);

		input_ = map<simcam_ipa_input>(arguments.input, PROT_READ);
		output_ = map<simcam_ipa_output>(arguments.output, PROT_READ | PROT_WRITE);
		if (input_ && output_)
			instance_.reset(simcam_ipa.create(tuning.empty() ? nullptr : tuning.c_str(),
							  message, sizeof(message)));

		*result = InitResult(instance_ ? "" : message, getpid());
		return instance_ ? 0 : -EINVAL;
	}

	int32_t configure() override
	{
		simcam_ipa.configure(instance_.get(), &input_->sensor, &output_->parameters);
		return 0;
	}

	int32_t start() override { return 0; }
	void stop() override {}

	void plan(const uint32_t serial) override
	{
		simcam_ipa.plan(instance_.get(), &input_->controls, &output_->settings);
		answer(serial);
	}

	void process(const uint32_t serial) override
	{
		simcam_ipa.process(instance_.get(), &input_->controls, &input_->frame,
				   &input_->statistics, &output_->parameters, &output_->results);
		answer(serial);
	}

private:
	void answer(uint32_t serial)
	{
		try {
			done.emit(serial);
		} catch (const std::bad_alloc &) {
			/*
			 * On a thread this would end the application. The call
			 * times out instead.
			 */
			return;
		}
	}

	Shared<simcam_ipa_input> input_;
	Shared<simcam_ipa_output> output_;
	std::unique_ptr<void, void (*)(void *)> instance_{ nullptr, simcam_ipa.destroy };
};

} /* namespace */

} /* namespace ipa::simcam */

extern "C" {

const struct IPAModuleInfo ipaModuleInfo = {
	IPA_MODULE_API_VERSION,
	SIMCAM_IPA_VERSION,
	"simcam",
	"simcam",
};

IPAInterface *ipaCreate()
{
	return new ipa::simcam::IPASimcam();
}
}

} /* namespace libcamera */
