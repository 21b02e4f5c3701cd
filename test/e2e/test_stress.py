# SPDX-License-Identifier: LGPL-2.1-or-later
"""A share of what utils/stress runs, without the sanitisers. The program makes the checks."""

import os

import pytest

from harness import BUILD, TINY_CAMERAS, simcam


@pytest.mark.parametrize('words, summary', [(['sequences', 100, 16], '16 sequences: '),
                                            (['soak', 1200], 'many managers')])
def test_stress(words, summary):
    done = simcam('run', '--config', TINY_CAMERAS, '--scene', 'grey', BUILD / 'test/stress/stress',
                  *words, env={**os.environ, 'LIBCAMERA_LOG_LEVELS': '*:FATAL'})
    assert summary in done.stdout
