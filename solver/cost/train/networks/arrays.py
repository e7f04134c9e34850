"""Types and small array helpers that the other modules share."""
import math
import random
from typing import TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float32]
Bytes: TypeAlias = NDArray[np.uint8]
Mask: TypeAlias = NDArray[np.bool_]
Rect = tuple[int, int, int, int]  # left, top, right, bottom

cv2.setNumThreads(1)
uniform = random.uniform


def chance(probability: float) -> bool:
    return random.random() < probability


def log_uniform(low: float, high: float) -> float:
    return math.exp(uniform(math.log(low), math.log(high)))


def depth(mask: Mask) -> Floats:
    """Each pixel's distance from the nearest one outside the mask, to within a few per cent."""
    distances: Floats = cv2.distanceTransform(np.ascontiguousarray(mask).view(np.uint8), cv2.DIST_L2, 3)
    return np.minimum(distances, np.float32(999))


def bounds(mask: Mask) -> Rect:
    x, y, width, height = cv2.boundingRect(mask.view(np.uint8))
    return x, y, x + width, y + height


def draw_places(weights: Floats, count: int) -> NDArray[np.int32]:
    """Random pixels as (x, y), each as likely as its weight."""
    cumulative = np.cumsum(weights.ravel())
    drawn = np.searchsorted(cumulative, np.random.random(count).astype(np.float32) * cumulative[-1]).clip(0, len(cumulative) - 1)
    return np.stack([drawn % weights.shape[1], drawn // weights.shape[1]], 1).astype(np.int32)
