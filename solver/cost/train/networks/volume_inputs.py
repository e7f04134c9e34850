"""What the network for volumes sees. solver/cost/internal/network/volumeinputs.go computes the same."""
import numpy as np

from arrays import Floats, Mask

SIDE = 32
CHANNELS = 8
STEP = 0.02  # the length of a step through even values
FAR = 1e4
ROUNDS = 2
BINS, FALLOFF, RARE = 48, 0.55, 0.01
SMOOTHER = (FALLOFF ** np.abs(np.subtract.outer(np.arange(BINS), np.arange(BINS)))).astype(np.float32)


def geodesic_distances(seeds: Mask, values: Floats) -> Floats:
    """For each of several sets of seeds, by raster scans along the axes. A step costs the square of the change of value."""
    distances = np.where(seeds, np.float32(0), np.float32(FAR)).transpose(1, 0, 2, 3).copy()
    for _ in range(3 * ROUNDS):
        steps = np.square(np.diff(values, axis=0)) + np.float32(STEP)
        for k, step in enumerate(steps):
            np.minimum(distances[k + 1], distances[k] + step, out=distances[k + 1])
        for k in reversed(range(len(steps))):
            np.minimum(distances[k], distances[k + 1] + steps[k], out=distances[k])
        distances, values = distances.transpose(2, 1, 3, 0).copy(), values.transpose(1, 2, 0).copy()
    return distances.transpose(1, 0, 2, 3)


def encode(values: Floats, own: Mask, other: Mask) -> Floats:
    """The channels of each cell. The values may be in any unit, and own must not be empty."""
    painted = values[own]
    offsets = values - painted.mean()
    usual = np.abs(offsets).mean() + np.float32(1e-6)
    planes = np.empty((CHANNELS, *values.shape), np.float32)
    planes[0] = np.clip(offsets / (1.5 * usual), -3, 3)
    planes[1] = 2 * np.tanh(offsets / (3 * painted.std() + 0.15 * usual))
    planes[2], planes[3] = np.float32(3) * own, np.float32(3) * other
    blend = (planes[0] + planes[1]) / 2
    planes[4:6] = 2 / (1 + geodesic_distances(np.stack([own, other]), blend))

    bins = np.minimum((blend + 2.5) * np.float32(BINS / 5), BINS - 1).astype(np.int32)
    densities = [SMOOTHER @ np.bincount(bins[mask], minlength=BINS) / max(np.count_nonzero(mask), 1) for mask in (own, other)]
    planes[6] = (np.log((densities[0] + RARE) / (densities[1] + RARE)) / 3).astype(np.float32).take(bins)
    planes[7] = 1  # beside the zero padding, this shows where the border is
    return planes.transpose(1, 2, 3, 0)
