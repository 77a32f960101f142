"""Plots as strokes in mm, read by programs that are not ours."""

import re
from xml.etree import ElementTree

import numpy as np
from helpers import optional

MM_A_PIXEL = 25.4 / 96
HP_STEP = 0.02488


def svg_strokes(path, tolerance="0.01mm", then=""):
    """For each layer a list of strokes, each an array of complex places; by vpype."""
    document = optional("vpype_cli").execute(f"read --no-crop -q {tolerance} '{path}' {then}")
    return [[line * MM_A_PIXEL for line in document.layers[n]] for n in sorted(document.layers)]


def svg_polylines(path):
    """The same for a plot of straight strokes alone, which is quicker for large ones. Places are rows."""
    return [
        [np.array(re.findall(r"[-\d.]+", path.get("d")), float).reshape(-1, 2) for path in layer]
        for layer in ElementTree.parse(path).getroot()
    ]


class Replay:
    """Follows G-code as GRBL would. `is_down` says from Z and the spindle's power whether the tool marks."""

    def __init__(self, path, is_down):
        self.strokes, self.pauses, self.feeds, self.hot_travels = [], [], set(), 0
        state, scale, was_drawing = {"X": 0, "Y": 0, "Z": 5, "S": 0, "F": 0}, None, False
        gcodeparser = optional("gcodeparser")
        for line in gcodeparser.parse_gcode_lines(path.read_text()):
            before, word = complex(state["X"], state["Y"]), line.command_str
            assert word in ("G0", "G1", "G4", "G20", "G21", "G90", "M0", "M2", "M3", "M4", "M5")
            scale = {"G20": 25.4, "G21": 1}.get(word, scale)
            state |= {key: value * (1 if key == "S" else scale) for key, value in line.params.items()}
            state["S"] *= word != "M5"
            if word in ("M0", "M2"):
                assert not is_down(state)
            if word == "M0":
                self.pauses.append(len(self.strokes))

            was_drawing &= is_down(state)
            if "X" not in line.params:
                continue
            self.hot_travels += word == "G0" and is_down(state)
            if is_down(state):
                self.feeds.add(round(state["F"]))
                self.strokes += [] if was_drawing else [[before]]
                self.strokes[-1].append(complex(state["X"], state["Y"]))
            was_drawing = is_down(state)
        assert word == "M2"
        self.strokes = [np.array(stroke) for stroke in self.strokes]


def hpgl_strokes(path):
    """Each stroke with its pen's number, by ezdxf."""
    strokes, pen, at, is_down = [], 0, 0, False
    for command in optional("ezdxf.addons.hpgl2.tokenizer").hpgl2_commands(b"\x1b%1B" + path.read_bytes()):
        numbers = [float(number) for number in command.args if number]
        assert command.name in ("IN", "VS", "SP", "PU", "PD", "PA")
        if command.name == "SP":
            assert not is_down
            pen = int(numbers[0])
        elif command.name in ("PU", "PD"):
            is_down = command.name == "PD"
            strokes += [(pen, [at])] * is_down
        elif command.name == "PA":
            at = complex(*numbers) * HP_STEP
            if is_down:
                strokes[-1][1].append(at)
    assert pen == 0 and not is_down
    return [(pen, np.array(stroke)) for pen, stroke in strokes]


def furthest_apart(ours, theirs):
    """The greatest Hausdorff distance between two lists of strokes, taken in order."""
    shapely = optional("shapely")
    assert len(ours) == len(theirs) > 0
    pairs = [[shapely.LineString(np.c_[line.real, line.imag]) for line in lines] for lines in (ours, theirs)]
    return shapely.hausdorff_distance(*pairs).max()
