"""Captures and environments, as engines and renderers write them."""

import struct
import subprocess
import zlib

import Imath
import numpy as np
import OpenEXR
import pytest
import tifffile
from views import DARK, heard, seen

import airlight

Y, X = np.mgrid[0:32, 0:48] / 48
SKY = np.stack([0.02 + 0.2 * Y**2, 0.05 + 0.1 * Y + 0.03 * X, 0.3 - 0.1 * X * Y], -1).astype(np.float32)
# As the ACES configurations of OpenColorIO give it, and ITU-R BT.2087.
TO_ACESCG = np.array([[0.613097, 0.339523, 0.047379], [0.070194, 0.916354, 0.013452], [0.020616, 0.10957, 0.869815]])
TO_REC2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.088, 0.8956]])


def planes(values, prefix=""):
    return {prefix + name: np.ascontiguousarray(values[..., c], np.float32) for c, name in enumerate("RGB")}


def write_exr(file, channels, **header):
    OpenEXR.File({"compression": OpenEXR.ZIP_COMPRESSION, **header}, channels).write(str(file))
    return file


def read(file, layer=""):
    with heard() as said:
        return airlight.Image.read(file, layer), said()


def verdict(file, tolerance=0.001, truth=SKY):
    return airlight.compare(truth, read(file)[0], tolerance=tolerance).verdict


def window(left, top, right, bottom):
    return np.array([left, top], np.int32), np.array([right, bottom], np.int32)


@pytest.mark.parametrize(
    ("matrix", "header"),
    [
        (TO_ACESCG, {"chromaticities": (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767)}),
        (TO_ACESCG, {"colorInteropID": "lin_ap1_scene"}),
        (TO_REC2020, {"colorInteropID": "lin_rec2020_scene"}),
    ],
)
def test_a_colour_space_is_converted_in_captures_and_environments(tmp_path, matrix, header):
    image, said = read(write_exr(tmp_path / "a.exr", planes(SKY @ matrix.T), **header))
    assert np.allclose(image.radiance, SKY, atol=1e-4) and not said
    colour = np.full((4, 8, 3), [0.2, 0.5, 0.9])
    file = write_exr(tmp_path / "b.exr", planes(colour @ matrix.T), **header)
    camera = {"elevation_deg": 90, "fov_deg": 30, "resolution": [2, 2]}
    for method in ("reference", "realtime"):
        radiance, _, _ = seen(airlight.Scene(**DARK, environment={"image": str(file)}, camera=camera), method)
        assert np.allclose(radiance, colour[0, 0], atol=2e-3)


@pytest.mark.parametrize(
    ("layers", "header", "cause"),
    [
        ([""], {"colorInteropID": "lin_mine"}, "lin_mine"),
        ([""], {"colorInteropID": "pq_rec2020_display"}, "curve"),
        ([""], {"colorInteropID": "srgb_rec709_display"}, "display values"),
        ([""], {"pixelAspectRatio": 2.0}, "2 times as wide"),
        (["left.Combined.", "right.Combined."], {}, "--layer"),
        (["Normal."], {}, "--layer"),
    ],
)
def test_a_capture_that_may_not_be_the_radiance_is_refused(tmp_path, layers, header, cause):
    channels = {name: plane for layer in layers for name, plane in planes(SKY, layer).items()}
    file = write_exr(tmp_path / "a.exr", channels, **header)
    with pytest.raises(airlight.Error, match=cause):
        read(file)
    assert header or np.array_equal(read(file, layers[0][:-1])[0].radiance, SKY)


def overhead(environment):
    return airlight.probe(airlight.Scene(**DARK, environment={"image": environment}, probe=[{}]), spp=2).radiance[0]


@pytest.mark.parametrize(
    ("header", "expected"),
    [({"colorInteropID": "srgb_rec709_display"}, 0.214041), ({"unreal/colorSpace/destination": "sRGB"}, 0.5)],
)
def test_an_environment_of_floats_loses_the_curve_that_it_declares(tmp_path, header, expected):
    file = write_exr(tmp_path / "a.exr", planes(np.full((4, 8, 3), 0.5)), **header)
    assert overhead(file) == pytest.approx([expected] * 3, rel=1e-4)


def test_a_radiance_pictures_exposures_are_undone(tmp_path):
    for name, lines in (("plain.hdr", b""), ("exposed.hdr", b"EXPOSURE=2\nEXPOSURE= 4.0\nCOLORCORR=1 2 0.5\n")):
        header = b"#?RADIANCE\n" + lines + b"FORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n"
        (tmp_path / name).write_bytes(header + 8 * bytes([128, 64, 32, 129]))
    plain, exposed = (read(tmp_path / name)[0].radiance for name in ("plain.hdr", "exposed.hdr"))
    assert np.allclose(exposed * [8, 16, 4], plain)


