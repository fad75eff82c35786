#include "support/rendering.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iterator>
#include <sstream>

#include "math/constants.hpp"
#include "spectrum/spectrum.hpp"
#include "support/catch.hpp"

namespace airlight::test {
namespace {

template <class Values>
bool are_physical(const Values& values, const Scene& scene) {
    return std::all_of(values.begin(), values.end(), [&](double value) {
        return std::isfinite(value) && (value >= 0 || is_spectral(scene.spectrum));
    });
}

Estimator estimator_of(Method method) { return method == Method::plain ? Estimator::plain : Estimator::fast; }

Overrides sky_under_test() {
    const char* keys = std::getenv("AIRLIGHT_TEST_SKY");
    std::istringstream words(keys != nullptr ? keys : "");
    return {std::istream_iterator<std::string>(words), {}};
}

}  // namespace

std::vector<Method> methods(std::vector<Method> usual) {
    return sky_under_test().empty() ? std::move(usual) : std::vector{Method::realtime};
}

Scene rgb_scene(const Overrides& changes, std::vector<Probe> probes, const std::string& text) {
    Scene scene = parse_scene(text, Overrides{"spectrum.mode=rgb", "sun.irradiance=1"} + sky_under_test() + changes);
    scene.probes = std::move(probes);
    return scene;
}

Overrides fine_tables() {
    return {"realtime.transmittance_size=[512,256]",
            "realtime.transmittance_steps=200",
            "realtime.sky_view_size=[256,256]",
            "realtime.min_steps=200",
            "realtime.max_steps=200",
            "realtime.aerial_size=[64,64,64]"};
}

Probe probe_at(double altitude_m, double elevation_deg, double azimuth_deg) {
    return {"probe", {0, 0, altitude_m}, elevation_deg, azimuth_deg};
}

Probe probe_along(const Vec3& position, const Vec3& direction) {
    return {"probe",
            {position.x, position.y, position.z},
            std::atan2(direction.z, std::hypot(direction.x, direction.y)) / radians(1),
            std::atan2(direction.x, direction.y) / radians(1)};
}

RealtimeRenderer& shared_gpu() {
    // Never destroyed: the layers' own statics may be gone by then.
    static auto* const renderer = new RealtimeRenderer({.validation = true});
    return *renderer;
}

std::vector<ProbeValue> measure(const Scene& scene, Method method, std::uint64_t spp, std::uint64_t seed) {
    std::vector<ProbeValue> values =
        method == Method::realtime
            ? shared_gpu().probe(scene).probes
            : ReferenceRenderer(scene, estimator_of(method)).probe({.spp = spp, .seed = seed}).probes;
    REQUIRE(
        std::all_of(values.begin(), values.end(), [&](auto& value) { return are_physical(value.radiance, scene); }));
    return values;
}

Image draw(const Scene& scene, Method method, std::uint64_t spp, std::uint64_t seed) {
    Image image = method == Method::realtime
                      ? shared_gpu().render(scene).image
                      : ReferenceRenderer(scene, estimator_of(method)).render({.spp = spp, .seed = seed}).image;
    REQUIRE(are_physical(image.radiance, scene));
    return image;
}

}  // namespace airlight::test
