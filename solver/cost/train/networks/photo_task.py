"""Training examples for the network for photos."""
import random
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

import photo_user
from arrays import Bytes, Floats, Mask, Rect, bounds, chance, log_uniform, uniform
from photo_inputs import CHANNELS, encode
from synthetic_images import ImageMaker
from unet import Shape

SHARES = {"single": 0.47, "scenes": 0.26, "people": 0.07, "nuclei": 0.02, "synthetic": 0.18}
SIDE = 128
LEAST_AREA = 80
UNSCORED = 255


@dataclass(frozen=True)
class Photo:
    pixels: Bytes
    numbers: Bytes  # each pixel's object
    objects: list[int]


@dataclass(frozen=True)
class Example:
    pixels: Bytes
    truth: Mask
    marks: Bytes
    box: Rect | None
    crop: Rect
    previous: Floats | None = None  # logits at the size of the pixels


def photo_of(pixels: Bytes, numbers: Bytes) -> Photo:
    areas = np.bincount(numbers.ravel(), minlength=UNSCORED)
    objects = [k for k in range(1, UNSCORED) if LEAST_AREA < areas[k] < 0.95 * numbers.size]
    return Photo(cv2.cvtColor(pixels, cv2.COLOR_BGR2RGB), numbers, objects)


def read_zip(path: Path) -> list[Photo]:
    with zipfile.ZipFile(path) as archive:
        def decode(name: str, mode: int) -> Bytes:
            return cv2.imdecode(np.frombuffer(archive.read(name), np.uint8), mode)

        names = sorted(name for name in archive.namelist() if name.endswith(".jpg"))
        return [photo_of(decode(name, cv2.IMREAD_COLOR), decode(name[:-3] + "png", cv2.IMREAD_GRAYSCALE)) for name in names]


def read_nuclei(folder: Path) -> list[Photo]:
    photos = []
    for path in sorted((folder / "images").iterdir()):
        numbers = cv2.imread(str(folder / "instances" / f"{path.stem}.png"), cv2.IMREAD_UNCHANGED)
        photos.append(photo_of(cv2.imread(str(path))[:320, :320], np.minimum(numbers[:320, :320], UNSCORED).astype(np.uint8)))
    return photos


def around(area: Rect, margin: float, shape: tuple[int, ...]) -> Rect:
    """An area with a random margin on each side, which is a share of its size."""
    left, top, right, bottom = area
    longer = max(right - left, bottom - top)
    across, down = (margin * (0.6 * side + 0.4 * longer) + 3 for side in (right - left, bottom - top))
    return (max(int(left - across * uniform(0.4, 1.3)), 0), max(int(top - down * uniform(0.4, 1.3)), 0),
            min(int(right + across * uniform(0.4, 1.3)), shape[1]), min(int(bottom + down * uniform(0.4, 1.3)), shape[0]))


def cropped(plane: np.ndarray, crop: Rect) -> np.ndarray:
    return plane[crop[1]:crop[3], crop[0]:crop[2]]


def resized(plane: np.ndarray, crop: Rect, side: int) -> np.ndarray:
    part = cropped(plane, crop)
    if min(part.shape[:2]) > 1.5 * side:  # a blur stands in for the average over areas, which is slow
        part = cv2.blur(part, (3, 3)) if min(part.shape[:2]) > 2.5 * side else cv2.GaussianBlur(part, (3, 3), 0.7)
    return cv2.resize(part, (side, side))


