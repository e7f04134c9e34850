"""Made-up volumes: organs, lesions, tubes and shells, among neighbours that may have the same grey."""
import random

import numpy as np
from scipy import ndimage

from arrays import Floats, Mask, chance, log_uniform, uniform
from volume_inputs import SIDE

SCALES = (0.4, 0.8, 1.4, 2.2, 3.5, 6)  # of the noise fields, in cells
PLACES = np.indices((SIDE,) * 3, np.float32) - (SIDE - 1) / 2


def smoothed(values: Floats, axis: int, weight: float) -> Floats:
    """Filter with the kernel (weight, 1 − 2·weight, weight)."""
    flow = np.diff(values, axis=axis) * np.float32(weight)
    out = values.copy()
    out.swapaxes(0, axis)[:-1] += flow.swapaxes(0, axis)
    out.swapaxes(0, axis)[1:] -= flow.swapaxes(0, axis)
    return out


class VolumeMaker:
    def __init__(self) -> None:
        self.fields = {scale: [self.new_field(scale) for _ in range(3)] for scale in SCALES}

    @staticmethod
    def new_field(scale: float) -> Floats:
        field: Floats = ndimage.gaussian_filter(np.random.standard_normal((3 * SIDE,) * 3).astype(np.float32), scale, mode="wrap")
        return field / field.std()

    def noise(self, *scales: float) -> Floats:
        """Smooth noise of unit variance, at one of the scales."""
        window = tuple(slice(start, start + SIDE) for start in np.random.randint(2 * SIDE, size=3))
        return random.choice(self.fields[random.choice(scales)])[window]

    def blob(self, centre: Floats, radius: float, roughness: float) -> Floats:
        """A field that is below 1 inside a rough ellipsoid, which may be bent."""
        axes = np.linalg.qr(np.random.normal(size=(3, 3)))[0] / (radius * np.exp(np.random.normal(0, 0.3, (3, 1))))
        local = axes.astype(np.float32) @ (PLACES.reshape(3, -1) - centre[:, None])
        if chance(0.3):
            local[0] += np.float32(uniform(0.3, 1)) * (local[1] * local[1] - np.float32(0.4))
        radii: Floats = np.sqrt(np.square(local).sum(0)).reshape(PLACES[0].shape)
        return radii + self.noise(*[s for s in SCALES[2:] if s < radius] or [1.4]) * np.float32(roughness)

    def tube(self, centre: Floats, radius: float) -> Floats:
        """The same for a winding tube along the first axis."""
        along = PLACES[0, :, :1, :1] / SIDE
        across = [PLACES[a] - centre[a] - np.float32(uniform(-14, 14)) * along
                  - np.float32(uniform(0, 4)) * np.sin(np.float32(uniform(2, 8)) * along + np.float32(uniform(0, 6))) for a in (1, 2)]
        radii = np.sqrt(np.square(across[0]) + np.square(across[1]) * np.float32(log_uniform(0.5, 2))) / np.float32(radius)
        ends = np.abs(along) * np.float32(uniform(2, 3) if chance(0.4) else 0)
        return np.maximum(radii, ends) + self.noise(3.5, 6) * np.float32(uniform(0, 0.15))

    def shape(self) -> tuple[Floats, Mask]:
        """The object's field, and the object."""
        centre, kind = np.random.normal(0, 1.8, 3).astype(np.float32), random.random()
        radius = uniform(7, 13) if chance(0.7) else log_uniform(2.5, 19)
        if kind < 0.12:
            radii = self.tube(centre, uniform(1.5, 7))
        elif kind < 0.24:  # two objects, or two lobes
            apart = np.random.normal(0, 4.5, 3).astype(np.float32)
            radii = np.minimum(*(self.blob(centre + sign * apart, radius * uniform(0.4, 0.75), 0.1) for sign in (-1, 1)))
        else:
            radii = self.blob(centre, radius, log_uniform(0.03, 0.28))
        truth = radii < 1
        if chance(0.2):  # a neighbour presses into it
            truth &= self.blob(np.random.normal(0, 7, 3).astype(np.float32), radius, 0.1) > 1
        if chance(0.07) and radius > 6:  # a shell
            truth &= radii > uniform(0.55, 0.75)
        return radii, truth

    def make(self) -> tuple[Floats, Mask]:
        radii, truth = self.shape()
        contrast, side = log_uniform(0.15, 1.4), random.choice((0, 0, -1, 1))

        def grey() -> np.float32:
            value = random.choice((-1, 1)) * contrast * uniform(0.35, 1.5) if chance(0.7) else random.gauss(0, 1.5)
            return np.float32(side * abs(value) if side and chance(0.85) else value)

        between = grey()  # such as fat, which parts the organs
        values = np.full(truth.shape, between, np.float32)
        for _ in range(random.randint(0, 4)):
            np.copyto(values, grey(), where=self.noise(1.4, 2.2, 3.5, 6) > uniform(0, 1.4))
        for _ in range(random.randint(0, 4)):
            centre = np.random.normal(0, 11, 3).astype(np.float32)
            other = self.tube(centre, uniform(1, 4)) if chance(0.2) else self.blob(centre, uniform(4, 14), 0.12)
            np.copyto(values, between, where=other < uniform(1, 1.2))
            np.copyto(values, grey() * np.float32(uniform(0, 0.3) if chance(0.4) else 1), where=other < 1)
        if chance(0.5):  # a capsule or a gap, which may not go all round
            np.copyto(values, between if chance(0.6) else grey(), where=(radii < uniform(1.05, 1.35)) & (self.noise(3.5, 6) > uniform(-2, 0.3)))

        inside = self.noise(0.8, 1.4, 2.2) * np.float32(contrast * uniform(0, 0.6) ** 2)
        if chance(0.35):
            np.copyto(inside, grey() * np.float32(uniform(0.3, 1)), where=self.noise(0.8, 1.4, 2.2, 3.5) > uniform(0.2, 1.8))
        if chance(0.2):  # a core, such as a tumour's
            np.copyto(inside, grey(), where=radii + self.noise(2.2) * np.float32(0.1) < uniform(0.4, 0.8))
        np.copyto(values, inside, where=truth)
        return self.scanned(values, truth, contrast)

    def scanned(self, values: Floats, truth: Mask, contrast: float) -> tuple[Floats, Mask]:
        """Add texture, a bias field, blur, noise and thick slices."""
        values += self.noise(0.8, 1.4, 2.2) * np.float32(contrast * uniform(0, 0.22))
        values += self.noise(6) * np.float32(contrast * uniform(0, 0.5) ** 2)
        for _ in range(random.choice((1, 1, 1, 2, 3))):
            weight = uniform(0.05, 0.28)
            for axis in range(3):
                values = smoothed(values, axis, weight)
        values += self.noise(0.4, 0.4, 0.8) * np.float32(contrast * uniform(0.1, 0.65) ** 2)
        if chance(0.3):
            axis, thickness = random.randrange(3), uniform(1.5, 4)
            layers = ((np.floor(np.arange(SIDE) / thickness) + 0.5) * thickness).astype(int).clip(0, SIDE - 1)
            values = smoothed(smoothed(values, axis, 0.3).take(layers, axis), axis, 0.25)
            truth = truth.take(layers, axis)
        return values, truth
