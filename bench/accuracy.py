#!/usr/bin/python3
"""Print the accuracy tables of docs/benchmarks.md: accuracy.py PROGRAM BENCH_DIR [--no-peers]"""
import json
import shlex
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

Labels = NDArray[np.uint8]
PROGRAM, BENCH, WITH_PEERS = sys.argv[1], Path(sys.argv[2]), "--no-peers" not in sys.argv
TWO, MULTI = BENCH / "data/two-label", BENCH / "data/multi-label"


def run(*args: str | Path) -> str:
    return subprocess.run(args, check=True, stdout=subprocess.PIPE, text=True).stdout


def script(name: str, *args: str | Path) -> list[str]:
    return run(sys.executable, BENCH / name, *args).split()


def read(path: Path) -> Labels:
    return np.array(Image.open(path))


def iou(truth: Labels, result: Labels) -> float:
    wanted, found = truth == 1, (result == 1) & (truth > 0)
    return float((wanted & found).sum() / (wanted | found).sum())


def segment(root: Path, out: Path, *flags: str | Path) -> float:
    """Segment a set, and return the median milliseconds of costs and solve."""
    lines = run(PROGRAM, "segment", root / "images", "--scribbles", root / "scribbles", "-o", out, "--json", *flags)
    times = [json.loads(line)["seconds"] for line in lines.splitlines()]
    return 1e3 * statistics.median(t["costs"] + t["solve"] for t in times)


def corrections(command: str) -> str:
    rounds = script("robot.py", TWO, "5", command)
    return f"{float(rounds[-3]):.3f} | {100 * statistics.mean(map(float, rounds[11::6])):.2f} %"


def strokes(scratch: Path) -> None:
    def score(root: Path) -> str:
        return f"{float(script('score.py', root, scratch / root.name)[2]):.3f}"

    print("| | two-label IoU | after 5 corrections | broken | multi-label Dice | median time |\n|---|---|---|---|---|---|")
    ours = segment(TWO, scratch / TWO.name)
    segment(MULTI, scratch / MULTI.name)
    robot = corrections(shlex.quote(PROGRAM) + " segment {set}/images --scribbles {set}/scribbles -o {out}")
    print(f"| Scribblecut | {score(TWO)} | {robot} | {score(MULTI)} | {ours:.0f} ms |", flush=True)
    for peer in ("grabcut", "watershed", "walker") if WITH_PEERS else ():
        theirs, robot, dice = float(script("peers.py", peer, TWO, scratch / TWO.name)[2]), " | ", ""
        if peer != "walker":  # six rounds of it would take a quarter of an hour
            robot = corrections(shlex.join([sys.executable, str(BENCH / "peers.py"), peer]) + " {set} {out}")
        if peer != "grabcut":
            script("peers.py", peer, MULTI, scratch / MULTI.name)
            dice = score(MULTI)
        print(f"| {peer} | {score(TWO)} | {robot} | {dice} | {theirs:.0f} ms, {theirs / ours:.1f} times ours |", flush=True)


def boxes(scratch: Path) -> None:
    ours, theirs = [], []
    for path in sorted((TWO / "images").iterdir()):
        truth = read(TWO / "truth" / f"{path.stem}.png")
        ys, xs = np.nonzero(truth == 1)
        # GrabCut needs some background outside the box, so both keep a pixel's margin.
        left, top = max(int(xs.min()) - 10, 1), max(int(ys.min()) - 10, 1)
        box = (left, top, min(int(xs.max()) + 11, truth.shape[1] - 1) - left, min(int(ys.max()) + 11, truth.shape[0] - 1) - top)
        run(PROGRAM, "segment", path, "--box", ",".join(map(str, box)), "-o", scratch / "box.png")
        ours.append(iou(truth, read(scratch / "box.png")))
        if WITH_PEERS:
            mask = np.zeros(truth.shape, np.uint8)
            cv2.setRNGSeed(0)
            cv2.grabCut(np.array(Image.open(path).convert("RGB")), mask, box, np.zeros((1, 65)), np.zeros((1, 65)), 5, cv2.GC_INIT_WITH_RECT)
            theirs.append(iou(truth, mask & 1))
    print(f"\nFrom a box alone: IoU {np.mean(ours):.3f}" + (f"; OpenCV's rectangle mode {np.mean(theirs):.3f}" if theirs else ""))


