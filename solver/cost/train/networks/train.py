#!/usr/bin/python3
"""Train a network, or go on from its checkpoint: train.py photo|volume DATA CHECKPOINT STEPS

A run is seeded, and a resumed one gives the same weights as one without a break.
"""
import random
import sys
import time
from pathlib import Path
from typing import Protocol, TypeVar

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from arrays import Floats
from muon import Muon
from unet import Shape, UNet

Example = TypeVar("Example")

MUON_RATE, MUON_DECAY, ADAM_RATE = 0.012, 0.02, 4e-3
WARM_UP_STEPS = 100
DECAY_SHARE = 0.65  # of the steps, at the end, over which the rate falls to nothing
STEPS_PER_CHECKPOINT = 200


class Task(Protocol[Example]):
    shape: Shape
    batch: int
    carried: int

    def new(self) -> Example: ...
    def next(self, example: Example, logits: Floats) -> Example: ...
    def tensors(self, example: Example, progress: float) -> tuple[Floats, Floats]: ...


def seed(number: int) -> None:
    random.seed(number)
    np.random.seed(number)
    torch.manual_seed(number)


def loss_and_iou(logits: Tensor, truth: Tensor) -> tuple[Tensor, Tensor]:
    """Cross-entropy plus the soft Jaccard loss."""
    logits, truth = logits.flatten(1), truth.flatten(1)
    probability = logits.sigmoid()
    both = (probability * truth).sum(1)
    iou = (both / (probability.sum(1) + truth.sum(1) - both + 1)).mean()
    entropy = (functional.relu(logits) - logits * truth + (1 + (-logits.abs()).exp()).log()).mean()
    return 2 * entropy + 1 - iou, iou


def train(task: Task[Example], checkpoint: Path, steps: int) -> None:
    network = UNet(task.shape)
    if task.shape.dimensions == 2:
        network = network.to(memory_format=torch.channels_last)
    muon = Muon([p for p in network.parameters() if p.dim() > 2], MUON_DECAY)
    adam = torch.optim.Adam([p for p in network.parameters() if p.dim() <= 2], betas=(0.9, 0.99), foreach=True)
    carried: list[Example] = []
    done = 0
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        network.load_state_dict(saved["network"])
        adam.load_state_dict(saved["adam"])
        muon.momenta, carried, done = saved["momenta"], saved["carried"], saved["done"]

    scores, start = [], time.process_time()
    for step in range(done + 1, steps + 1):
        seed(step)
        examples = carried + [task.new() for _ in range(task.batch - len(carried))]
        inputs, truths = zip(*(task.tensors(example, step / steps) for example in examples))
        with torch.autocast("cpu", torch.bfloat16):
            logits = network(torch.stack([torch.from_numpy(x).bfloat16() for x in inputs])).float()
        loss, iou = loss_and_iou(logits, torch.from_numpy(np.stack(truths)))
        network.zero_grad(set_to_none=True)
        loss.backward()

        rate = min(step / WARM_UP_STEPS, 1, (1 - step / steps) / DECAY_SHARE + 0.005)
        muon.step(MUON_RATE * rate)
        adam.param_groups[0]["lr"] = ADAM_RATE * rate
        adam.step()
        carried = [task.next(examples[k], logits[k].detach().numpy()) for k in random.sample(range(task.batch), task.carried)]

        scores.append(iou.item())
        if step % STEPS_PER_CHECKPOINT == 0 or step == steps:
            print(f"step {step} of {steps}: soft IoU {np.mean(scores):.4f}, {time.process_time() - start:.0f} s", flush=True)
            scores.clear()
            partial = checkpoint.with_suffix(".partial")
            torch.save({"network": network.state_dict(), "adam": adam.state_dict(), "momenta": muon.momenta,
                        "carried": carried, "done": step}, partial)
            partial.replace(checkpoint)


def main(name: str, data: str, checkpoint: str, steps: str) -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    seed(0)
    if name == "photo":
        from photo_task import PhotoTask
        train(PhotoTask(Path(data)), Path(checkpoint), int(steps))
    else:
        from volume_task import VolumeTask
        train(VolumeTask(Path(data)), Path(checkpoint), int(steps))


if __name__ == "__main__":
    main(*sys.argv[1:])
