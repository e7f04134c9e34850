"""Training examples for the network for volumes, with a simulated user who paints on a few slices."""
import random
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import nibabel
import numpy as np
from scipy import ndimage

from arrays import Bytes, Floats, Mask, chance, depth, draw_places, uniform
from photo_user import OTHER, OWN
from synthetic_volumes import VolumeMaker, smoothed
from unet import Shape
from volume_inputs import CHANNELS, SIDE, encode

LEAST_CELLS = 30
REAL_SHARE = 0.06


@dataclass(frozen=True)
class Example:
    values: Floats
    truth: Mask
    marks: Bytes


def slices_through(truth: Mask) -> list[tuple[int, int]]:
    """The axis and the index of one to five slices."""
    def at(axis: int, share: float) -> tuple[int, int]:
        extent = np.flatnonzero(truth.any(tuple({0, 1, 2} - {axis})))
        return axis, int(extent[int(np.clip(share + random.gauss(0, 0.07), 0, 0.999) * len(extent))])

    if chance(0.55):
        return [at(axis, 0.5) for axis in random.sample(range(3), random.choice((1, 1, 2, 3, 3, 3)))]
    axis, margin = random.randrange(3), uniform(0.08, 0.3)
    parallel = [at(axis, share) for share in np.linspace(margin, 1 - margin, random.choice((2, 3, 3, 4)))]
    return parallel + [at((axis + 1) % 3, 0.5)] * chance(0.35)


class VolumeTask:
    shape = Shape(3, CHANNELS, widths=(32, 48, 64), down_blocks=(0, 1, 1), up_convs=(1, 1))
    batch = 12
    carried = 5  # examples of a batch that come back in the next, turned, and corrected or painted anew

    def __init__(self, data: Path) -> None:
        self.maker = VolumeMaker()
        folder = data / "hippocampus"
        names = sorted(path.name for path in (folder / "images").iterdir())[::2]  # the others are held out
        self.real = [[np.asarray(nibabel.load(folder / part / name).dataobj, np.float32) for part in ("images", "truth")] for name in names]

    def real_volume(self) -> tuple[Floats, Mask]:
        values, labels = random.choice(self.real)
        box = ndimage.find_objects((labels == 1).astype(np.int32))[0]
        lengths = np.array([s.stop - s.start for s in box])
        centre = np.array([s.start for s in box]) + lengths * np.random.normal(0.5, 0.06, 3)
        spans = (0.7 * lengths + 0.3 * lengths.max()) * uniform(1.1, 1.8)
        matrix = np.diag(spans / SIDE) @ (np.eye(3) + np.random.normal(0, 0.08, (3, 3)))
        offset = centre - matrix @ np.full(3, SIDE / 2)
        values, share = (ndimage.affine_transform(a, matrix, offset, (SIDE,) * 3, order=1, mode="nearest", output=np.float32)
                         for a in (values, (labels == 1).astype(np.float32)))
        return values, share > 0.5

    def paint_slice(self, marks: Bytes, truth: Mask, rings: bool, outside_too: bool) -> None:
        inside, outside = depth(truth), depth(~truth)
        line = np.zeros(truth.shape, np.uint8)
        points = draw_places((inside >= uniform(0.3, 0.75) * inside.max()).astype(np.float32), random.randint(2, 5))
        cv2.polylines(line, [points], False, 1, 2 if chance(0.15) else 1)
        marks[line.view(bool) & (truth | chance(0.1))] = OWN
        if chance(0.03):  # the hand slips
            stray = points[-1] + np.random.normal(0, 6, 2).astype(np.int32)
            marks[cv2.polylines(line * 0, [np.array([points[-1], stray])], False, 1) > 0] = OWN
        if not outside_too:
            return
        if rings:
            gap = uniform(1.5, 7) + self.maker.noise(3.5)[0] * uniform(0, 1.3)
            drawn = (np.abs(outside - gap) < 0.6) & (self.maker.noise(6)[0] > uniform(-2.5, 0.6))
        else:
            line[:] = 0
            for point in draw_places((outside > 1.5) * np.exp(outside / np.float32(-uniform(2, 8))), random.randint(1, 4)):
                reach = np.random.normal(0, 5, 2)
                cv2.polylines(line, [np.array([point - reach, point + reach], np.int32)], False, 1)
            drawn = line > 0
        marks[drawn & (outside > 1) & (marks == 0)] = OTHER

    def painted(self, values: Floats, truth: Mask) -> Example:
        marks = np.zeros(truth.shape, np.uint8)
        if chance(0.12):  # one click
            inner = truth.astype(np.float32)
            for axis in (0, 1, 2) * 2:
                inner = smoothed(inner, axis, 0.33)
            z, y, x = random.choice(np.argwhere(truth & (inner >= 0.9 * inner[truth].max())))
            size = random.choice((1, 1, 2, 3))
            marks[z, y:y + size, x:x + size] = OWN
            return Example(values, truth, marks)
        rings, outside_too = chance(0.6), chance(0.87)
        for axis, index in slices_through(truth):
            self.paint_slice(marks.swapaxes(0, axis)[index], truth.swapaxes(0, axis)[index], rings, outside_too)
        if not (marks == OWN).any():
            return self.painted(values, truth)
        return Example(values, truth, marks)

    def new(self) -> Example:
        values, truth = self.real_volume() if chance(REAL_SHARE) else self.maker.make()
        return self.turned(self.painted(values, truth)) if np.count_nonzero(truth) > LEAST_CELLS else self.new()

    def next(self, example: Example, logits: Floats) -> Example:
        if chance(0.5):
            return self.turned(self.painted(example.values, example.truth))
        marks, wrong = example.marks.copy(), (logits > 0) != example.truth
        inner = wrong.astype(np.float32)
        for axis in (0, 1, 2) * 2:
            inner = smoothed(inner, axis, 0.3)
        inner *= wrong
        for _ in range(random.randint(1, 4)):
            z, y, x = np.unravel_index(inner.argmax(), inner.shape)
            dab = np.s_[z, max(y - 1, 0):y + 2, max(x - 1, 0):x + 2]
            marks[dab][wrong[dab] & (example.truth[dab] == example.truth[z, y, x])] = OWN if example.truth[z, y, x] else OTHER
            inner[max(z - 4, 0):z + 5, max(y - 4, 0):y + 5, max(x - 4, 0):x + 5] = 0
        return self.turned(replace(example, marks=marks if (marks == OWN).any() else example.marks))

    def turned(self, example: Example) -> Example:
        order, flips = np.random.permutation(3), [axis for axis in range(3) if chance(0.5)]
        values, truth, marks = (np.flip(a.transpose(order), flips).copy() for a in (example.values, example.truth, example.marks))
        return Example(values * np.float32(random.choice((-1, 1))), truth, marks)

    def tensors(self, example: Example, progress: float) -> tuple[Floats, Floats]:
        return encode(example.values, example.marks == OWN, example.marks == OTHER), example.truth.astype(np.float32)
