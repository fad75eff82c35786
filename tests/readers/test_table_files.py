"""Tables of density, spectra and phase functions."""

import numpy as np
import pytest

import airlight

PROFILE = "#  z(km)  p(mb)  air(cm-3)  o3(cm-3)\n 20 55 2e18 4e12\n 0 1013 2.5e19 1e12\n"


def scene_with(tmp_path, text, key, **keys):
    """The key's value in the scene, and the scene's warnings."""
    (tmp_path / "table.dat").write_text(text)
    table = {"file": str(tmp_path / "table.dat"), **keys}
    if key == "irradiance":
        scene = airlight.Scene(sun={key: table})
        return scene["sun.irradiance"], " ".join(scene.native.warnings)
    scene = airlight.Scene(atmosphere={"constituent": [{key: table}]})
    return scene[f"atmosphere.constituent[0].{key}"], " ".join(scene.native.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "altitude (m),density\n0,1\n3048,0.5",
        "density;Height [ft]\n1;0\n0,5;10000",
        "altitude,,density\nm,,-\n0,,1\n3048,,0.5",
        "altitude\uff08m\uff09,density\n0,1\n3048,0.5",
        "altitude (m),density\n-,-\n0,1\n3048,0.5",
        "# a sounding\n# z_m rho\n0 1\n3048 0.5",
        "altitude (km)   density\n0 1\n3.048 0.5",
        "# two columns, height [ft] and density [-]\n0 1\n10000 0.5",
        "Height above ground (ft)   Relative density (-)\n0 1\n10000 0.5",
        "# Measured at 550 nm, by lidar\n0 1\n3.048 0.5",
        "# After Smith (1990), digitised\n0 1\n3.048 0.5",
        "altitude (m),density,place\n0,1,beach; at\tdawn\n3048,0.5,peak",
        "place,density,altitude (m)\nbeach,1,0\npeak,0.5,3048",
        "altitude,density,place\nm,-,\n0,1,beach\n3048,0.5,peak",
    ],
)
def test_a_headings_unit_of_altitude_is_honoured(tmp_path, text):
    density, said = scene_with(tmp_path, text, "density", type="table")
    assert density["altitudes_km"] == pytest.approx([0, 3.048]) and density["values"] == [1, 0.5] and not said


@pytest.mark.parametrize(
    ("text", "key", "values"),
    [
        ("wavelength (µm),E (W m-2 µm-1)\n0.25,1000\n1,2000", "irradiance", [1, 2]),
        ("# wavelength[nm] irradiance[mW/m2/nm]\n250 1000\n1000 2000", "irradiance", [1, 2]),
        ("wavenumber (cm^-1),sigma (1/m)\n40000,1e-3\n10000,2e-3", "scattering_per_km", [1, 2]),
        ("lambda [Å],sigma [Mm-1]\n2500,1000\n10000,2000", "scattering_per_km", [1, 2]),
        ("wl,k\nnm,1/m\n250,1e-3\n1000,2e-3", "scattering_per_km", [1, 2]),
        ("0.25 1\n1 2", "irradiance", [1, 2]),
    ],
)
def test_a_spectrums_units_are_honoured(tmp_path, text, key, values):
    spectrum, _ = scene_with(tmp_path, text, key)
    assert spectrum["wavelengths_nm"] == pytest.approx([250, 1000]) and spectrum["values"] == pytest.approx(values)


def test_columns_may_be_lined_up_by_tabs_and_spaces_together(tmp_path):
    density, _ = scene_with(
        tmp_path, "# z(km) sea  ice\n0.0 \t3.0  1.0\n2.0 \t4.0  0.5", "density", type="table", column="ice"
    )
    assert density["values"] == [1, 0.5]
    with pytest.raises(airlight.Error, match="expected"):
        scene_with(tmp_path, "0\t1\n1 500\t0.5", "density", type="table")


@pytest.mark.parametrize("text", ['z (m),density\n0,1\n"5,000",1', "z (m)\tdensity\n0\t1\n5,000\t1"])
def test_a_comma_that_may_split_thousands_is_refused(tmp_path, text):
    with pytest.raises(airlight.Error, match="thousands"):
        scene_with(tmp_path, text, "density", type="table")


def test_a_sentence_with_a_comma_swaps_no_columns(tmp_path):
    title = "# Measured in May, wavelength first\n"
    spectrum, _ = scene_with(tmp_path, title + "400 1\n500 3\n600 2", "irradiance")
    assert spectrum["wavelengths_nm"] == [400, 500, 600]
    with pytest.raises(airlight.Error, match="Set axis_column to 1 or 2"):
        scene_with(tmp_path, title + "400 1\n500 2\n600 3", "irradiance")


