"""Images as engines save them, written here by other code than airlight's."""

import json

import numpy as np
import OpenEXR
import pytest
from conftest import ROOT
from sessions import write_pfm

REFERENCE = ROOT / "reference" / "sunset.exr"


@pytest.fixture(scope="module")
def truth():
    channels = OpenEXR.File(str(REFERENCE), separate_channels=True).channels()
    return np.stack([channels[name].pixels for name in "RGB"], axis=-1)


def write_exr(file, pixels, names="RGB", dtype=np.float32):
    planes = [*np.moveaxis(pixels, -1, 0), np.ones(pixels.shape[:2])]
    with np.errstate(over="ignore"):
        channels = {name: np.ascontiguousarray(plane, dtype) for name, plane in zip(names, planes, strict=False)}
    OpenEXR.File({}, channels).write(str(file))


def write_hdr(file, pixels):
    exponent = np.frexp(pixels.max(axis=-1, keepdims=True))[1]
    rgbe = np.concatenate([pixels * 2.0 ** (8 - exponent), exponent + 128], axis=-1).astype(np.uint8)
    header = f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {pixels.shape[0]} +X {pixels.shape[1]}\n"
    file.write_bytes(header.encode() + rgbe.tobytes())


WRITERS = {
    "half with alpha.exr": lambda file, pixels: write_exr(file, pixels, "RGBA", np.float16),
    "layered.EXR": lambda file, pixels: write_exr(file, pixels, [f"FinalImage.{name}" for name in "RGBA"]),
    "words.exr": lambda file, pixels: write_exr(file, pixels, ["red", "green", "blue"]),
    "little.pfm": write_pfm,
    "big.pfm": lambda file, pixels: write_pfm(file, pixels, ">"),
    "rgbe.hdr": write_hdr,
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_capture_passes_with_its_exposure_given_or_fitted(cli, tmp_path, truth, name):
    WRITERS[name](tmp_path / name, truth / 2**14)
    assert cli("compare", REFERENCE, name, "--exposure", -14, "--tolerance", 0.002).returncode == 0
    fitted = json.loads(cli("compare", REFERENCE, name, "--exposure", "fit", "--json").stdout)
    assert fitted["verdict"] == "pass"
    assert fitted["scale"] == pytest.approx(2**-14, rel=0.006)


@pytest.mark.parametrize(
    ("spoil", "status", "cause"),
    [
        (lambda x: x[::-1], 1, "upside down"),
        (lambda x: x[:, ::-1], 1, "left to right"),
        (lambda x: x[..., ::-1], 1, "red and blue"),
        (lambda x: x / (x + 1000), 1, "tone-mapped"),
        (lambda x: (x / 3000) ** (1 / 2.2), 1, "tone-mapped"),
        (lambda x: x / 64, 1, "--exposure fit"),
        (lambda x: x[1:], 2, "differ in size"),
        (lambda x: np.where(x > 1e5, np.nan, x), 2, "not finite"),
    ],
)
def test_a_mistake_in_capturing_is_named(cli, tmp_path, truth, spoil, status, cause):
    write_exr(tmp_path / "engine.exr", spoil(truth))
    result = cli("compare", REFERENCE, "engine.exr")
    assert result.returncode == status
    assert cause in result.stderr


def test_an_overflowing_half_float_is_named(cli, tmp_path, truth):
    write_exr(tmp_path / "engine.exr", truth, dtype=np.float16)
    assert "65504" in cli("compare", REFERENCE, "engine.exr").stderr


def test_an_engine_has_a_known_error_of_its_own(cli, tmp_path, truth):
    def validate(pixels, *options):
        write_pfm(tmp_path / "Sunset.pfm", pixels[::-1])
        return cli("validate", ROOT / "scenes" / "sunset.toml", "--images", ".", "--flip", *options).returncode

    assert validate(truth) == 3
    assert validate(truth * 1.8) == 1
    assert validate(truth * 1.8, "--accept") == 0
    assert validate(truth * 1.8) == 0
    assert validate(truth * 1.83) == 1
    striped = truth * 1.8
    striped[:, 40] *= 1.2
    assert validate(striped) == 1
    assert "noon" in cli("validate", ROOT / "scenes" / "noon.toml", "--images", ".").stderr


def test_a_capture_of_another_size_is_refused_before_a_reference_is_traced(cli, tmp_path):
    write_pfm(tmp_path / "sunset.pfm", np.ones((360, 641, 3)))
    result = cli("validate", ROOT / "scenes" / "sunset.toml", "--images", ".", "--update", "--references", "new")
    assert result.returncode == 2
    assert "sunset.pfm is 641 × 360, but camera.resolution over validate.shrink (5) is 128 × 72" in result.stderr
    assert not (tmp_path / "new" / "sunset.exr").exists()
