# SPDX-License-Identifier: LGPL-2.1-or-later

# rig.py builds these two when it needs them.
shared_module('rig', 'rig.c',
              name_prefix : '',
              build_by_default : false,
              dependencies : [controller_dep, scheduler_dep])

# Its classes are private, and change from one version to the next.
software_isp_args = ['-isystem', libcamera_source / 'src/libcamera/software_isp']
have_software_isp = cpp.links('''
    #include "debayer_cpu.h"
    using namespace libcamera;
    int main()
    {
        CameraManager manager;
        DebayerCpu(std::make_unique<SwStatsCpu>(manager), manager).start();
        return sizeof(DebayerParams::combinedMatrix);
    }''',
    name : 'SOFTWARE_ISP', args : [libcamera_internal_args, software_isp_args],
    dependencies : libcamera_dep)

shared_module('software-isp', 'software-isp.cpp',
              name_prefix : '',
              build_by_default : false,
              cpp_args : [libcamera_internal_args, software_isp_args,
                          '-DHAVE_SOFTWARE_ISP=@0@'.format(have_software_isp.to_int())],
              dependencies : libcamera_dep)

python = find_program('/usr/bin/python3', 'python3')

foreach group : ['isp', 'stages', 'cost', 'rates', 'scaling', 'memory', 'startup', 'stills']
    benchmark(group, python,
              args : ['-B', files('run.py'), group],
              env : {'SIMCAM_BUILD' : meson.project_build_root()},
              timeout : 600,
              verbose : true)
endforeach