def test_an_exr_of_luminance_and_chroma_is_read(tmp_path):
    luminance = SKY @ [0.2126, 0.7152, 0.0722]
    half = Imath.PixelType(Imath.PixelType.HALF)
    header = OpenEXR.Header(48, 32)
    header["channels"] = {"Y": Imath.Channel(half), "RY": Imath.Channel(half, 2, 2), "BY": Imath.Channel(half, 2, 2)}
    chroma = (SKY / luminance[..., None] - 1)[::2, ::2]
    stored = {"Y": luminance, "RY": chroma[..., 0], "BY": chroma[..., 2]}
    file = OpenEXR.OutputFile(str(tmp_path / "a.exr"), header)
    file.writePixels({name: plane.astype(np.float16).tobytes() for name, plane in stored.items()})
    file.close()
    assert np.allclose(read(tmp_path / "a.exr")[0].radiance[4:-4, 4:-4], SKY[4:-4, 4:-4], rtol=0.01)
    assert overhead(tmp_path / "a.exr")[2] == pytest.approx(0.3, rel=0.03)


@pytest.mark.parametrize("final", ["View Layer.Combined", "FinalImage", "beauty"])
def test_the_final_picture_is_chosen_among_layers_and_parts(tmp_path, final):
    layers = write_exr(tmp_path / "layers.exr", planes(SKY + 1, "AO.") | planes(SKY, final + "."))
    parts = [OpenEXR.Part({}, planes(values), name) for name, values in (("AO", SKY + 1), (final, SKY))]
    OpenEXR.File(parts).write(str(tmp_path / "parts.exr"))
    for file in (layers, tmp_path / "parts.exr"):
        image, said = read(file)
        assert np.array_equal(image.radiance, SKY) and final in said and "AO" in said
        assert np.array_equal(read(file, "ao")[0].radiance, SKY + 1)
        with pytest.raises(airlight.Error, match=r"no layer named 'mist'.*AO"):
            read(file, "mist")


def test_only_the_display_window_counts_and_only_where_it_has_data(tmp_path):
    padded = np.pad(SKY, ((2, 3), (4, 1), (0, 0)), constant_values=9)
    whole = window(0, 0, 47, 31)
    over = write_exr(tmp_path / "over.exr", planes(padded), dataWindow=window(-4, -2, 48, 34), displayWindow=whole)
    assert np.array_equal(read(over)[0].radiance, SKY)
    for factor, expected in ((1, "pass"), (1.01, "fail")):
        crop = planes(factor * SKY[8:20, 10:40])
        file = write_exr(tmp_path / "crop.exr", crop, dataWindow=window(10, 8, 39, 19), displayWindow=whole)
        assert verdict(file) == expected and "360 of its 1536" in read(file)[1]


def test_alpha_changes_no_colour_and_a_tiff_is_turned_as_its_header_says(tmp_path):
    rgba = np.dstack([SKY, np.full(X.shape, 0.25, np.float32)])
    for orientation, stored in ((1, rgba), (4, rgba[::-1]), (6, np.rot90(rgba))):
        tags = [(274, "H", 1, orientation)]
        tifffile.imwrite(tmp_path / "a.tif", stored, photometric="rgb", extrasamples=["unassalpha"], extratags=tags)
        assert np.array_equal(read(tmp_path / "a.tif")[0].radiance, SKY)


def test_any_name_serves(tmp_path):
    assert np.array_equal(read(write_exr(tmp_path / "why?a=1.hdr", planes(SKY)))[0].radiance, SKY)


def packed(values):
    """R11G11B10 is the top of a half float, with no sign."""
    r, g, b = np.moveaxis(values.astype(np.float16).view(np.uint16).astype(np.uint32), -1, 0)
    return r >> 4 | (g >> 4) << 11 | (b >> 5) << 22


def shared_exponent(values):
    exponent = (np.floor(np.log2(values.max(-1))) + 16).astype(np.uint32)
    r, g, b = np.moveaxis((values / 2.0 ** (exponent[..., None] - 24.0)).astype(np.uint32), -1, 0)
    return r | g << 9 | b << 18 | exponent << 27


def with_alpha(values, kind):
    return np.concatenate([values, values[..., :1]], -1).astype(kind)


