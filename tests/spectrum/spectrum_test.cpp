#include <cstdlib>
#include <fstream>
#include <iterator>
#include <map>
#include <sstream>

#include "math/interpolation.hpp"
#include "spectrum/bands.hpp"
#include "spectrum/colour.hpp"
#include "spectrum/tables.hpp"
#include "support/catch.hpp"

namespace airlight::test {
namespace {

/// The rows of a published table by their wavelength, or none if the data are not to hand.
std::map<double, std::vector<double>> published(const std::string& name) {
    const char* folder = std::getenv("AIRLIGHT_DATA");
    if (folder == nullptr) {
        WARN("skipped: set AIRLIGHT_DATA to a folder that holds physical-inputs/" << name);
        return {};
    }
    std::ifstream file(std::string(folder) + "/physical-inputs/" + name);
    REQUIRE(file.good());
    std::map<double, std::vector<double>> rows;
    for (std::string line; std::getline(file, line);) {
        std::replace(line.begin(), line.end(), ',', ' ');
        std::istringstream numbers(line);
        if (double nm = 0; numbers >> nm) rows[nm] = {std::istream_iterator<double>(numbers), {}};
    }
    return rows;
}

/// A built-in table's sum over a range, as a multiple of a published column's.
double ratio_to_published(const std::string& builtin, const std::map<double, std::vector<double>>& rows, int column,
                          int from, int to) {
    const Curve& curve = builtin_table(builtin);
    double ours = 0;
    double theirs = 0;
    for (int nm = from; nm < to; ++nm) {
        ours += interpolate(curve.x, curve.y, nm);
        theirs += rows.at(nm).at(column);
    }
    return ours / theirs;
}

}  // namespace

TEST_CASE("the observer is the CIE's", "[spectrum]") {
    CHECK(cie_observer(555).y == 1);
    for (const auto& [nm, xyz] : published("cie1931_2deg_1nm.csv")) {
        CHECK(length(cie_observer(static_cast<int>(nm)) - Vec3{xyz[0], xyz[1], xyz[2]}) < 1e-5);
    }
}

TEST_CASE("sunlight and ozone agree with independent measurements in every 40 nm", "[spectrum]") {
    const auto sun = published("solar_tsis1_hsrs_1nm.csv");
    const auto ozone = published("ozone_xsec_1nm.csv");
    constexpr int at_293_k = 5;  // the built-in table was measured at 295 K
    for (int nm = 400; nm < 780 && !sun.empty(); nm += 40) {
        CAPTURE(nm);
        CHECK(ratio_to_published("solar", sun, 0, nm, nm + 40) == near(1, 0.035));
        if (nm >= 480 && nm < 700) CHECK(ratio_to_published("ozone", ozone, at_293_k, nm, nm + 40) == near(1, 0.035));
    }
}

TEST_CASE("the default sun gives about 133,000 lux", "[spectrum]") {
    const Scene scene = parse_scene("");
    const std::vector<double> rgb = channel_values(scene.sun.irradiance, Quantity::light, scene.spectrum);
    CHECK(0.2126 * rgb[0] + 0.7152 * rgb[1] + 0.0722 * rgb[2] == near(133000, 0.01));
}

TEST_CASE("three scattering coefficients on a power law give that law everywhere", "[spectrum]") {
    const Spectrum air = parse_scene("").atmosphere.constituents[0].scattering_per_km;
    for (const double nm : {360, 500, 830}) {
        CHECK(spectral_value(air, Quantity::coefficient, nm) == near(1.24062e-3 / std::pow(nm / 1000, 4), 3e-4));
    }
}

TEST_CASE("a colour's smooth spectrum has that colour", "[spectrum]") {
    const Vec3 colour = GENERATE(Vec3{0.3, 0.3, 0.3}, Vec3{0.35, 0.2, 0.1}, Vec3{0.1, 0.4, 0.8});
    CHECK(length(surface_colour([&](double nm) { return smooth_reflectance(colour, nm); }) - colour) < 1e-9);
    CHECK(length(light_colour([&](double nm) { return smooth_light(colour, nm); }) - colour) < 1e-9);
}

TEST_CASE("the mean over the spectral bands is the CIE's sum", "[spectrum]") {
    const Scene scene = parse_scene("");
    const Bands bands(scene.spectrum);
    const std::vector<Packet> sunlight = bands.tabulate(scene.sun.irradiance, Quantity::light);
    Vec3 sum;
    for (const Band& band : bands.all()) {
        std::array<double, 3> rgb{};
        bands.add_to_channels(band, sunlight[band.index], rgb);
        sum = sum + (1.0 / static_cast<double>(sunlight.size())) * to_vec3(rgb);
    }
    const Vec3 exact =
        light_colour([&](double nm) { return spectral_value(scene.sun.irradiance, Quantity::light, nm); });
    CHECK(length(sum - exact) < 1e-6 * length(exact));
}

}  // namespace airlight::test
