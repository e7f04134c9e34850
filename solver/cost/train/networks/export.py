#!/usr/bin/python3
"""Write a checkpoint's weights for the program, and a recording that its tests compare with: export.py photo|volume CHECKPOINT FOLDER"""
import sys
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

import photo_inputs
import volume_inputs
from arrays import Floats
from photo_task import SIDE, PhotoTask
from unet import UNet
from volume_task import VolumeTask

BLOCK = 16  # output channels


def packed(weights: Tensor, biases: Tensor) -> bytes:
    """A layer as internal/nn reads it: for each block of outputs, a row of biases and then one for each value of the window."""
    rows = torch.cat([biases[:, None], weights.movedim(1, -1).flatten(1)], 1)
    blocks = functional.pad(rows, (0, 0, 0, -len(rows) % BLOCK)).unflatten(0, (-1, BLOCK))
    return bytes(blocks.transpose(1, 2).numpy().astype("<f2").tobytes())


def photo_case() -> Floats:
    """network_test.go makes the same two cases."""
    y, x = np.indices((SIDE, SIDE))
    disc = (x - 70) ** 2 + (y - 56) ** 2 < 900
    rgb = np.stack([0.3 + 0.2 * np.sin(x / 7 + c * y / 11) + 0.15 * c * disc for c in range(3)], -1).astype(np.float32)
    own, other = (y == 56) & (abs(x - 70) < 9), (y == 110) & (x < 60)
    return photo_inputs.encode(rgb, own, other, (x > 20) & (y < 100), ((x - y) / 16).astype(np.float32))


def volume_case() -> Floats:
    z, y, x = np.indices((volume_inputs.SIDE,) * 3)
    ball = (x - 17) ** 2 + (y - 14) ** 2 + (z - 15) ** 2 < 80
    values = (0.3 + 0.1 * np.sin(x / 2 + y / 3 + z / 5) + 0.3 * ball).astype(np.float32)
    return volume_inputs.encode(values, (z == 15) & (y == 14) & (abs(x - 17) < 5), (z == 15) & (y == 28))


def main(name: str, checkpoint: str, folder: str) -> None:
    shape, case = (PhotoTask.shape, photo_case) if name == "photo" else (VolumeTask.shape, volume_case)
    network = UNet(shape).eval()
    network.load_state_dict(torch.load(checkpoint)["network"])
    with torch.no_grad():
        Path(folder, f"{name}.weights").write_bytes(b"".join(packed(*layer) for layer in network.layers()))
        logits = network(torch.from_numpy(case().copy())[None])[0]
    np.save(Path(folder, "testdata", f"{name}.npy"), logits.numpy())


if __name__ == "__main__":
    main(*sys.argv[1:])
