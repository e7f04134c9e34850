"""The Muon optimiser (Jordan et al. 2024): momentum, made nearly orthogonal by a Newton–Schulz iteration."""
import torch
from torch import Tensor

MOMENTUM = 0.92
NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)
ITERATIONS = 4


def orthogonalised(matrix: Tensor) -> Tensor:
    tall = matrix.shape[0] > matrix.shape[1]
    x = matrix.T if tall else matrix
    x = (x / (x.norm() + 1e-12)).bfloat16()
    a, b, c = NEWTON_SCHULZ
    for _ in range(ITERATIONS):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=b, alpha=c), x, beta=a)
    return x.T if tall else x


class Muon:
    def __init__(self, weights: list[Tensor], decay: float) -> None:
        self.weights, self.decay = weights, decay
        self.momenta = [torch.zeros_like(w) for w in weights]

    @torch.no_grad()
    def step(self, rate: float) -> None:
        for weight, momentum in zip(self.weights, self.momenta):
            assert weight.grad is not None
            momentum.mul_(MOMENTUM).add_(weight.grad)
            nesterov = weight.grad.add_(momentum, alpha=MOMENTUM).movedim(1, -1)
            update = orthogonalised(nesterov.reshape(len(weight), -1)).reshape(nesterov.shape)
            weight.mul_(1 - rate * self.decay).add_(update.movedim(-1, 1), alpha=-rate)