# Its numbers in DXGI and in Vulkan, and its texels.
FORMATS = {
    "rgba32f": (2, 109, lambda values: with_alpha(values, np.float32)),
    "rgb32f": (6, 106, lambda values: values.astype(np.float32)),
    "rgba16f": (10, 97, lambda values: with_alpha(values, np.float16)),
    "r11g11b10": (26, 122, packed),
    "rgb9e5": (67, 123, shared_exponent),
}


def dds(dxgi, width, height, texels, cube=False, mips=1):
    words = [124, 0x1007, height, width, 0, 0, mips, *[0] * 11, 32, 4, 0x30315844, *[0] * 5, 0x1000, *[0] * 4]
    return b"DDS " + struct.pack("<36I", *words, dxgi, 3, 4 * cube, 1, 0) + texels


def ktx2(vulkan, width, height, texels, faces=1, compress=False, orientation="rd"):
    stored = zlib.compress(texels) if compress else texels
    pair = f"KTXorientation\0{orientation}\0".encode()
    pairs = struct.pack("<I", len(pair)) + pair + b"\0\0"
    words = [vulkan, 1, width, height, 0, 0, faces, 1, 3 * compress, 0, 0, 104, len(pairs)]
    index = struct.pack("<13I5Q", *words, 0, 0, 104 + len(pairs), len(stored), len(texels))
    return b"\xabKTX 20\xbb\r\n\x1a\n" + index + pairs + stored


@pytest.mark.parametrize("name", FORMATS)
def test_gpu_formats_are_read_and_their_rounding_is_allowed_for(tmp_path, name):
    dxgi, vulkan, encode = FORMATS[name]
    for factor, expected in ((1, "pass"), (1.05, "fail")):
        texels = encode(factor * SKY)
        for data in (
            dds(dxgi, 48, 32, texels.tobytes()),
            ktx2(vulkan, 48, 32, texels.tobytes(), compress=True),
            ktx2(vulkan, 48, 32, texels[::-1].tobytes(), orientation="ru"),
        ):
            (tmp_path / "capture").write_bytes(data)
            assert verdict(tmp_path / "capture") == expected


GREEN_BLOCK = struct.pack("<2HI", 0x07E0, 0x07E0, 0)  # both ends are pure green, in 5, 6 and 5 bits
#: By DXGI format. BC7's is in mode 6, with two ends of seven bits for each channel, and two shared low bits of 0.
BLOCKS = {
    (70, 71, 72): (GREEN_BLOCK, 1),
    (74, 75): (8 * b"\xff" + GREEN_BLOCK, 1),
    (77, 78): (b"\xff\xff" + bytes(6) + GREEN_BLOCK, 1),
    (82, 83): (bytes(8) + b"\xff\xff" + bytes(6), 1),
    (84,): (bytes(8) + b"\x7f\x81" + bytes(6), 1),
    (97, 98, 99): ((1 << 6 | 0x3FFF << 21 | 0x3FFF << 49).to_bytes(16, "little"), ((254 / 255 + 0.055) / 1.055) ** 2.4),
}


@pytest.mark.parametrize(("dxgi", "block", "green"), [(one, *block) for pair, block in BLOCKS.items() for one in pair])
def test_the_other_block_formats_serve_as_environments(tmp_path, dxgi, block, green):
    (tmp_path / "a.dds").write_bytes(dds(dxgi, 8, 4, 2 * block))
    scene = airlight.Scene(
        spectrum={"mode": "rgb"}, atmosphere={"preset": "none"}, environment={"image": tmp_path / "a.dds"}, probe=[{}]
    )
    assert airlight.probe(scene, spp=2).radiance[0] == pytest.approx([0, green, 0], abs=1e-4)


def test_bc6h_is_read(tmp_path):
    """Mode 11 with equal ends of ten bits, which the specification takes to the half float (64 e + 32) × 31 / 64."""
    ends = [400, 450, 500]
    block = (3 | sum(end << (5 + 10 * i) for i, end in enumerate(2 * ends))).to_bytes(16, "little")
    (tmp_path / "a.ktx2").write_bytes(ktx2(143, 8, 4, 2 * block))
    expected = np.array([(64 * end + 32) * 31 // 64 for end in ends], np.uint16).view(np.float16)
    assert np.allclose(read(tmp_path / "a.ktx2")[0].radiance, expected, rtol=1e-3)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (dds(103, 4, 4, bytes(64)), "DXGI format 103, which is not supported"),
        (ktx2(0, 4, 4, bytes(16)), "Basis Universal"),
        (dds(10, 4, 4, bytes(100)), "damaged or cut short"),
        (b"\0\0\0\x1cftypavif", "not an image of a format"),
    ],
)
def test_only_a_damaged_file_is_called_damaged(tmp_path, data, cause):
    (tmp_path / "capture.x").write_bytes(data)
    with pytest.raises(airlight.Error, match=cause) as refusal:
        read(tmp_path / "capture.x")
    assert ("damaged" in cause) == ("damaged" in str(refusal.value).replace(str(tmp_path), ""))


