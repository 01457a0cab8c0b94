"""Writes scientific files with tifffile and nibabel into the current folder."""
import nibabel
import numpy as np
import tifffile

random = np.random.default_rng(1)


def marked(*lengths, dtype="uint16"):
    """Pages of 24 x 32 that are each one value, which any filter keeps: 10, 13, 16 and so on."""
    values = 10 + 3 * np.arange(np.prod(lengths, dtype=int)).reshape(lengths + (1, 1))
    return (values * np.ones((24, 32))).astype(dtype)


def ome(uuid, sizes, planes):
    data = "".join(
        f'<TiffData FirstC="{c}" FirstZ="{z}" IFD="{ifd}" PlaneCount="1">'
        f'<UUID FileName="{name}">urn:uuid:{name}</UUID></TiffData>'
        for c, z, ifd, name in planes
    )
    channels = "".join(f'<Channel ID="Channel:0:{c}" Name="Dye {c} µ" SamplesPerPixel="1"/>' for c in range(sizes[1]))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>'
        f'<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" UUID="urn:uuid:{uuid}">'
        f'<Image ID="Image:0"><Pixels ID="Pixels:0" DimensionOrder="XYZCT" Type="uint16" SizeX="32" SizeY="24" '
        f'SizeZ="{sizes[0]}" SizeC="{sizes[1]}" SizeT="1" '
        'PhysicalSizeX="0.2" PhysicalSizeY="0.2" PhysicalSizeZ="1500" PhysicalSizeZUnit="nm">'
        f"{channels}{data}</Pixels></Image></OME>"
    ).encode()


def plain(name, data, **options):
    tifffile.imwrite(name, data, metadata=None, **{"photometric": "minisblack", **options})


spacing = {"resolution": (5, 5), "imagej": True}
tifffile.imwrite(
    "hyperstack.tif", marked(2, 4, 3), **spacing,
    metadata={"axes": "TZCYX", "unit": "um", "spacing": 1500, "zunit": "nm", "finterval": 2.5, "Ranges": (0.0, 2570.0) * 3},
)
tifffile.imwrite(
    "hyperstack.ome.tif", marked(3, 2, 4), photometric="minisblack",
    metadata={"axes": "CTZYX", "PhysicalSizeX": 0.2, "PhysicalSizeY": 0.2, "PhysicalSizeZ": 1.5, "TimeIncrement": 2.5},
)
tifffile.imwrite("shaped.tif", marked(4, 3), photometric="minisblack", metadata={"axes": "ZCYX", "stain": "DAPI"})
tifffile.imwrite("one-directory.tif", marked(6), photometric="minisblack", truncate=True)
for c in range(2):
    planes = [(other, z, z, f"pair{other}.ome.tif") for other in range(2) for z in range(3)]
    plain(f"pair{c}.ome.tif", marked(2, 3)[c], description=ome(f"pair{c}.ome.tif", (3, 2), planes))
with tifffile.TiffWriter("positions.ome.tif") as positions:
    positions.write(marked(2), photometric="minisblack", metadata={"axes": "ZYX"})
    positions.write(marked(2)[:, :12], photometric="minisblack", metadata={"axes": "CYX"})
second = (270, "s", 0, ome("two-descriptions.tif", (1, 1), [(0, 0, 0, "two-descriptions.tif")]), True)
plain("two-descriptions.tif", marked(), description="ImageJ=1.49h\nunit=um", extratags=[second])
tifffile.imwrite("planar.tif", marked(3, dtype="uint8"), photometric="rgb", planarconfig="separate")
tifffile.imwrite("bands.tif", np.moveaxis(marked(5, dtype="uint8"), 0, -1), photometric="minisblack", planarconfig="contig")
green = np.stack([np.zeros(256), np.arange(256) * 256, np.zeros(256)]).astype("uint16")
tifffile.imwrite("lut.tif", marked(2, dtype="uint8"), imagej=True, colormap=green, metadata={"axes": "CYX"})

infrared = np.dstack([np.full((24, 32, 3), 90), random.integers(0, 4, (24, 32)) * 40]).astype("uint8")
plain("infrared.tif", infrared, photometric="rgb", extrasamples=["unspecified"])
for name, mark in ("no-data.tif", -9999.0), ("no-data-least.tif", float(np.finfo("float32").min)):
    heights = random.normal(500, 10, (96, 96)).astype("float32")
    heights[:, :30] = mark
    plain(name, heights, extratags=[(42113, "s", 0, repr(mark), True)])
with tifffile.TiffWriter("overview.tif") as pyramid:
    pyramid.write(marked(), metadata=None)
    pyramid.write(marked()[::2, ::2], subfiletype=1, metadata=None)
    pyramid.write(marked() > 0, subfiletype=4, photometric="mask", metadata=None)
plain("white-is-zero.tif", np.repeat([[-100, 900]], 8, axis=0).astype("int16"), photometric="miniswhite")
plain("premultiplied.tif", np.full((8, 8, 4), (0.5, 0, 0, 0.5), "float32"), photometric="rgb", extrasamples=["assocalpha"])
plain("lab.tif", np.repeat([[(255, 0, 0), (138, 81, 70)]], 8, axis=0).astype("uint8"), photometric="cielab")
plain("float64.tif", np.arange(64.0).reshape(8, 8) / 4)

series = nibabel.Nifti1Image(marked(5, 4, dtype="int16").T, np.diag([2, 2, 3, 1]))
series.header.set_zooms((2, 2, 3, 2.5))
series.header.set_xyzt_units("mm", "sec")
series.header.set_slope_inter(0.5, 100)
nibabel.save(series, "series.nii.gz")
