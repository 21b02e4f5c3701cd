# SPDX-License-Identifier: LGPL-2.1-or-later
"""
Dim the light while an application runs, and check its response. Here that is `cam`: put
yours in its place.

Usage: pytest test_dim_light.py, with simcam on the PATH
"""

import pathlib
import re
import subprocess

APPLICATION = ['cam', '--camera', 'simcam/goldfish', '--capture=60', '--metadata']


def run_with_changes(folder: pathlib.Path, *changes: str) -> str:
    """The application's output. The clock is held, so each change comes on an exact frame."""
    control = ['--control', str(folder / 'socket')]
    with open(folder / 'output', 'w') as output:
        application = subprocess.Popen(['simcam', 'run', '--clock', 'paused', '--scene', 'grey',
                                        *control, '--', *APPLICATION], stdout=output)
    try:
        for change in *changes, 'resume':
            subprocess.run(['simcam', 'ctl', '--wait', '30', *control, *change.split()], check=True)
        assert application.wait(timeout=60) == 0
    finally:
        application.kill()
    return (folder / 'output').read_text()


def test_exposure_makes_up_for_dim_light(tmp_path: pathlib.Path) -> None:
    output = run_with_changes(tmp_path, 'set lux=800', 'step 30', 'set lux=100')

    times = re.findall(r'ExposureTime = (\S+)', output)
    gains = re.findall(r'AnalogueGain = (\S+)', output)
    exposures = [float(time) * float(gain) for time, gain in zip(times, gains)]
    assert 7.5 < exposures[59] / exposures[29] < 8.5
