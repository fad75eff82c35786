#include "math/constants.hpp"
#include "particles/phase_by_wavelength.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/rendering.hpp"

namespace airlight::test {

TEST_CASE("a sphere's efficiencies are those of Bohren and Huffman's example, and Wiscombe's", "[particles]") {
    const Efficiencies glass = MieSeries(2 * pi * 0.525 / 0.6328, 1.55).efficiencies();
    CHECK(glass.extinction == near(3.10543, 1e-5));
    CHECK(glass.scattering == near(3.10543, 1e-5));
    const Efficiencies drop = MieSeries(100, {1.33, 1e-5}).efficiencies();
    CHECK(drop.extinction == near(2.101321, 1e-5));
    CHECK(drop.scattering == near(2.096594, 1e-5));
}

TEST_CASE("a small sphere scatters as a dipole", "[particles]") {
    constexpr double x = 0.001;
    CHECK(MieSeries(x, 1.5).efficiencies().scattering == near(8.0 / 3 * std::pow(x, 4) * square(1.25 / 4.25), 1e-5));
    const SphereMatrix matrix = phase_matrix(std::array{SizeSample{x, 1}}, 1.5, std::array{60.0}).front();
    CHECK(matrix.p11 == near(3 * 1.25 / (16 * pi), 1e-5));
    CHECK(matrix.p12 / matrix.p11 == near(-0.75 / 1.25, 1e-5));
    CHECK(matrix.p33 / matrix.p11 == near(1 / 1.25, 1e-5));
}

TEST_CASE("small spheres of many sizes scatter by the sixth moment of their radius", "[particles]") {
    // Over the fourth power of the effective radius, the fourth moment by area is (1 + v)(1 + 2v)(1 + 3v) for the gamma
    // distribution, and (1 + v)⁶ for the lognormal one.
    const auto [name, moment] =
        GENERATE(table<std::string, double>({{"gamma", 1.2 * 1.4 * 1.6}, {"lognormal", std::pow(1.2, 6)}}));
    const Scene scene = rgb_scene(
        {}, {},
        "fog.spheres_per_cm3 = 1e9\nfog.phase = { type = 'mie', effective_radius_um = 0.001, effective_variance = 0.2, "
        "refractive_index = 1.5, distribution = '" +
            name + "' }");
    const double efficiency = 8.0 / 3 * std::pow(2 * pi / 550, 4) * square(1.25 / 4.25) * moment;
    const double area_m2 = pi * 1e-18 * (name == "gamma" ? 0.8 * 0.6 : std::pow(1.2, -3));
    CHECK(spectral_value(scene.fog.extinction_per_km, Quantity::coefficient, 550) ==
          near(1e15 * area_m2 * efficiency * 1000, 1e-3));
}

TEST_CASE("spheres too large to sum are refused with their size", "[particles]") {
    const Scene scene = rgb_scene({}, {}, "fog.phase = { type = 'mie', effective_radius_um = 900 }");
    CHECK_THROWS_WITH(sphere_table(scene.fog.phase.spheres, 550), has("900") && has("size parameter"));
}

TEST_CASE("each channel scatters by its own phase function, in air, fog and cloud", "[particles][slow]") {
    const std::string medium =
        GENERATE("[[atmosphere.constituent]]\nscattering_per_km = 0.5\ndensity.scale_height_km = 1\n",
                 "[fog]\nextinction_per_km = 10\n", "[clouds]\nshape = 'uniform'\nextinction_per_km = 0.3\n");
    const Method method = GENERATE(Method::fast, Method::plain, Method::realtime);
    const auto under = [&](const std::string& g, const std::string& order) {
        const Overrides changes = {"atmosphere.preset=none", "render.max_order=" + order, "sun.elevation_deg=40",
                                   "sun.azimuth_deg=0"};
        const std::string phase = "phase = { type = 'henyey_greenstein', g = " + g + " }";
        return measure(rgb_scene(changes, {probe_at(2, 55)}, medium + phase), method, 10000).front();
    };
    const std::string order = method == Method::realtime ? "1" : "3";
    const ProbeValue mixed = under("[0.7, 0.3, -0.4]", order);
    CAPTURE(medium, method);
    check_consistent(estimate_of(mixed, 0), estimate_of(under("0.7", order), 0), 0.002);
    check_consistent(estimate_of(mixed, 2), estimate_of(under("-0.4", order), 2), 0.002);
}

TEST_CASE("tables by wavelength are blended once each is normalised, and survive being written", "[particles]") {
    const Scene scene = rgb_scene({}, {}, R"([fog.phase]
        type = "table"
        by_wavelength = [{ wavelength_nm = 700, angles_deg = [0, 90, 180], values = [20, 10, 0] },
                         { wavelength_nm = 400, angles_deg = [0, 180], values = [1, 1] }])");
    const Phase blended = phase_at_wavelength(checked(scene).fog.phase, 475);
    CHECK(blended.table.y.front() / blended.table.y.back() == near(1.25 / 0.75, 1e-9));
}

}  // namespace airlight::test