def test_a_packed_target_that_was_saved_as_floats_is_known_by_its_values(tmp_path):
    cut = SKY.astype(np.float16).view(np.uint16) & np.array([0xFFF0, 0xFFF0, 0xFFE0], np.uint16)
    assert verdict(write_exr(tmp_path / "a.exr", planes(cut.view(np.float16)))) == "pass"


@pytest.mark.parametrize("level", [1e-3, 1, 300])
def test_dwa_is_allowed_for_at_any_brightness(tmp_path, level):
    """Its steps are absolute, so it leaves too little of a very dark image for a verdict."""
    truth = level * SKY * np.where(Y + 0.2 * X > 0.5, 0.2, 1)[..., None]
    for factor, expected in ((1, "pass"), (1.04, "fail")) if level >= 1 else [(1, "inconclusive")]:
        halves = {name: plane.astype(np.float16) for name, plane in planes(factor * truth).items()}
        file = write_exr(tmp_path / "a.exr", halves, compression=OpenEXR.DWAA_COMPRESSION)
        assert verdict(file, 0.01, truth) == expected and "lossy" in read(file)[1]


def smooth_sky(east, north, up):
    return np.stack([1 + 0.5 * east, 1 + 0.5 * north, 1 + 0.5 * up], -1)


def cube_faces(side=16):
    """As the Direct3D and Vulkan specifications lay them out, with x east, y up and z north."""
    t, s = (np.mgrid[0:side, 0:side] + 0.5) / side * 2 - 1
    one = np.ones_like(s)
    faces = [(one, -t, -s), (-one, -t, s), (s, one, t), (s, -one, -t), (s, -t, one), (-s, -t, -one)]
    return np.array([smooth_sky(*(np.array([x, z, y]) / np.sqrt(1 + s**2 + t**2))) for x, y, z in faces])


@pytest.fixture
def panorama(tmp_path):
    polar, azimuth = (np.mgrid[0:64, 0:128] + 0.5) * np.pi / 64
    values = smooth_sky(-np.sin(polar) * np.sin(azimuth), -np.sin(polar) * np.cos(azimuth), np.cos(polar))
    return write_exr(tmp_path / "panorama.exr", planes(values))


def in_space(environment, **realtime):
    camera = {"projection": "equirectangular", "position_m": [0, 0, 1e9], "resolution": [32, 16]}
    keys = DARK | {"planet": {"albedo": 0, "radius_km": 1}}
    environment = {"image": str(environment), "azimuth_deg": 0}
    return airlight.Scene(**keys, environment=environment, camera=camera, realtime=realtime)


@pytest.mark.parametrize("kind", ["dds", "ktx2", "openexr", "column"])
def test_a_cube_map_shows_the_same_sky_as_its_panorama(tmp_path, panorama, kind):
    file = tmp_path / "cube.exr"
    faces = cube_faces().astype(np.float32)
    if kind == "dds":
        file.write_bytes(dds(6, 16, 16, b"".join(face.tobytes() + bytes(12 * 64) for face in faces), True, 2))
    elif kind == "ktx2":
        file.write_bytes(ktx2(106, 16, 16, faces.tobytes(), faces=6))
    elif kind == "column":
        write_exr(file, planes(faces.reshape(96, 16, 3)))
    else:
        subprocess.run(["exrenvmap", "-li", "-c", "-w", "32", panorama, file], check=True)
    expected, _, _ = seen(in_space(panorama))
    for method in ("reference", "realtime"):
        assert np.allclose(seen(in_space(file), method)[0], expected, atol=0.03)
    skybox = [in_space(panorama, sky="skybox", skybox={"file": str(one)}) for one in (file, panorama)]
    assert np.allclose(*(seen(scene, "realtime")[0] for scene in skybox), atol=0.03)
    if kind != "column":
        truth = airlight.render(in_space(panorama), spp=64)
        assert airlight.compare(truth, file, tolerance=0.03).verdict == "pass"
