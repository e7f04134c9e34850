#!/usr/bin/python3
"""Read the program's volumes back with nibabel, ITK and ImageJ: readback.py PROGRAM

It needs Debian's python3-nibabel, plastimatch, libij-java and default-jdk-headless.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

import nibabel
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
SIZE, SPACING = (48, 40, 24), (0.7, 0.9, 2.0)
IMAGEJ_READER = """
public class Read {
    public static void main(String[] paths) {
        ij.ImagePlus stack = new ij.io.Opener().openImage(paths[0]);
        ij.measure.Calibration c = stack.getCalibration();
        System.out.println(c.pixelWidth + " " + c.pixelHeight + " " + c.pixelDepth + " " + stack.getNSlices() + " " + c.getUnit());
    }
}
"""


def run(*args: str | Path) -> str:
    return subprocess.run(args, check=True, stdout=subprocess.PIPE, text=True).stdout


def centre_of(path: Path) -> Floats:
    """The centroid of label 1 in the world, in millimetres."""
    image = nibabel.load(path)
    return nibabel.affines.apply_affine(image.affine, np.argwhere(np.asarray(image.dataobj) == 1).mean(axis=0))


def check(what: str, got: Floats, wanted: Floats) -> None:
    if not np.allclose(got, wanted, atol=0.01):
        sys.exit(f"{what}: {got}, and not {wanted}")
    print(f"{what}: right")


def main(program: str, folder: Path) -> None:
    x, y, z = np.indices(SIZE)
    ball = (x - 30) ** 2 + (y - 16) ** 2 + 4 * (z - 11) ** 2 < 81
    rotation = nibabel.eulerangles.euler2mat(0.4, -0.2, 0.1) * [-1, 1, 1]
    scan = nibabel.Nifti1Image(ball.astype(np.uint8), nibabel.affines.from_matvec(rotation * SPACING, [40, -25, 10]))
    scan.header.set_xyzt_units("mm")
    nibabel.save(scan, folder / "scan.nii")
    wanted = centre_of(folder / "scan.nii")

    def segment(name: str, *flags: str) -> Path:
        run(program, "segment", folder / "scan.nii", "--phases", "2", "--alpha", "0.01", *flags, "-o", folder / name)
        return folder / name

    for flags in ((), ("--region", "12,3,2,34,30,20")):
        check(f"nibabel {flags}", centre_of(segment("labels.nii.gz", *flags)), wanted)
        for name in ("labels.nii.gz", "labels.nrrd"):
            run("plastimatch", "convert", "--input", segment(name, *flags), "--output-img", folder / "itk.nii")
            check(f"ITK, {name} {flags}", centre_of(folder / "itk.nii"), wanted)

    (folder / "Read.java").write_text(IMAGEJ_READER)
    java = ("java", "-Djava.awt.headless=true", "-cp", "/usr/share/java/ij.jar")
    *numbers, unit = run(*java, folder / "Read.java", segment("labels.tif")).split()
    per_millimetre = 1 if unit == "mm" else 1000
    check("ImageJ", np.array(numbers, float), np.array([*np.multiply(SPACING, per_millimetre), SIZE[2]]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
