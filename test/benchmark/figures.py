# SPDX-License-Identifier: LGPL-2.1-or-later
"""Printing figures, and judging them against their targets."""

import math
import operator

COMPARISONS = {'at most': operator.le, 'at least': operator.ge, 'under': operator.lt}


def number(value):
    """Three significant figures, and never an exponent."""
    return f'{value:.{max(2 - math.floor(math.log10(abs(value))), 0)}f}' if value else '0'


class Figures:
    def __init__(self):
        self.met = self.missed = self.skipped = 0

    def line(self, name, text):
        print(f'  {name:52} {text}', flush=True)

    def show(self, name, value, unit=''):
        self.line(name, f'{number(value):>7} {unit}')

    def judge(self, name, value, unit, comparison, target):
        met = COMPARISONS[comparison](value, target)
        self.met += met
        self.missed += not met
        wanted = f'{comparison} {target:.3g}'
        self.line(name, f"{number(value):>7} {unit:6} {wanted:14} {'pass' if met else 'FAIL'}")

    def skip(self, name, reason):
        self.skipped += 1
        self.line(name, f'skipped: {reason}')
