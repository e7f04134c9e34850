#!/usr/bin/python3
"""Write this folder's files, which are made up. It needs pydicom and dcmtk."""
import struct
import subprocess

import numpy as np
from pydicom.dataset import Dataset, FileDataset, FileMetaDataset
from pydicom.uid import CTImageStorage, ExplicitVRLittleEndian

ORIENTATION, SPACING = [0.6, 0.8, 0, -0.8, 0.6, 0], [2, 1]


def item(**fields: object) -> list[Dataset]:
    one = Dataset()
    one.update(fields)
    return [one]


def save(name: str, pixels: np.ndarray, siemens: bytes = b"", **fields: object) -> None:
    file = FileDataset("", {}, file_meta=FileMetaDataset(), preamble=b"II*\0" + bytes(124), is_implicit_VR=False)
    file.file_meta.TransferSyntaxUID = ExplicitVRLittleEndian
    file.update(dict(SOPClassUID=CTImageStorage, SOPInstanceUID="1.2.3", Modality="CT", Rows=pixels.shape[-2], Columns=pixels.shape[-1],
                     SamplesPerPixel=1, PhotometricInterpretation="MONOCHROME2", BitsAllocated=16, BitsStored=16, HighBit=15,
                     PixelRepresentation=0, PixelData=pixels.astype("<u2").tobytes(), **fields))
    if siemens:
        file.private_block(0x29, "SIEMENS CSA HEADER", create=True).add_new(0x10, "OB", siemens)
    file.save_as(name, write_like_original=False)


def siemens_field(name: str, *values: int) -> bytes:
    items = b"".join(struct.pack("<4i4s", 4, 4, 77, 4, str(value).encode()) for value in values)
    return struct.pack("<64si4s3i", name.encode(), len(values), b"DS", 3, len(values), 77) + items


y, x = np.indices((10, 12))
save("plain.dcm", 2 * (977 * x * x + 3001 * y) % 4096 * (x < 9), RescaleSlope=2, RescaleIntercept=-1000)
for predictor in range(1, 8):
    subprocess.run(["dcmcjpeg", "+el", "+sv", str(predictor), "plain.dcm", f"packed-lossless-{predictor}.dcm"], check=True)
subprocess.run(["dcmcrle", "plain.dcm", "packed-rle.dcm"], check=True)
subprocess.run(["dcmconv", "+tb", "plain.dcm", "packed-big-endian.dcm"], check=True)

z, y, x = np.indices((3, 4, 5))
voxels = x + 10 * y + 100 * z
shared = item(PixelMeasuresSequence=item(PixelSpacing=SPACING), PlaneOrientationSequence=item(ImageOrientationPatient=ORIENTATION),
              PixelValueTransformationSequence=item(RescaleSlope=1, RescaleIntercept=-50))
frames = [item(PlanePositionSequence=item(ImagePositionPatient=[-10, -20, 30 + 3 * k]))[0] for k in (2, 1, 0)]
save("enhanced.dcm", voxels[::-1], NumberOfFrames=3, SharedFunctionalGroupsSequence=shared, PerFrameFunctionalGroupsSequence=frames)
subprocess.run(["dcmcjpeg", "+e1", "-e", "enhanced.dcm", "enhanced-lossless.dcm"], check=True)

header = b"SV10\4\3\2\1" + struct.pack("<2i", 2, 77) + siemens_field("NumberOfImagesInMosaic", 3) + siemens_field("SliceNormalVector", 0, 0, 1)
save("mosaic.dcm", np.block([[voxels[0], voxels[1]], [voxels[2], 0 * voxels[0]]]), header, ImageType=["ORIGINAL", "PRIMARY", "MOSAIC"],
     ImageOrientationPatient=ORIENTATION, PixelSpacing=SPACING, SpacingBetweenSlices=3, ImagePositionPatient=[-8.3, -24.4, 30], RescaleIntercept=-50)
