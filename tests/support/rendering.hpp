#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "airlight/realtime.hpp"
#include "airlight/reference.hpp"
#include "math/vec3.hpp"

namespace airlight::test {

using Overrides = std::vector<std::string>;

inline Overrides operator+(Overrides some, const Overrides& more) {
    some.insert(some.end(), more.begin(), more.end());
    return some;
}

/// The default scene in rgb mode under a sun of irradiance 1, with changes. `text` is a scene file to start from.
Scene rgb_scene(const Overrides& changes = {}, std::vector<Probe> probes = {}, const std::string& text = "");

/// Tables so large and steps so many that what is left of the real-time path's error is its method's.
Overrides fine_tables();

Probe probe_at(double altitude_m, double elevation_deg, double azimuth_deg = 0);
Probe probe_along(const Vec3& position, const Vec3& direction);

enum class Method { fast, plain, realtime };

/// The methods that an edge case is put to. If AIRLIGHT_TEST_SKY gives overrides, split by spaces, they go into every
/// `rgb_scene`, and only the real-time method is run.
std::vector<Method> methods(std::vector<Method> usual = {Method::fast, Method::realtime});

/// One renderer for all tests, with the validation layers on, so that any complaint fails the test that caused it.
RealtimeRenderer& shared_gpu();

/// Both check that every value is finite, and in rgb mode that none is negative.
std::vector<ProbeValue> measure(const Scene& scene, Method method, std::uint64_t spp, std::uint64_t seed = 0);
Image draw(const Scene& scene, Method method, std::uint64_t spp, std::uint64_t seed = 0);

}  // namespace airlight::test
