# SPDX-License-Identifier: LGPL-2.1-or-later

fuzz_deps = [unit_dep.partial_dependency(includes : true, compile_args : true), dependency('cmocka'),
             control_dep, controller_dep]

fuzz_lib = static_library('fuzz',
    'binary-seeds.c', 'frame.c', 'mutate.c', 'sandbox.c', 'seeds.c', 'targets.c',
    '../unit/unit.c', '../unit/scene/fixtures.c', '../../utils/simcam/trace-reader.c',
    include_directories : include_directories('../../utils/simcam'),
    dependencies : fuzz_deps)

fuzz_dep = declare_dependency(
    link_whole : fuzz_lib,
    link_args : '-Wl,--wrap=conf_path,--wrap=shipped_find,--wrap=image_alloc',
    dependencies : fuzz_deps)

test('mutants', executable('mutants', 'test-mutants.c', dependencies : fuzz_dep),
     env : {'CMOCKA_MESSAGE_OUTPUT' : 'TAP', 'SIMCAM_DATA_ROOT' : meson.project_source_root()},
     protocol : 'tap', suite : 'unit', timeout : 240)

# Only utils/fuzz builds this, with clang.
executable('fuzzer', 'libfuzzer.c', link_args : '-fsanitize=fuzzer', dependencies : fuzz_dep,
           build_by_default : false)