def cells_with(mask: Mask, crop: Rect, side: int) -> Mask:
    """The cells of the network's grid that a crop's marked pixels fall on."""
    part = np.ascontiguousarray(cropped(mask, crop))
    cells = cv2.resize(part.view(np.uint8), (side, side), interpolation=cv2.INTER_NEAREST_EXACT).view(bool)
    ys, xs = np.divmod(np.flatnonzero(part), part.shape[1])
    cells[(2 * ys + 1) * side // (2 * part.shape[0]), (2 * xs + 1) * side // (2 * part.shape[1])] = True
    return cells


class PhotoTask:
    shape = Shape(2, CHANNELS, widths=(16, 32, 64, 128, 128), down_blocks=(0, 1, 1, 2, 1), up_convs=(1, 2, 2, 1))
    batch = 48
    carried = 17  # examples of a batch that come back in the next, closer or corrected

    def __init__(self, data: Path) -> None:
        sets = {name: read_zip(data / "train" / f"{name}.zip") for name in ("single", "scenes", "people")}
        sets["nuclei"] = read_nuclei(data / "nuclei")
        self.sets = {name: [photo for photo in photos if photo.objects] for name, photos in sets.items()}
        self.maker = ImageMaker([photo.pixels for photo in self.sets["single"]])
        self.grain = np.random.standard_normal((4 * SIDE, 4 * SIDE, 3)).astype(np.float32)

    def pasted(self, pixels: Bytes, truth: Mask) -> tuple[Bytes, Mask]:
        """Lay another photo's object on this one, so that only the marks tell which is meant (Ghiasi et al. 2021)."""
        other = random.choice(self.sets["single"])
        height, width = truth.shape
        scale = uniform(0.4, 1) * min(height / other.numbers.shape[0], width / other.numbers.shape[1])
        placing = np.array([[scale, 0, uniform(-0.2, 0.6) * width], [0, scale, uniform(-0.2, 0.5) * height]])
        alpha = cv2.warpAffine((other.numbers == other.objects[0]).astype(np.float32), placing, (width, height))
        mixed = cv2.blendLinear(cv2.warpAffine(other.pixels, placing, (width, height)), pixels, alpha, 1 - alpha)
        cover = alpha > 0.5
        return mixed, cover if chance(0.3) else truth & ~cover

    def scene(self) -> tuple[Bytes, Mask]:
        name = random.choices(list(SHARES), list(SHARES.values()))[0]
        if name == "synthetic":
            return self.maker.make()
        photo = random.choice(self.sets[name])
        pixels, truth = photo.pixels, photo.numbers == random.choice(photo.objects)
        if name == "single" and chance(0.2):
            pixels, truth = self.pasted(pixels, truth)
        if chance(0.3):
            height, width = truth.shape
            turn = cv2.getRotationMatrix2D((width / 2, height / 2), uniform(-20, 20), 1)
            pixels, truth = (cv2.warpAffine(a, turn, (width, height), borderMode=cv2.BORDER_REFLECT)
                             for a in (pixels, truth.view(np.uint8)))
            truth = cv2.warpAffine(np.ones_like(truth), turn, (width, height)).view(bool) & truth.view(bool)
        if chance(0.5):
            pixels, truth = cv2.flip(pixels, 1), cv2.flip(truth.view(np.uint8), 1).view(bool)
        return pixels, truth

    def new(self) -> Example:
        pixels, truth = self.scene()
        while not LEAST_AREA / 2 < np.count_nonzero(truth) < 0.95 * truth.size:
            pixels, truth = self.scene()
        context = around(bounds(truth), log_uniform(0.3, 6), truth.shape)
        pixels, truth = (np.ascontiguousarray(cropped(a, context)) for a in (pixels, truth))
        marks, box = photo_user.first_marks(truth)
        crop = (0, 0, truth.shape[1], truth.shape[0])
        if box is not None:
            crop = around(box, uniform(0.05, 0.25), truth.shape)
        elif chance(0.06) and marks.any():  # too close, so that the object runs out of the crop
            crop = around(bounds(marks == photo_user.OWN), 0, truth.shape)
            crop = around((crop[0] - 24, crop[1] - 24, crop[2] + 24, crop[3] + 24), 0.2, truth.shape)
        return Example(pixels, truth, marks, box, crop)

    def next(self, example: Example, logits: Floats) -> Example:
        """The example as the program would see it in its next pass, or after corrections."""
        left, top, right, bottom = example.crop
        previous = np.full(example.truth.shape, -8, np.float32)
        previous[top:bottom, left:right] = cv2.resize(logits, (right - left, bottom - top))
        found, marks = previous > 0, example.marks.copy()
        corrected = example.previous is not None or chance(0.6)
        if corrected:
            photo_user.correct(marks, example.truth, found, random.choice((1, 1, 2, 3, 4)))
        wanted = found | (marks == photo_user.OWN)
        crop = example.crop
        if example.box is None and wanted.any():
            crop = around(bounds(wanted), uniform(0.1, 0.35), found.shape)
        return replace(example, marks=marks, crop=crop, previous=None if corrected and chance(0.25) else previous)

    def recoloured(self, pixels: Bytes) -> Floats:
        saturation = 0 if chance(0.1) else uniform(0.6, 1.35)
        matrix = (saturation * np.eye(3) + (1 - saturation) / 3) * np.random.uniform(0.9, 1.1, (3, 1)) ** (saturation > 0)
        if chance(0.1):
            matrix = matrix[np.random.permutation(3)]
        curve = ((np.arange(256) / 255) ** log_uniform(0.7, 1.4)).astype(np.float32)
        rgb: Floats = cv2.transform(cv2.LUT(pixels, curve), matrix * log_uniform(0.6, 1.1))
        if chance(0.12):
            x, y = random.randrange(3 * SIDE), random.randrange(3 * SIDE)
            rgb += self.grain[y:y + len(rgb), x:x + len(rgb), :3 if saturation else 1] * np.float32(uniform(0, 0.06))
        return rgb

    def tensors(self, example: Example, progress: float) -> tuple[Floats, Floats]:
        """The network's inputs, and the share of each cell that is object."""
        side = 64 if progress < 0.22 else 96 if progress < 0.75 else SIDE  # small grids teach the same for less
        crop, box, previous = example.crop, None, None
        if example.box is not None:
            inside = np.zeros_like(example.truth)
            cropped(inside, example.box)[:] = True
            box = resized(inside.astype(np.float32), crop, side) > 0.5
        if example.previous is not None:
            previous = resized(example.previous, crop, side)
        own, other = (cells_with(example.marks == label, crop, side) for label in (photo_user.OWN, photo_user.OTHER))
        inputs = encode(self.recoloured(resized(example.pixels, crop, side)), own, other, box, previous)
        return inputs, resized(example.truth.astype(np.float32), crop, side)
