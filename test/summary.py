# SPDX-License-Identifier: LGPL-2.1-or-later
"""Add up JUnit reports into one closing line. A report that is missing counts as a failure."""

import collections
import sys
from xml.etree import ElementTree

counts = collections.Counter()
for path in sys.argv[1:]:
    try:
        cases = list(ElementTree.parse(path).iter('testcase'))
    except (OSError, ElementTree.ParseError) as error:
        print(f'{path}: {error}')
        counts['failed'] += 1
        continue

    for case in cases:
        marks = {child.tag for child in case}
        failed = marks & {'failure', 'error'}
        counts['failed' if failed else 'skipped' if 'skipped' in marks else 'passed'] += 1

skipped = f", {counts['skipped']} skipped" if counts['skipped'] else ''
print(f"{counts['passed']} passed, {counts['failed']} failed{skipped}")
sys.exit(1 if counts['failed'] or not counts['passed'] else 0)
