"""A simulated user, who marks an object with clicks, strokes or a box, and then corrects the result."""
import random

import cv2
import numpy as np

from arrays import Bytes, Floats, Mask, Rect, bounds, chance, depth, draw_places, log_uniform, uniform

OWN, OTHER = 1, 2


def dab(marks: Bytes, place: tuple[int, int], room: float, label: int) -> None:
    radius = min(room - 1, log_uniform(0.6, 3.5))
    cv2.circle(marks, (int(place[0]), int(place[1])), max(int(radius), 0), label, -1)


def clicks(inside: Floats, outside: Floats, size: float) -> Bytes:
    marks = np.zeros(inside.shape, np.uint8)
    framed = depth(np.pad(inside > 0, 1))[1:-1, 1:-1]
    central = framed >= framed.max() * (0.85 if chance(0.6) else 0.25)
    places = draw_places(central.astype(np.float32), 1)
    many = chance(0.3)
    if many:
        places = np.vstack([places, draw_places(np.minimum(inside, 2) / (inside + 2), random.randint(0, 5))])
    for x, y in places:
        dab(marks, (x, y), inside[y, x], OWN)
    if many:
        for x, y in draw_places((outside > 1.5) * np.exp(outside * np.float32(-1 / (2 + 0.1 * size))), random.randint(0, 5)):
            dab(marks, (x, y), outside[y, x], OTHER)
    return marks


def strokes(inside: Floats, outside: Floats, size: float) -> Bytes:
    own, other = np.zeros((2, *inside.shape), np.uint8)
    width = random.choice((1, 1, 2, 2, 3))
    for _ in range(random.choice((1, 1, 1, 2, 3))):
        points = draw_places(np.minimum(inside, np.float32(0.08 * size + 1)) ** 2, random.randint(2, 7))
        points = points[np.argsort(points[:, int(np.ptp(points[:, 1]) > np.ptp(points[:, 0]))])]
        cv2.polylines(own, [points[np.unique([0, len(points) // 2, len(points) - 1])]], False, 1, width)

    near = (outside > 2) * np.exp(outside * np.float32(-1 / (3 + size * uniform(0.08, 0.5))))
    count = random.choice((0, 0, 1, 2, 3, 3, 3, 4))
    if count and chance(0.15):  # a line round the object
        level = 2 + size * uniform(0.03, 0.3)
        other[np.abs(outside - level) < 0.7] = 1
        other[:random.randrange(len(other)) // 2] = 0
    elif count:
        for point in draw_places(near, count):
            reach = np.random.normal(0, 0.2 * size + 3, 2)
            bend = np.random.normal(0, 0.06 * size, 2)
            cv2.polylines(other, [np.array([point - reach + bend, point, point + reach], np.int32)], False, 1, width)

    own &= inside > min(1.5, inside.max() - 1)
    other &= outside > uniform(1, 2 + 0.04 * size)
    if not own.any():
        own.flat[inside.argmax()] = 1
    return own * np.uint8(OWN) + other * np.uint8(OTHER)


def loose_box(truth: Mask) -> Rect:
    left, top, right, bottom = bounds(truth)
    slack = log_uniform(0.015, 0.15) * max(right - left, bottom - top)
    margins = [round(slack * uniform(0.4, 1.3)) for _ in range(4)]
    return max(left - margins[0], 0), max(top - margins[1], 0), right + margins[2], bottom + margins[3]


def first_marks(truth: Mask) -> tuple[Bytes, Rect | None]:
    style = random.random()
    if style < 0.13:
        return np.zeros(truth.shape, np.uint8), loose_box(truth)
    left, top, right, bottom = bounds(truth)
    draw = clicks if style < 0.58 else strokes
    marks = draw(depth(truth), depth(~truth), max(right - left, bottom - top))
    return marks, loose_box(truth) if chance(0.02) else None


def correct(marks: Bytes, truth: Mask, found: Mask, count: int) -> None:
    """Dab the deepest errors."""
    depths = np.maximum(*(depth(np.pad(wrong, 1))[1:-1, 1:-1] for wrong in (truth & ~found, found & ~truth)))
    for _ in range(count):
        y, x = divmod(int(depths.argmax()), depths.shape[1])
        room = float(depths[y, x])
        if room < 1.3:
            return
        dab(marks, (x, y), room, OWN if truth[y, x] else OTHER)
        cv2.circle(depths, (x, y), int(3 * room + 3), 0, -1)
