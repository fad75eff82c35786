#include <cmath>

#include <fmt/format.h>

#include "airlight/scene.hpp"
#include "spectrum/spectrum.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"

namespace airlight::test {
namespace {

Sun sun_at(const std::string& keys) {
    return parse_scene("[sun]\nlatitude_deg = 39.742476\nlongitude_deg = -105.1786\n" + keys).sun;
}

double aerosol_extinction(const Scene& scene, double nm) {
    const Constituent& aerosol = scene.atmosphere.constituents.at(1);
    return spectral_value(aerosol.scattering_per_km, Quantity::coefficient, nm) +
           spectral_value(aerosol.absorption_per_km, Quantity::coefficient, nm);
}

std::string repeated(const std::string& text, int count) {
    std::string all;
    for (int i = 0; i < count; ++i) all += text;
    return all;
}

}  // namespace

TEST_CASE("the sun by the clock is where pvlib has it, however the moment is written", "[scene]") {
    const Sun sun = sun_at(GENERATE("date = 2003-10-17\ntime = 12:30:30\ntime_zone = -7",
                                    "date = '10/17/2003'\ntime = '1:30:30 PM'\ntime_zone = 'america/DENVER'",
                                    "date = '18 Oct 2003'\ntime = '01:15:30'\ntime_zone = 5.75",
                                    "date = 2003-10-17\ntime = '16:00:30'\ntime_zone = 'UTC-03:30'"));
    CHECK(sun.elevation_deg == Approx(39.872046).margin(0.002));  // pvlib 0.16's spa_python, with no refraction
    CHECK(sun.azimuth_deg == Approx(194.340241).margin(0.002));
}

TEST_CASE("a moment that is ambiguous or impossible is refused", "[scene]") {
    CHECK_THROWS_WITH(sun_at("date = '01/02/2024'"), has("the year, the month and the day"));
    CHECK_THROWS_WITH(sun_at("date = '2023-02-29'"), has("not in the calendar"));
    CHECK_THROWS_WITH(sun_at("date = 2026-10-25\ntime = '02:30'\ntime_zone = 'Europe/Oslo'"), has("comes twice"));
    CHECK_THROWS_WITH(sun_at("date = 2026-10-25\ntime_zone = 'Mars/Olympus'"), has("Mars/Olympus"));
    CHECK_THROWS_WITH(sun_at("date = 2026-10-25\nelevation_deg = 5"), has("cannot go with a date"));
    CHECK_THROWS_WITH(sun_at(""), has("needs a date"));
}

TEST_CASE("haze has the visibility or the optical depth that is asked for", "[scene]") {
    CHECK(aerosol_extinction(parse_scene("atmosphere.visibility_km = 10"), 550) + 13.558e-3 ==
          near(-std::log(0.02) / 10, 1e-4));
    const Scene hazy =
        parse_scene("[atmosphere]\naerosol_optical_depth = 0.3\naerosol_wavelength_nm = 500\nangstrom_exponent = 1.5");
    CHECK(1.2 * aerosol_extinction(hazy, 500) == near(0.3, 1e-9));
    CHECK(1.2 * aerosol_extinction(hazy, 800) == near(0.3 * std::pow(1.6, -1.5), 1e-9));
    CHECK(hazy.atmosphere.constituents[1].absorption_per_km.rgb.value()[1] ==
          near(0.1 * aerosol_extinction(hazy, 550), 1e-9));
    CHECK(to_toml(checked(hazy)) == to_toml(hazy));

    const Scene tent =
        parse_scene("atmosphere.aerosol_optical_depth = 0.7",
                    {"atmosphere.constituent.aerosol.density={type='tent',center_km=1,half_width_km=2}"});
    CHECK(1.75 * aerosol_extinction(tent, 550) == near(0.7, 1e-9));
    CHECK_THROWS_WITH(parse_scene("atmosphere.visibility_km = 400"), has("288.5 km"));
    CHECK_THROWS_WITH(parse_scene("atmosphere = { preset = 'none', visibility_km = 4 }"), has("named \"aerosol\""));
}

TEST_CASE("the planet's three placements give one scene", "[scene]") {
    const auto placed = [](const std::string& planet, double x, double z) {
        return to_toml(
            parse_scene(fmt::format("planet = {0}\ncamera.position_m = {1}\nprobe = [{{ position_m = {1} }}]\nlight = "
                                    "[{{ position_m = {1} }}]\n"
                                    "mesh = [{{ type = 'box', position_m = {1} }}]\nclouds.position_m = [{2}, 0]\nfog "
                                    "= {{ extinction_per_km = 1, base_m = {3}, top_m = {4} }}",
                                    planet, fmt::format("[{}, 0, {}]", x, z), x, z, z + 9)));
    };
    CHECK(placed("{ placement = 'top_at_position', position_m = [7, 0, -60] }", 8, -58) == placed("{}", 1, 2));
    CHECK(placed("{ placement = 'centre_at_position' }", 1, 6360002) == placed("{}", 1, 2));
}

TEST_CASE("a path may have spaces, lone backslashes and letters of any alphabet", "[scene]") {
    const Folder folder;
    create_directory(folder / "my tables");
    folder.write("my tables/très.csv", "400,1\n700,2\n");
    const std::string path = GENERATE(R"("my tables\très.csv")", R"("my tables\\très.csv")", R"('my tables\très.csv')");
    CHECK(parse_scene("sun.irradiance = { file = " + path + " } # \"[", {}, folder / "s.toml")
              .sun.irradiance.table.y.back() == 2);
    CHECK(parse_scene(R"(probe = [{ name = "a\tb" }, { name = """"[[""""" }])").probes[1].name == "\"[[\"\"");
    CHECK(parse_scene("```toml\nsun.elevation_deg\u00A0= '2.5'\n```").sun.elevation_deg == 2.5);
    CHECK_THROWS_WITH(parse_scene("\nsun.elevation_deg = 10,5"), has(":2:") && has("decimal point"));
}

TEST_CASE("input past a stated limit is refused by that limit", "[scene][slow]") {
    CHECK_THROWS_WITH(parse_scene(repeated("a.", 100000) + "a = 1"), has("nested 32 deep"));
    CHECK_THROWS_WITH(parse_scene("", {"a=" + repeated("[", 100000)}), has("nested 32 deep"));
    CHECK_THROWS_WITH(parse_scene("", {repeated("a.", 100000) + "a=1"}), has("32 parts"));
    CHECK_THROWS_WITH(parse_scene("a = [" + repeated("1,", 2000000) + "]"), has("2000000 values"));
    CHECK_THROWS_WITH(parse_scene(repeated("[[probe]]\n", 100001)), has("100000 times"));
    const Folder folder;
    folder.write("long.csv", repeated("500,1\n", 100001));
    CHECK_THROWS_WITH(parse_scene("sun.irradiance.file = 'long.csv'", {}, folder / "s.toml"), has("100000 rows"));
    CHECK_THROWS_WITH(load_scene("/dev/zero"), has("32 MB"));
}

}  // namespace airlight::test
