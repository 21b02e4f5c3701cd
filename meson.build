# SPDX-License-Identifier: LGPL-2.1-or-later

project('simcam', 'c',
        version : '0.1.0',
        license : 'LGPL-2.1-or-later',
        meson_version : '>= 1.0',
        default_options : ['c_std=c11', 'cpp_std=c++20', 'warning_level=2',
                           'optimization=3', 'debug=true', 'pkgconfig.relocatable=true'])

cc = meson.get_compiler('c')

# Fused multiply-add would make frames differ from one machine to the next.
add_project_arguments('-D_GNU_SOURCE', '-ffp-contract=off', '-fno-math-errno',
                      '-Wshadow', '-Wmissing-prototypes', '-Wformat=2',
                      language : 'c')

# The C core is linked into other people's processes, so none of it is exported.
add_project_arguments('-fvisibility=hidden', language : 'c')

# Kernels for an instruction set go in a library of their own, built with its flags.
have_avx2 = host_machine.cpu_family() == 'x86_64'
avx2_args = ['-mavx2']
avx512_args = ['-mavx512bw', '-mavx512dq', '-mavx512vl', '-DBUILD_FOR_AVX512']
have_neon = host_machine.cpu_family() == 'aarch64' and host_machine.endian() == 'little'
add_project_arguments('-DHAVE_AVX2=@0@'.format(have_avx2.to_int()),
                      '-DHAVE_NEON=@0@'.format(have_neon.to_int()), language : 'c')

public_includes = include_directories('include')
core_includes = include_directories('src')

if get_option('kernel-tests-only')
    # The tests take a few objects from these folders, and none that needs another library.
    base_dep = declare_dependency(include_directories : [public_includes, core_includes],
                                  dependencies : cc.find_library('m'))
    rawfile_dep = []
    scene_dep = []
    subdir('src/sensor')
    subdir('src/p1')
    subdir('src/p2')
    subdir('test/arm')
    subdir_done()
endif

add_languages('cpp', native : false)

package_libdir = get_option('libdir') / 'simcam'
package_datadir = get_option('datadir') / 'simcam'

subdir('src/base')
subdir('src/rawfile')
subdir('src/scene')
subdir('src/sensor')
subdir('src/p1')
subdir('src/p2')
subdir('src/merge')
subdir('src/jpeg')
subdir('ipa')
subdir('src/scheduler')
subdir('src/control')
subdir('src/libcamera')
subdir('src/handler')
subdir('ipa/module')
subdir('utils/simcam')

# Here, so that it is built at the top of the build folder.
simcam = executable('simcam', command_sources,
                    c_args : command_args,
                    link_with : process_lib,
                    dependencies : [control_dep, controller_dep, develop_dep, lab_dep, scheduler_dep],
                    install : true)

subdir('utils/simcam/doc')
subdir('include')

docdir = get_option('datadir') / 'doc/simcam'
install_subdir('data', install_dir : package_datadir)
install_subdir('tuning', install_dir : package_datadir)
install_data('README.rst', install_dir : docdir)
install_subdir('docs', install_dir : docdir)
install_subdir('examples', install_dir : docdir, exclude_files : 'meson.build')

if get_option('tests')
    subdir('examples')
    subdir('test')
endif
