# SPDX-License-Identifier: LGPL-2.1-or-later

cmocka_dep = dependency('cmocka')
unit_dep = declare_dependency(
    sources : files('unit.c'),
    include_directories : include_directories('.'),
    dependencies : [cmocka_dep, base_dep])

# Each folder adds [name, sources, dependencies] entries.
unit_tests = []

foreach part : ['base', 'scene', 'sensor', 'p1', 'p2', 'merge', 'jpeg', 'ipa', 'scheduler']
    subdir(part)
endforeach

foreach unit : unit_tests
    program = executable(unit[0], unit[1], dependencies : [unit_dep, unit[2]])
    mend = cmocka_dep.version().version_compare('< 1.1.6')
    test(unit[0], mend ? files('mend-skips') : program, args : mend ? program : [],
         env : {'CMOCKA_MESSAGE_OUTPUT' : 'TAP', 'SIMCAM_DATA_ROOT' : meson.project_source_root()},
         protocol : 'tap', suite : 'unit', timeout : 240)
endforeach
