# SPDX-License-Identifier: LGPL-2.1-or-later

cpp = meson.get_compiler('cpp')

# Each feature that compat.h tells apart, with a statement that compiles only where it exists.
features = {
    'ACQUIRE_DEVICE' : ['libcamera/internal/pipeline_handler.h',
        'struct H : PipelineHandler { using PipelineHandler::acquireDevice; }'],
    'CONTROL_VENDOR' : ['libcamera/controls.h', '(void)&ControlId::direction'],
    'EXPOSURE_MODES' : ['libcamera/control_ids.h', '(void)controls::ExposureTimeMode'],
    'ORIENTATION' : ['libcamera/camera.h', '(void)&CameraConfiguration::orientation'],
    'PRIVATE_METADATA' : ['libcamera/internal/request.h', '(void)&Request::Private::metadata'],
    'PROXY_WITH_CONFIGURATION' : ['libcamera/internal/ipa_proxy.h',
        'static_assert(std::is_constructible_v<IPAProxy, IPAModule *, const GlobalConfiguration &>)'],
    'PROXY_WITH_MANAGER' : ['libcamera/internal/ipa_proxy.h',
        'static_assert(std::is_constructible_v<IPAProxy, IPAModule *, const CameraManager &>)'],
    'PUBLIC_ADD_CAMERA' : ['libcamera/camera_manager.h', '(void)&CameraManager::addCamera'],
    'SENSOR_CONFIGURATION' : ['libcamera/camera.h', '(void)&CameraConfiguration::sensorConfig'],
    # Nothing marks the change itself; it came in the release that added this control.
    'SETTABLE_COLOUR' : ['libcamera/control_ids.h', '(void)controls::DebugMetadataEnable'],
    'STREAM_ROLES_TYPE' : ['libcamera/stream.h', '(void)sizeof(StreamRoles)'],
    'SYSTEM_DEVICES' : ['libcamera/property_ids.h', '(void)properties::SystemDevices'],
}

feature_args = []
foreach name, probe : features
    found = cpp.compiles('#include <@0@>\nusing namespace libcamera;\nvoid probe() { @1@; }'.format(
                             probe[0], probe[1]),
                         name : name, args : libcamera_internal_args, dependencies : libcamera_dep)
    feature_args += '-DHAVE_@0@=@1@'.format(name, found.to_int())
endforeach

process_lib = static_library('process', 'process.c',
    c_args : ['-DINSTALLED_IPA_MODULE="ipa/ipa_simcam.so"',
              '-DBUILT_IPA_MODULE="../../ipa/module/ipa_simcam.so"'],
    dependencies : [base_dep, dependency('dl')])

# libcamera's headers take longer to compile than the glue does, and most so under a sanitiser.
glue_unity = get_option('b_sanitize') == 'none' ? [] : ['unity=on', 'unity_size=16']

handler = shared_module('simcam-handler',
    'buffers.cpp', 'configuration.cpp', 'controls.cpp', 'core.cpp', 'handler.cpp', 'ipa-link.cpp',
    'setup.cpp',
    name_prefix : '',
    cpp_args : feature_args,
    override_options : ['optimization=1'] + glue_unity,
    link_with : [ipa_proxy_lib, process_lib],
    dependencies : [control_dep, libcamera_private_dep],
    install : true, install_dir : package_libdir)

# No header shows the fault that semaphore-guard.h describes.
late_semaphore = run_command('grep', '-Pzq', '''}\s*cv_\.notify_all''',
                             libcamera_source / 'src/libcamera/base/semaphore.cpp',
                             check : false).returncode() == 0

preload = shared_module('simcam-preload', 'original.c', 'preload.c',
    late_semaphore ? 'semaphore-guard.c' : [],
    c_args : [feature_args, '-DHAVE_LATE_SEMAPHORE=@0@'.format(late_semaphore.to_int()),
              '-DLIBCAMERA_VERSION="@0@"'.format(libcamera_dep.version()),
              '-DHANDLER_FILE="simcam-handler.so"'],
    override_options : ['b_sanitize=none'],
    dependencies : dependency('dl'),
    install : true, install_dir : package_libdir)
