# SPDX-License-Identifier: LGPL-2.1-or-later
"""simcam report, and the trace's documented format."""

import html.parser
import json
import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from harness import TOP, read_trace, simcam

STEP = 'chart: grey\ntimeline:\n  - {at: 0.5, light: {lux: 6400, illuminant: A}}\n'


class Page(html.parser.HTMLParser):
    """A report as a tree. Its plots are read as a person would, by their axes."""

    def __init__(self, text):
        super().__init__()
        self.text = text
        self.builder = ElementTree.TreeBuilder()
        self.feed(text)
        self.root = self.builder.close()

    def handle_starttag(self, tag, attrs):
        self.builder.start(tag, dict(attrs))
        if tag == 'meta':
            self.builder.end(tag)

    def handle_endtag(self, tag):
        assert self.builder.end(tag).tag == tag

    def handle_data(self, data):
        self.builder.data(data)

    def rows(self, table=0):
        return [[''.join(cell.itertext()) for cell in row]
                for row in self.root.findall('.//table')[table]][1:]

    def sections(self):
        return [''.join(heading.itertext()) for heading in self.root.iter('h2')]

    def plot(self, title):
        return next(svg for svg in self.root.iter('svg') if title in svg.get('aria-label'))

    def line(self, title, name, logarithmic=False):
        """The frames and values at a line's corners."""
        svg = self.plot(title)
        path = next(path for path in svg if path.findtext('title') == name).get('d')
        x, y = np.array([(x, y) for x, *ends in re.findall(r'[ML](\S+) ([\d.]+)V?([\d.]*)', path)
                         for y in ends if y], float).T
        values = along_axis(svg, 'h', y, np.log if logarithmic else float)
        return along_axis(svg, 'v', x), np.exp(values) if logarithmic else values

    def lanes(self, title):
        """For each lane, its count and the first and last frame of each mark."""
        svg = self.plot(title)
        return {name.text: (int(count.text), [
            along_axis(svg, 'v', np.array(ends, float)) + (0.5, -0.5)
            for ends in re.findall(r'M(\d+) \d+H(\d+)', path.get('d'))])
            for name, path, count in svg.iter('g')}


def along_axis(svg, direction, places, scale=float):
    """Interpolate between the grid lines of a direction, each followed by its label."""
    ticks = [(float(match[1 if direction == 'v' else 2]), scale(float(label.text)))
             for path, label in zip(svg, svg[1:]) if path.get('class') == 'grid'
             and (match := re.match(rf'M(\S+) ([\d.]+){direction}', path.get('d')))]
    assert len(ticks) >= 2
    return np.polyval(np.polyfit(*zip(*ticks), 1), places)


def report(trace, *options):
    done = simcam('report', trace, '-o', '-', *options)
    assert not done.stderr
    return Page(done.stdout)


def start(camera='one', **more):
    return {'type': 'start', 'camera': camera, 'version': 1, **more}


def frame(number, camera='one', **more):
    return {'type': 'frame', 'camera': camera, 'frame': number, 'request': number, **more}


def lines(*records):
    return ''.join(json.dumps(record) + '\n' for record in records)


@pytest.fixture(scope='module')
def real_trace(tmp_path_factory):
    folder = tmp_path_factory.mktemp('trace')
    (folder / 'step.yaml').write_text(STEP)
    simcam('run', '--clock', 'virtual', '--scene', 'step.yaml', '--seed', 2**64 - 1,
           '--trace', 'run.jsonl', '--', 'cam', '-c', 'simcam/goldfish', '-C40',
           '-s', 'role=still', cwd=folder)
    return folder / 'run.jsonl'


def keys_of(record, prefix=''):
    for key, value in record.items():
        yield from keys_of(value, f'{key}.') if isinstance(value, dict) else [prefix + key]


def test_the_manual_has_exactly_the_keys_of_a_real_trace(real_trace):
    _, *parts = re.split(r'^(.+)\n~+$', (TOP / 'docs/trace.rst').read_text(), flags=re.M)
    documented = {heading: set(re.findall(r'^``([\w.]+)``  ', text, re.M))
                  for heading, text in zip(parts[::2], parts[1::2])}
    common = documented.pop('Every record')
    written = {}
    for record in map(json.loads, real_trace.read_text().splitlines()):
        written.setdefault(record['type'], set()).update(keys_of(record))
    assert written == {kind: keys | common for kind, keys in documented.items()}


