#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "math/random.hpp"
#include "support/catch.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

/// Makes valid scenes, from the mild to the absurd. All have three constituents, since the GPU compiles for each count.
class SceneMaker {
public:
    explicit SceneMaker(int seed) : random_(seed) {}

    /// Every light in it is times `brightness`.
    std::string text(double brightness) {
        const double radius = spread(0.1, 1e5);
        const double height = radius * spread(1e-3, 0.5);
        std::string text =
            fmt::format("spectrum = {}\n",
                        one_of({"{ mode = 'rgb' }", "{ mode = 'rgb' }", "{}", "{ wavelengths_nm = [400, 900] }"}));
        add(text, "planet = {{ radius_km = {}, albedo = {} }}", radius, one_of({"0", "1", "[0.1, 0.9, 0.4]"}));
        add(text, "sun.elevation_deg = {}", angle());
        add(text, "sun.angular_diameter_deg = {}", one_of({"0", "0.5", "30"}));
        add(text, "sun.irradiance = {}", brightness * spread(1e-3, 1e6));
        add(text, "environment.radiance = {}", chance(0.3) ? brightness * spread(1e-3, 1e3) : 0);
        add(text, "camera.projection = '{}'", one_of({"perspective", "fisheye", "equirectangular"}));
        add(text, "camera.position_m = [0, 0, {}]", chance(0.2) ? 0 : 1000 * height * spread(1e-5, 30));
        add(text, "camera.elevation_deg = {}\ncamera.resolution = [5, 4]", angle());
        add(text, "camera.roll_deg = {}", angle());
        add(text, "realtime.quality = 'low'\nrealtime.multiple_scattering_size = [8, 8]\natmosphere.height_km = {}",
            height);
        if (chance(0.3)) {
            add(text, "[clouds]\nvoxels = [16, 4]\nbottom_km = {}\nthickness_km = {}", 0.1 * height, 0.2 * height);
            add(text, "coverage = {}", one_of({"0", "0.5", "1"}));
            add(text, "extinction_per_km = {}", coefficients(5 / height));
            add(text, "phase = {}", phase());
        }
        if (chance(0.3)) {
            add(text, "[fog]\nextinction_per_km = {}", coefficients(10 / height));
            add(text, "scale_height_m = {0}\ntop_m = {0}\nradius_km = {1}", 100 * height, std::min(0.1 * height, 1e4));
            add(text, "[[light]]\nposition_m = [{0}, 0, {0}]\nintensity = {1}", 30 * height,
                brightness * height * height);
        }
        for (int i = 0; i < 3; ++i) add_constituent(text, height);
        return text;
    }

private:
    template <class... Values>
    static void add(std::string& text, fmt::format_string<Values...> line, Values&&... values) {
        text += fmt::format(line, std::forward<Values>(values)...) + "\n";
    }

    void add_constituent(std::string& text, double height) {
        add(text, "[[atmosphere.constituent]]\nscattering_per_km = {}", coefficients(1 / height));
        add(text, "absorption_per_km = {}", coefficients(1 / height));
        add(text, "phase = {}", phase());
        const double length = height * spread(1e-3, 2);
        add(text, "density = {{ {} }}",
            one_of({fmt::format("scale_height_km = {}", length), "type = 'constant'",
                    fmt::format("type = 'tent', center_km = {}, half_width_km = {}", height / 3, length)}));
    }

    bool chance(double probability) { return random_.uniform() < probability; }
    double spread(double low, double high) { return low * std::pow(high / low, random_.uniform()); }
    double angle() { return chance(0.3) ? 90.0 * (random_.below(3) - 1) : 120 * random_.uniform() - 30; }
    std::string one_of(const std::vector<std::string>& choices) {
        return choices[random_.below(static_cast<int>(choices.size()))];
    }

    std::string coefficients(double unit) {
        std::array<double, 3> rgb{};
        const double size = unit * spread(1e-4, 3);
        for (double& value : rgb) value = chance(0.2) ? 0 : size * spread(0.5, 2);
        return fmt::format("[{}]", fmt::join(rgb, ", "));
    }
    std::string phase() {
        return one_of({"{ type = 'rayleigh' }", "{ type = 'isotropic' }", "{ type = 'henyey_greenstein', g = 0.99 }",
                       "{ type = 'cornette_shanks', g = -0.7 }", "{ type = 'double_henyey_greenstein' }"});
    }

    Random random_;
};

}  // namespace

TEST_CASE("any valid scene survives being written and read again", "[properties]") {
    for (int seed = 0; seed < 100; ++seed) {
        const Scene scene = parse_scene(SceneMaker(seed).text(1));
        CHECK(to_toml(parse_scene(to_toml(scene))) == to_toml(scene));
    }
}

TEST_CASE("any valid scene gives a finite image in both renderers, which scales with its light", "[properties][slow]") {
    const int seed = GENERATE(range(0, 24));
    const std::string text = SceneMaker(seed).text(1);
    CAPTURE(seed, text);
    const auto image_of = [&](const std::string& scene, Method method) {
        // `draw` would refuse the negative pixels that very few guided samples can give.
        Image image = method == Method::realtime ? draw(parse_scene(scene), method, 0)
                                                 : ReferenceRenderer(parse_scene(scene)).render({.spp = 16}).image;
        REQUIRE(std::all_of(image.radiance.begin(), image.radiance.end(),
                            [](float value) { return std::isfinite(value); }));
        return image;
    };
    for (const Method method : {Method::fast, Method::realtime}) {
        const Image dim = image_of(text, method);
        const Image bright = image_of(SceneMaker(seed).text(64), method);
        // A power of two changes no rounding, so both take the same paths.
        for (std::size_t i = 0; i < dim.radiance.size(); ++i)
            CHECK(bright.radiance[i] == Approx(64 * dim.radiance[i]).epsilon(1e-4).margin(1e-30));
    }
}

}  // namespace airlight::test