def test_milliwatts_are_read_from_a_title_or_else_named(tmp_path):
    rows = "400 1500\n700 1400"
    assert scene_with(tmp_path, "# all in mW / (m2 nm) here\n#\n" + rows, "irradiance")[0]["values"] == pytest.approx(
        [1.5, 1.4]
    )
    assert scene_with(tmp_path, "# of 1361 W/m2, in W m-2 um-1 here\n" + rows, "irradiance")[0]["values"][0] == 1.5
    for title in ("", "# in W/m2/nm, and no longer in mW/m2/nm\n"):
        with pytest.raises(airlight.Error, match=r"mW.*scale|scale.*mW"):
            scene_with(tmp_path, title + rows, "irradiance")
        assert scene_with(tmp_path, title + rows, "irradiance", scale=1)[0]["values"] == [1500, 1400]


def test_a_scale_takes_the_place_of_the_unit_and_rows_may_lie_at_any_wavelength(tmp_path):
    spectrum, _ = scene_with(tmp_path, "nm,E (mW/m2/nm)\n0.5,2\n400,1700\n800,1100", "irradiance", scale=1e-3)
    assert spectrum["values"] == [2, 1700, 1100] and spectrum["scale"] == 1e-3


@pytest.mark.parametrize("row", ["0,n/a,1", "0,,1", "n/a,2,1"])
def test_a_broken_first_row_is_not_taken_for_a_header(tmp_path, row):
    with pytest.raises(airlight.Error, match=r"table\.dat:2: expected"):
        scene_with(tmp_path, f"z,air,ozone\n{row}\n1,2,3\n2,3,4", "density", type="table", column=2)


@pytest.mark.parametrize(
    ("text", "key", "keys", "remedy"),
    [
        ("level (hPa),density\n0,1\n10,0.5", "density", {"type": "table"}, {"axis_unit": "km"}),
        ("0,1\n3000,0.5", "density", {"type": "table"}, {"axis_unit": "m"}),
        ("nm,sigma (cm2)\n400,1e-20\n700,2e-20", "scattering_per_km", {}, {"scale": 1e18}),
    ],
)
def test_a_doubtful_unit_is_refused_until_a_key_settles_it(tmp_path, text, key, keys, remedy):
    with pytest.raises(airlight.Error, match=f"Set .*{next(iter(remedy))}"):
        scene_with(tmp_path, text, key, **keys)
    assert not scene_with(tmp_path, text, key, **keys, **remedy)[1]


def test_a_column_is_picked_and_scaled(tmp_path):
    with pytest.raises(airlight.Error, match="Set column to one of: z, p, air, o3"):
        scene_with(tmp_path, PROFILE, "density", type="table")
    air, said = scene_with(tmp_path, PROFILE, "density", type="table", column="air")
    assert air["values"] == pytest.approx([1, 0.08]) and "2.5e+19" in said
    ozone, said = scene_with(tmp_path, PROFILE, "density", type="table", column=4, scale=1e-12)
    assert ozone["values"] == pytest.approx([1, 4]) and not said


@pytest.mark.parametrize("axis", ["angle (rad)", "mu"])
def test_angles_may_be_radians_or_cosines(tmp_path, axis):
    ends = (1, 0, -1) if axis == "mu" else (0, 1.5708, 3.1416)
    phase, _ = scene_with(tmp_path, f"{axis},p\n{ends[0]},3\n{ends[1]},2\n{ends[2]},1", "phase", type="table")
    assert phase["angles_deg"] == pytest.approx([0, 90, 180], abs=1e-3) and phase["values"] == [3, 2, 1]


def test_one_column_is_libradtrans_moments_unless_the_scene_says_otherwise(tmp_path):
    """Henyey and Greenstein's moments are the powers of g."""
    degrees = np.arange(40)
    text = "\n".join(f"{0.5**degree:.8E}".replace("E", "D") for degree in degrees)
    phase, said = scene_with(tmp_path, text, "phase", type="legendre")
    assert phase["coefficients"] == pytest.approx((2 * degrees + 1) * 0.5**degrees) and "moments" in said
    phase, said = scene_with(tmp_path, text, "phase", type="legendre", series="coefficients")
    assert phase["coefficients"] == pytest.approx(0.5**degrees) and not said