def test_a_real_trace_is_plotted_against_its_scene(real_trace):
    assert simcam('report', real_trace.name, cwd=real_trace.parent).stdout == 'Wrote run.html\n'
    page = Page(real_trace.with_suffix('.html').read_text())
    records = read_trace(real_trace)
    assert page.rows() == [['1', 'simcam/goldfish', str(real_trace.with_name('step.yaml')),
                            '640×480', 'virtual', str(2**64 - 1), str(len(records)), '0', '30.0']]

    frames, lux = page.line('Illuminance', 'truth', logarithmic=True)
    assert lux[frames < 13] == pytest.approx(400, rel=0.01)
    assert lux[frames > 16] == pytest.approx(6400, rel=0.01)
    assert page.line('temperature', 'truth')[1][[0, -1]] == pytest.approx([6504, 2856], abs=15)

    for title, name, group, key, unit in [('Exposure', 'exposure', 'applied', 'exposure_us', 1e3),
                                          ('Illuminance', 'estimate', 'ae', 'lux', 1),
                                          ('Stage times', 'P1', 'host_ns', 'p1', 1e6)]:
        frames, values = page.line(title, name, logarithmic=True)
        assert np.interp(range(len(records)), frames.round(), values) == pytest.approx(
            [record[group][key] / unit for record in records], rel=0.01)

    states = [record['ae']['state'] for record in records]
    assert {name: lane[0] for name, lane in page.lanes('AE state').items()} == {
        name: states.count(name) for name in ('searching', 'converged')}


def test_errors_against_the_truth_follow_their_formulas(write):
    page = report(write(lines(start(), *(frame(
        number, ae={'state': 'converged' if number > 5 else 'searching', 'lux': 200},
        applied={'colour_gains': [1, 0.5], 'exposure_us': 10000, 'analogue_gain': 4,
                 'digital_gain': 2},
        truth={'lux': 400, 'white': [2, 1, 1], 'subject_dioptres': 2, 'focus_dioptres': 2.25})
        for number in range(10)))))
    ae, awb, af = page.rows(1)
    assert ae == ['AE', 'converged', '6', '200 lux', '400 lux', '-1.00 EV']
    assert awb[-1] == f'{math.degrees(math.acos(5 / 6)):.2f}°'
    assert af[-1] == '0.25 dioptres'
    assert page.line('Picture level', 'level')[1] == pytest.approx(5, abs=0.01)
    assert page.line('Colour gains', 'true red')[1] == pytest.approx(0.5, abs=0.01)
    assert 'Flicker' not in page.text


def test_lost_and_dummy_frames_are_told_apart(write):
    page = report(write(lines(start(), *(frame(number, request=None if number == 3 else number)
                                         for number in [*range(10), *range(14, 20)]))))
    lanes = page.lanes('each frame')
    assert {name: (count, np.round(marks).tolist()) for name, (count, marks) in lanes.items()} == {
        'requested': (15, [[0, 2], [4, 9], [14, 19]]),
        'dummy': (1, [[3, 3]]),
        'lost': (4, [[10, 13]]),
    }


def test_cameras_and_restarts_make_separate_streams(write):
    trace = write(lines(start(), start('two'), frame(0), frame(0, 'two'), frame(1), start(),
                        frame(2, 'two'), frame(0), frame(3, 'two'), start('idle')))
    page = report(trace)
    assert [(row[1], *row[6:8]) for row in page.rows()] == [
        ('one', '2', '0'), ('two', '3', '1'), ('one', '1', '0'), ('idle', '0', '0')]
    assert page.sections() == ['Stream 1: one', 'Stream 2: two', 'Stream 3: one']
    assert report(trace, '--stream', 2).sections() == ['Stream 2: two']


def test_of_many_streams_the_longest_are_plotted(write):
    page = report(write(lines(*(record for length in range(1, 31)
                                for record in [start(), *map(frame, range(length))]))))
    assert len(page.rows()) == 30 and '--stream N' in page.text
    assert page.sections() == [f'Stream {number}: one' for number in range(19, 31)]


