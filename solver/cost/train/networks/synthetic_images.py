"""Made-up images with small, thin and faint objects, like those of microscopes, scanners and factory cameras."""
import random

import cv2
import numpy as np

from arrays import Bytes, Floats, Mask, chance, log_uniform, uniform

SIDE = 160
SCALES = (0.5, 1, 2, 4, 8, 16, 32)  # of the noise fields, in pixels
YS, XS = np.indices((SIDE, SIDE), np.float32)


class ImageMaker:
    def __init__(self, photos: list[Bytes]) -> None:
        self.photos = photos
        self.fields = {scale: [self.new_field(scale) for _ in range(6)] for scale in SCALES}

    @staticmethod
    def new_field(scale: float) -> Floats:
        field: Floats = cv2.GaussianBlur(np.random.standard_normal((4 * SIDE, 4 * SIDE)).astype(np.float32), (0, 0), scale)
        return field / field.std()

    def noise(self, *scales: float) -> Floats:
        """Smooth noise of unit variance, at one of the scales."""
        x, y = random.randrange(3 * SIDE), random.randrange(3 * SIDE)
        return random.choice(self.fields[random.choice(scales)])[y:y + SIDE, x:x + SIDE]

    def texture(self) -> Floats:
        kind = random.random()
        if kind < 0.12:
            angle, frequency = uniform(0, np.pi), log_uniform(0.15, 1.5)
            return np.sin(XS * np.float32(frequency * np.cos(angle)) + YS * np.float32(frequency * np.sin(angle)) + self.noise(16, 32))
        if kind < 0.35:
            grey = cv2.resize(random.choice(self.photos)[..., 1], (SIDE, SIDE)).astype(np.float32)
            return (grey - grey.mean()) / 40
        field = self.noise(0.5, 1, 2, 4)
        return np.tanh(3 * field - np.float32(uniform(0, 4))) if kind < 0.5 else field

    def radii(self, x: float, y: float, radius: float) -> Floats:
        """A field that is below 1 inside a rough ellipse or rectangle."""
        angle, stretch = uniform(0, np.pi), log_uniform(1, 2.2) ** 0.8
        cos, sin = np.float32(np.cos(angle) / radius), np.float32(np.sin(angle) / radius)
        dx, dy = XS[:1] - np.float32(x), YS[:, :1] - np.float32(y)
        along, across = (dx * cos + dy * sin) / np.float32(stretch), (dy * cos - dx * sin) * np.float32(stretch)
        if chance(0.1):
            return np.maximum(np.abs(along), np.abs(across))
        scale = min(SCALES, key=lambda s: abs(s - radius * uniform(0.2, 0.6)))
        return np.sqrt(along * along + across * across) + self.noise(scale) * np.float32(uniform(0.02, 0.25))

    @staticmethod
    def curve(x: float, y: float) -> Floats:
        """The same for a crack or vessel, which may branch."""
        drawn = np.zeros((SIDE, SIDE), np.uint8)
        for _ in range(random.choice((1, 2, 2, 3))):
            angles = uniform(0, 2 * np.pi) + np.cumsum(np.random.normal(0, uniform(0.05, 0.4), random.randint(5, 16)))
            points = np.cumsum(np.stack([np.cos(angles), np.sin(angles)], 1) * 6, 0) + (x, y)
            cv2.polylines(drawn, [np.vstack([(x, y), points]).astype(np.int32)], False, 1, round(log_uniform(2, 9)))
        return np.where(drawn > 0, np.float32(0.9), np.float32(9))

    def make(self) -> tuple[Bytes, Mask]:
        coloured = chance(0.4)
        contrast = log_uniform(0.04, 0.35)
        image = np.zeros((3 if coloured else 1, SIDE, SIDE), np.float32)

        def tone(size: float) -> Floats:
            grey = random.choice((-1, 1)) * uniform(0.5, 1.2) * size
            return (grey + np.random.normal(0, 0.5 * size * coloured, (len(image), 1, 1))).astype(np.float32)

        def fill(mask: Mask, value: Floats) -> None:
            np.copyto(image, value, where=mask)

        def material(base: Floats) -> Floats:
            return base + self.texture() * tone(contrast * uniform(0, 0.75) ** 2)

        image += material(tone(0))
        for _ in range(random.choice((0, 0, 1, 2))):
            fill(self.noise(8, 16, 32) > uniform(0, 1.5), material(tone(contrast * uniform(0.3, 2))))

        thin, radius, base = chance(0.15), log_uniform(5, 55), tone(contrast)
        own = material(base)
        if chance(0.15):  # it differs by texture more than by value
            own = base * np.float32(0.2) + self.texture() * tone(contrast)

        def shape(x: float, y: float) -> Floats:
            return self.curve(x, y) if thin else self.radii(x, y, radius * uniform(0.7, 1.2))

        for _ in range(random.choice((0, 0, 1, 2, 4))):
            radii = shape(uniform(0, SIDE), uniform(0, SIDE))
            fill(radii < 1.12, tone(contrast) if chance(0.5) else tone(0))
            fill(radii < 1, own if chance(0.5) else material(tone(contrast)))

        radii = shape(uniform(0.25, 0.75) * SIDE, uniform(0.25, 0.75) * SIDE)
        if chance(0.12):  # an object of two parts, such as the lungs
            radii = np.minimum(radii, shape(uniform(0.15, 0.85) * SIDE, uniform(0.25, 0.75) * SIDE))
        if chance(0.08):  # a large region, such as the sky
            radii = self.noise(32) + np.float32(1)
        truth = radii < 1
        if chance(0.25):  # what it lies in
            fill(radii + self.noise(16) * np.float32(0.15) < uniform(1.1, 2), material(tone(contrast)))
        fill(truth, own)
        if chance(0.2):  # what lies in it, such as a nucleus
            fill(truth & (radii + self.noise(4, 8) * np.float32(0.2) < uniform(0.4, 0.75)), material(base + tone(contrast)))
        return self.photographed(image, contrast), truth

    def photographed(self, planes: Floats, contrast: float) -> Bytes:
        """Add blur, uneven light and noise."""
        blur = log_uniform(0.4, 2.5)
        planes = np.stack([cv2.GaussianBlur(plane, (0, 0), blur) for plane in planes])
        planes += self.noise(16, 32) * np.float32(contrast * uniform(0, 0.7) ** 2)
        planes += np.random.normal(uniform(0.3, 0.7), 0.08, (len(planes), 1, 1)).astype(np.float32)
        grain = self.noise(0.5, 0.5, 1) * np.float32(contrast * uniform(0, 0.85) ** 2)
        planes += grain * (2 * planes if chance(0.3) else 1)
        levels = (planes.clip(0, 1) * 255).astype(np.uint8)
        return np.ascontiguousarray(np.broadcast_to(levels, (3, SIDE, SIDE)).transpose(1, 2, 0))