def priors(scratch: Path) -> None:
    """The set's own priors are the network's belief in each whole photo, without close-ups."""
    def score(root: Path, *flags: str | Path) -> str:
        segment(root, scratch / "informed", *flags)
        return f"{float(script('score.py', root, scratch / 'informed')[2]):.3f}"

    (scratch / "wrong").mkdir()
    for path in (TWO / "truth").iterdir():
        mask = np.fliplr(read(path) == 1)
        Image.fromarray(np.roll(mask, mask.shape[1] // 5, axis=1)).save(scratch / "wrong" / path.name)
    command = shlex.join([PROGRAM, "segment", "--prior", str(TWO / "priors")]) + " {set}/images --scribbles {set}/scribbles -o {out}"
    print(f"With --prior, as fitted: IoU {score(TWO, '--prior', TWO / 'priors')}; corrected | broken: {corrections(command)}")
    print(f"With a prior of the wrong object: IoU {score(TWO, '--prior', scratch / 'wrong')}")


def science(scratch: Path) -> None:
    nuclei, membranes, hippocampus = (BENCH / "data" / name for name in ("nuclei", "membranes", "hippocampus"))
    first = min(path.name for path in (membranes / "images").iterdir())

    def scores(root: Path, *results: Path) -> str:
        return f"{root.name}: " + " ".join(script("science.py", "score", root, *results))

    segment(nuclei, scratch / "nuclei", "--similar", "1")
    segment(nuclei, scratch / "objects", "--similar", "1", "--split", "--format", "instances")
    print(scores(nuclei, scratch / "nuclei", scratch / "objects"))
    segment(membranes, scratch / "membranes", "--similar", "1")
    print(scores(membranes, scratch / "membranes"))
    teacher = scratch / "first.scribblecut"
    run(PROGRAM, "segment", membranes / "images" / first, "--scribbles", membranes / "scribbles" / first, "--similar", "1", "-o", teacher)
    run(PROGRAM, "segment", membranes / "images", "--learn-from", teacher, "-o", scratch / "taught")
    print("learnt from the first,", scores(membranes, scratch / "taught"))
    segment(hippocampus, scratch / "hippocampus")
    print(scores(hippocampus, scratch / "hippocampus"))
    for peer, root in (("forest", nuclei), ("forest", membranes), ("watershed", hippocampus)) if WITH_PEERS else ():
        out = scratch / peer / root.name
        script("science.py", "run", peer, root, out)
        print(f"{peer},", scores(root, out, *([out / "instances"] if root == nuclei else [])))


def unseen(scratch: Path) -> None:
    """No network was trained on these sets."""
    for name in ("berkeley", "coco_mval"):
        print(f"{name}:", *script("clicks.py", BENCH / "data/clicks" / name, "20", PROGRAM), flush=True)
    for program in (PROGRAM, "peers") if WITH_PEERS else (PROGRAM,):
        print(run(sys.executable, BENCH / "kinds.py", BENCH / "data/kinds", program, "5"), flush=True)


def resolutions(scratch: Path) -> None:
    segment(TWO, scratch / "usual")
    for factor in (0.5, 4):
        scores, shares = [], []
        for path in sorted((TWO / "images").iterdir()):
            name, photo = f"{path.stem}.png", Image.open(path).convert("RGB")
            size = (round(photo.width * factor), round(photo.height * factor))
            photo.resize(size, Image.LANCZOS).save(scratch / "photo.bmp")
            Image.open(TWO / "scribbles" / name).resize(size, Image.NEAREST).save(scratch / "strokes.png")
            run(PROGRAM, "segment", scratch / "photo.bmp", "--scribbles", scratch / "strokes.png", "-o", scratch / "scaled.png")
            result = np.array(Image.open(scratch / "scaled.png").resize(photo.size, Image.NEAREST))
            scores.append(iou(read(TWO / "truth" / name), result))
            shares.append(100 * (result == read(scratch / "usual" / name)).mean())
        print(f"At {factor} times the resolution: IoU {np.mean(scores):.3f}; the same label on {np.mean(shares):.1f} % of pixels, {min(shares):.1f} % at worst")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for table in (strokes, boxes, priors, science, resolutions, unseen):
            table(Path(folder))