def test_a_long_trace_stays_light_and_keeps_a_single_odd_frame(write):
    noise = np.random.default_rng(1).uniform(100, 200, 100_000)
    noise[54321] = 5000
    template = lines(frame(-1, ae={'lux': -1}, truth={'lux': -1})).replace('-1', '%d')
    trace = write(lines(start()) + ''.join(
        template % (number, number, lux, lux) for number, lux in enumerate(noise) if number != 777))
    page = report(trace)
    assert len(page.text) < 60_000
    frames, lux = page.line('Illuminance', 'estimate', logarithmic=True)
    assert (frames[lux.argmax()], lux.max()) == pytest.approx((54321, 5000), rel=0.01)
    assert page.lanes('each frame')['lost'] == (1, [pytest.approx([777, 777], abs=200)])

    frames, lux = report(trace, '--frames', '54300-54399').line('Illuminance', 'estimate', True)
    assert frames[[0, lux.argmax(), -1]] == pytest.approx([54300, 54321, 54399], abs=0.2)


def test_the_users_text_stays_text(write):
    words = '</title></td><script>x("é&amp;\'")</script><!-- %s 鏡'
    name = '<img src=x> & "co".jsonl'
    trace = write('', name)
    trace.write_bytes(lines(start(words, scene=words + '\x1b BAD', clock=words),
                            frame(0, words), frame(1, words, ae={'state': '<b>&lt;'}))
                      .encode().replace(b'BAD', b'\xe2<i>\xff'))
    page = report(trace)
    assert page.rows()[0][1:5] == [words, words + '\ufffd \ufffd<i>\ufffd', '', words]
    assert page.sections() == [f'Stream 1: {words}'] and name in page.root.findtext('.//title')
    assert list(page.lanes('AE state')) == ['<b>&lt;'] == page.rows(1)[0][1:2]
    assert not re.search(r'<(script|img|link)|url\(|href="[^#]', page.text)


def test_what_a_later_version_adds_is_ignored_and_odd_numbers_leave_gaps(write):
    values = [100, 0, -5, None, 1e300, 1e-300, 100]
    page = report(write(lines({'type': 'weather'}, start(colour='blue'), *(
        frame(number, ae={'lux': lux, 'mood': [1]}, new={}) for number, lux in enumerate(values)))))
    frames, lux = page.line('Illuminance', 'estimate', logarithmic=True)
    assert set(frames.round()) == {0, 6} and lux == pytest.approx(100, rel=0.01)
    assert not re.search(r'nan(?!ce)|inf', page.text)


@pytest.mark.parametrize('tail, warning, count', [
    (lines(frame(2))[:30], ':4: the last line is cut short', '2'),
    (lines(frame(0)), ':4: frame 0 follows frame 1', '3'),
])
def test_a_flawed_trace_is_plotted_with_a_warning(write, tail, warning, count):
    done = simcam('report', write(lines(start(), frame(0), frame(1)) + tail), '-o', '/dev/stdout')
    assert warning in done.stderr and Page(done.stdout).rows()[0][6] == count


@pytest.mark.parametrize('text, options, message', [
    ('', [], 'bad: the trace has no stream'),
    ('chart: grey', [], 'bad:1: expected a JSON object'),
    (lines(start()) + '{"type": "fra\n' + lines(frame(1)), [], 'bad:2: expected a JSON object'),
    (lines(start(version=2)), [], 'bad:1: the trace has version 2, and this simcam reads'),
    (lines(start(), frame(0, 'two')), [], "bad:2: a frame of camera 'two' comes before"),
    (lines(start(), frame(-1)), [], 'bad:2: frame: expected a whole number'),
    (lines(start(), frame(0, ae={'lux': 'dim'})), [], 'bad:2: ae.lux: expected a number'),
    (lines(start(), frame(0, truth={'white': [1]})), [], 'truth.white: expected a list of 3'),
    (lines(start()), ['--stream', '2'], 'bad has no stream 2'),
    (lines(start()), ['--stream', '0'], 'expected a number from 1'),
    (lines(start(), frame(0)), ['--frames', '5-9'], 'bad has none of the frames 5-9'),
    (lines(start()), ['--frames', '9-5'], 'expected a range'),
    (lines(start()), ['-o', './bad'], 'is the trace itself'),
    (lines(start()), ['another'], 'name one trace'),
])
def test_bad_input_is_refused_and_no_file_changes(write, text, options, message):
    trace, old = write(text, 'bad'), write('old', 'bad.html')
    done = simcam('report', 'bad', *options, check=False, cwd=trace.parent)
    assert done.returncode == 2 and message in done.stderr
    assert (trace.read_text(), old.read_text()) == (text, 'old')


def test_a_full_disk_is_a_failure(write):
    done = simcam('report', write(lines(start())), '-o', '/dev/full', check=False)
    assert done.returncode == 1 and '/dev/full: No space left' in done.stderr
