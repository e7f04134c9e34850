"""A residual U-Net (Ronneberger et al. 2015) in two or three dimensions. internal/nn/unet.go runs the same layers."""
from dataclasses import dataclass
from typing import Iterator

import torch
from torch import Tensor, nn


@dataclass(frozen=True)
class Shape:
    dimensions: int
    inputs: int  # channels of one pixel
    widths: tuple[int, ...]  # channels on each level, finest first
    down_blocks: tuple[int, ...]  # residual blocks on each level, on the way down
    up_convs: tuple[int, ...]  # convolutions on each level but the coarsest, on the way up: one, or two as a residual block


class Conv(nn.Module):
    """A convolution with batch normalisation."""

    def __init__(self, dimensions: int, inputs: int, outputs: int, size: int = 3, stride: int = 1) -> None:
        super().__init__()
        conv, norm = (nn.Conv2d, nn.BatchNorm2d) if dimensions == 2 else (nn.Conv3d, nn.BatchNorm3d)
        self.conv = conv(inputs, outputs, size, stride, size // 2, bias=False)
        self.norm = norm(outputs, momentum=0.03)

    def forward(self, x: Tensor) -> Tensor:
        normalised: Tensor = self.norm(self.conv(x))
        return normalised

    def folded(self) -> tuple[Tensor, Tensor]:
        """The weights and biases of one convolution that does the same."""
        scale = self.norm.weight / (self.norm.running_var + self.norm.eps).sqrt()
        weights = self.conv.weight * scale.reshape(-1, *[1] * (self.conv.weight.dim() - 1))
        return weights, self.norm.bias - scale * self.norm.running_mean


class Block(nn.Module):
    """A residual block (He et al. 2016), which starts as the identity."""

    def __init__(self, dimensions: int, width: int) -> None:
        super().__init__()
        self.first = Conv(dimensions, width, width)
        self.second = Conv(dimensions, width, width)
        nn.init.zeros_(self.second.norm.weight)

    def forward(self, x: Tensor) -> Tensor:
        y: Tensor = self.second(self.first(x).relu_())
        return y.add_(x).relu_()


def channels_last(x: Tensor) -> Tensor:
    return x.movedim(1, -1)


def channels_first(x: Tensor) -> Tensor:
    return x.movedim(-1, 1)


def space_to_depth(x: Tensor) -> Tensor:
    """Make the 2×2 or 2×2×2 pixels of a cell its channels. Channels come last in both."""
    batch, *sides, channels = x.shape
    axes = range(len(sides))
    split = x.reshape(batch, *[n for side in sides for n in (side // 2, 2)], channels)
    cells = split.permute(0, *[1 + 2 * a for a in axes], *[2 + 2 * a for a in axes], -1)
    return cells.reshape(batch, *[side // 2 for side in sides], -1)


def depth_to_space(x: Tensor) -> Tensor:
    """The inverse of space_to_depth, for one channel."""
    batch, *sides, _ = x.shape
    count = len(sides)
    split = x.reshape(batch, *sides, *[2] * count)
    pixels = split.permute(0, *[n for a in range(count) for n in (1 + a, 1 + count + a)])
    return pixels.reshape(batch, *[2 * side for side in sides])


class AddUpsampled(torch.autograd.Function):
    """Add each coarse cell to the fine ones that it covers. In bfloat16 this is far faster than interpolate."""

    @staticmethod
    def forward(_: object, fine: Tensor, coarse: Tensor) -> Tensor:
        batch, *sides, channels = channels_last(coarse).shape
        pairs = channels_last(fine).reshape(batch, *[n for side in sides for n in (side, 2)], channels)
        singles = channels_last(coarse).reshape(batch, *[n for side in sides for n in (side, 1)], channels)
        return channels_first((pairs + singles).reshape(channels_last(fine).shape))

    @staticmethod
    def backward(_: object, gradient: Tensor) -> tuple[Tensor, Tensor]:
        summed = channels_last(gradient)
        for axis in range(1, summed.dim() - 1):
            even, odd = summed.unflatten(axis, (-1, 2)).unbind(axis + 1)
            summed = even + odd
        return gradient, channels_first(summed)


class UNet(nn.Module):
    def __init__(self, shape: Shape) -> None:
        super().__init__()
        self.shape = shape
        d, widths = shape.dimensions, shape.widths
        stem = Conv(d, shape.inputs * 2**d, widths[0], size=1)
        self.entries = nn.ModuleList([stem] + [Conv(d, a, b, stride=2) for a, b in zip(widths, widths[1:])])
        self.down = nn.ModuleList(nn.Sequential(*[Block(d, w) for _ in range(n)]) for w, n in zip(widths, shape.down_blocks))
        self.projections = nn.ModuleList(Conv(d, b, a, size=1) for a, b in zip(widths, widths[1:]))
        self.up = nn.ModuleList(
            Block(d, w) if n == 2 else nn.Sequential(Conv(d, w, w), nn.ReLU(True)) for w, n in zip(widths, shape.up_convs))
        self.head = nn.Linear(widths[0], 2**d)

    def forward(self, pixels: Tensor) -> Tensor:
        """From inputs with channels last, each pixel's logit."""
        x = channels_first(space_to_depth(pixels))
        skips = []
        for entry, blocks in zip(self.entries, self.down):
            x = blocks(entry(x).relu_())
            skips.append(x)
        for level in reversed(range(len(self.up))):
            x = self.up[level](AddUpsampled.apply(skips[level], self.projections[level](x)))
        return depth_to_space(self.head(channels_last(x)))

    def layers(self) -> Iterator[tuple[Tensor, Tensor]]:
        """Each layer's weights and biases, in the order of use."""
        parts: list[nn.Module] = []
        for entry, blocks in zip(self.entries, self.down):
            parts += [entry, blocks]
        for level in reversed(range(len(self.up))):
            parts += [self.projections[level], self.up[level]]
        for part in parts:
            yield from (conv.folded() for conv in part.modules() if isinstance(conv, Conv))
        yield self.head.weight.reshape(*self.head.weight.shape, *[1] * self.shape.dimensions), self.head.bias
