# SPDX-License-Identifier: LGPL-2.1-or-later
#
# What building against a stock libcamera takes: its internal headers, which it
# does not install, and the IPA interface code that its generator makes.

libcamera_dep = dependency('libcamera', include_type : 'system')
fs = import('fs')

libcamera_source = get_option('libcamera-source')
if libcamera_source == ''
    fetched = run_command(meson.project_source_root() / 'utils/libcamera-source',
                          meson.project_build_root() / 'libcamera-source', check : false)
    if fetched.returncode() != 0
        error(fetched.stderr().strip())
    endif
    libcamera_source = fetched.stdout().strip()
endif
libcamera_source = meson.project_source_root() / libcamera_source

if not fs.is_file(libcamera_source / 'include/libcamera/internal/pipeline_handler.h')
    error('libcamera-source: @0@ is not a libcamera source tree'.format(libcamera_source))
endif

# The internal classes change with every release, and nothing else would catch a mismatch.
source_version = run_command('grep', '-m1', '^ *version *:', libcamera_source / 'meson.build',
                             check : true).stdout().split('\'')[1]
if source_version != libcamera_dep.version()
    error('libcamera-source: @0@ holds version @1@, but @2@ is installed'.format(
          libcamera_source, source_version, libcamera_dep.version()))
endif

ipa_interface = custom_target('ipa-interface',
    input : meson.project_source_root() / 'include/simcam/simcam.mojom',
    output : ['simcam_ipa_proxy.cpp', 'simcam_ipa_proxy_worker.cpp', 'simcam_ipa_stamp.h'],
    command : [find_program('generate-ipa-interface'), libcamera_source, '@INPUT@', '@OUTDIR@'])

# Ahead of the system's headers: libcamera needs its own copy of the kernel's.
libcamera_internal_args = ['-DLIBCAMERA_BASE_PRIVATE', '-isystem', libcamera_source / 'include']

libcamera_private_dep = declare_dependency(
    sources : ipa_interface[2],
    compile_args : libcamera_internal_args + ['-isystem', meson.current_build_dir() / 'include'],
    dependencies : libcamera_dep)

# Generated code is not ours to keep free of warnings.
ipa_proxy_lib = static_library('ipa-proxy', ipa_interface[0],
                               cpp_args : '-w',
                               override_options : ['optimization=1', 'debug=false'],
                               dependencies : libcamera_private_dep)

ipa_worker = executable('simcam_ipa_proxy', ipa_interface[1],
                        cpp_args : '-w',
                        override_options : ['optimization=1', 'debug=false'],
                        dependencies : libcamera_private_dep,
                        install : true, install_dir : package_libdir)
