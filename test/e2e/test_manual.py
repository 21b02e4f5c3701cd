# SPDX-License-Identifier: LGPL-2.1-or-later
"""The manual, checked against the code."""

import re

from harness import TOP

CONTROLS = (TOP / 'docs/controls.rst').read_text()


def test_the_manual_has_exactly_the_controls_and_their_values():
    source = (TOP / 'src/scheduler/controls/table.c').read_text()
    names = set(re.findall(r'(?:number|choice|rectangles|VENDOR)\(\s*"(\w+)"', source))
    assert set(re.findall(r'^``(\w+)``  ', CONTROLS, re.M)) == names and len(names) > 30

    values = re.findall(r'"(\w+)"', ''.join(re.findall(r'NAMES\(([^)]*)\)', source)))
    assert [value for value in values if not re.search(rf'\b{value}\b', CONTROLS)] == []


def test_the_manual_has_exactly_the_metadata():
    source = (TOP / 'src/scheduler/controls/metadata.c').read_text()
    assert set(re.findall(r'``(\w+)``', CONTROLS.split('\nMetadata\n')[1])) == set(
        re.findall(r'metadata,\s*"(\w+)"', source))


def test_the_manual_has_the_defaults_that_a_camera_advertises(open_camera):
    advertised = open_camera('simcam/back').controls
    numbers = {
        name: float({'true': 1}.get(text, text))
        for name, text in re.findall(r'^``(\w+)`` +(true|[\d.]+)(?:  |$)', CONTROLS, re.M)
        if name in advertised
    }
    assert {name: round(advertised[name]['default'], 3) for name in numbers} == numbers
    assert len(numbers) >= 9


def test_the_manual_has_exactly_the_faults():
    names = set(re.findall(r'\] = \{ "([\w-]+)"', (TOP / 'src/scene/fault.c').read_text()))
    text = (TOP / 'docs/faults.rst').read_text()
    assert set(re.findall(r'^``([\w-]+)``  ', text, re.M)) <= names
    assert [name for name in names if f'``{name}``' not in text] == [] and len(names) > 10
