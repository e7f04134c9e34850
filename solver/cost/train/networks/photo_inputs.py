"""What the network for photos sees. solver/cost/internal/network/photoinputs.go computes the same."""
import cv2
import numpy as np

from arrays import Floats, Mask

CHANNELS = 12
LEAST_CONTRAST = 0.02
NEAR, FAR = 2.0, 16.0  # the distances at which a stroke's two channels fall to 1/e

# The colour histogram has a lightness axis and two opponent axes, in standard deviations.
BINS = (24, 12, 12)
TO_BINS = np.array([[4 / 3, 4 / 3, 4 / 3, 12], [4, -4, 0, 6], [2, 2, -4, 6]], np.float32)
LAST_BINS = np.array(BINS, np.float32) - 1
FALLOFF = 0.3  # from one bin to the next
SMOOTHERS = [(FALLOFF ** np.abs(np.subtract.outer(np.arange(n), np.arange(n)))).astype(np.float32) for n in BINS]
LEAST_DENSITY = 1e-4


def standardised(rgb: Floats) -> Floats:
    """Zero mean and unit variance over all channels together, which keeps the hues."""
    mean, deviation = (float(v[0, 0]) for v in cv2.meanStdDev(rgb.reshape(len(rgb), -1)))
    return (rgb - np.float32(mean)) * np.float32(1 / (deviation + LEAST_CONTRAST))


def colour_bins(colours: Floats) -> np.ndarray:
    axes = cv2.split(cv2.transform(colours, TO_BINS))
    lightness, red, yellow = (np.minimum(np.maximum(axis, 0), last).astype(np.int32) for axis, last in zip(axes, LAST_BINS))
    return (lightness * BINS[1] + red) * BINS[2] + yellow


def log_density(bins: np.ndarray, samples: Mask) -> Floats:
    """How common each pixel's colour is among the samples: from 0 to 2."""
    drawn = bins[samples]
    counts = np.bincount(drawn, minlength=int(np.prod(BINS))).astype(np.float32) / len(drawn)
    smooth = SMOOTHERS[1] @ (SMOOTHERS[0] @ counts.reshape(BINS[0], -1)).reshape(BINS) @ SMOOTHERS[2]
    table = np.log1p(smooth / np.float32(LEAST_DENSITY)) * np.float32(2 / np.log1p(1 / LEAST_DENSITY))
    return table.ravel().take(bins)


def encode(rgb: Floats, own: Mask, other: Mask, box: Mask | None, previous: Floats | None) -> Floats:
    """The channels of each pixel. The colours are from 0 to 1, and previous has the logits of an earlier pass."""
    planes = np.zeros((CHANNELS, *own.shape), np.float32)
    colours = standardised(rgb)
    planes[:3] = colours.transpose(2, 0, 1)
    bins = colour_bins(colours)
    for k, strokes in enumerate((own, other)):
        if strokes.any():
            distance = cv2.distanceTransform((~strokes).view(np.uint8), cv2.DIST_L2, cv2.DIST_MASK_PRECISE)
            planes[3 + k] = 3 * np.exp(np.minimum(distance, 20 * NEAR) * np.float32(-1 / NEAR))
            planes[5 + k] = 2 * np.exp(distance * np.float32(-1 / FAR))
    for k, samples in enumerate((own, other if box is None else other | ~box)):
        if samples.any():
            planes[7 + k] = log_density(bins, samples)
    if box is not None:
        planes[9] = 2 * box.astype(np.float32) - 1
    if previous is not None:
        planes[10] = np.tanh(previous * np.float32(0.5))
    planes[11] = 1  # beside the zero padding, this shows where the border is
    return planes.transpose(1, 2, 0)
