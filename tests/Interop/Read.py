"""Prints, as JSON, what tifffile or nibabel finds in each file of a folder."""
import json
import pathlib
import sys

import nibabel
import numpy as np
import tifffile


def describe(data, axes):
    """The mean of each plane or band, in the order of the other axes."""
    means = data.mean(axis=(axes.index("Y"), axes.index("X")), dtype="float64")
    return {"axes": axes, "shape": data.shape, "type": str(data.dtype), "means": np.round(means, 3).ravel().tolist()}


def read(path):
    if ".nii" in path.name:
        image = nibabel.load(path)
        zooms = [round(float(zoom), 5) for zoom in image.header.get_zooms()]
        found = describe(image.get_fdata().T, "XYZTC"[: image.ndim][::-1]) if image.get_data_dtype().names is None else {}
        return found | {"zooms": zooms, "units": image.header.get_xyzt_units()}
    with tifffile.TiffFile(path) as tiff:
        page, series = tiff.pages[0], tiff.series[0]
        return describe(series.asarray(), series.axes) | {
            "series": [each.axes for each in tiff.series],
            "descriptions": [tag.value for tag in page.tags.getall(270, [])],
            "extras": [int(kind) for kind in page.extrasamples],
            "noData": page.tags.valueof(42113),
        }


# Debian's tifffile cannot decode LZW, which an unchanged file keeps.
paths = [path for path in pathlib.Path(sys.argv[1]).iterdir() if path.suffix != ".png" and "predictor" not in path.name]
print(json.dumps({path.name: read(path) for path in paths}))
