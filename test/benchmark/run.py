# SPDX-License-Identifier: LGPL-2.1-or-later
"""Measure simcam, and judge it against its targets. docs/performance.rst has the methods."""

import argparse
import os
import pathlib
import re
import sys
import tempfile

sys.path.append(str(pathlib.Path(__file__).resolve().parents[1] / 'e2e'))

import stages  # noqa: E402
import startup  # noqa: E402
import stills  # noqa: E402
import streams  # noqa: E402
from figures import Figures  # noqa: E402

GROUPS = {
    'isp': stages.isp,
    'stages': stages.others,
    'cost': streams.cost,
    'rates': streams.rates,
    'scaling': streams.scaling,
    'memory': streams.memory,
    'startup': startup.startup,
    'stills': stills.stills,
}


def describe_host():
    model = re.search(r'^model name\s*: (.*)', pathlib.Path('/proc/cpuinfo').read_text(), re.M)
    return (f'{model[1] if model else os.uname().machine}, {len(os.sched_getaffinity(0))} cores '
            f'in use, load {os.getloadavg()[0]:.1f}')


def main():
    parser = argparse.ArgumentParser(prog='utils/benchmark', description=__doc__)
    parser.add_argument('groups', nargs='*', metavar='GROUP',
                        help=f"{', '.join(GROUPS)}; by default, all")
    names = parser.parse_args().groups or GROUPS
    for name in set(names) - set(GROUPS):
        parser.error(f"there is no group '{name}'; choose from {', '.join(GROUPS)}")

    # The targets are set for two cores.
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    print(describe_host())

    figures = Figures()
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            print(f'\n{name}: {GROUPS[name].__doc__}', flush=True)
            GROUPS[name](figures, pathlib.Path(folder))

    print(f'\n{figures.met} passed, {figures.missed} failed, {figures.skipped} skipped')
    return 1 if figures.missed else 0


if __name__ == '__main__':
    sys.exit(main())
