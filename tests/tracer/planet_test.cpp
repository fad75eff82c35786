#include "tracer/planet.hpp"

#include "support/catch.hpp"
#include "support/hard_rays.hpp"

namespace airlight::test {
namespace {

template <class To, class From>
Vector3<To> converted(const Vector3<From>& v) {
    return {static_cast<To>(v.x), static_cast<To>(v.y), static_cast<To>(v.z)};
}

/// How many of the hard rays a method gets wrong by more than a relative tolerance.
template <class T, class Method>
int planet_failures(double tolerance, Method method) {
    const T radius = 6360e3;
    int failures = 0;
    for (const Ray& ray : hard_rays(radius)) {
        const Vector3<T> origin = converted<T>(ray.origin);
        const Vector3<T> direction = converted<T>(ray.direction);
        const Exact exact = exact_hit(converted<Quad>(origin), converted<Quad>(direction), radius);
        if (exact.altitude <= 0) continue;  // rounding the ray to T has sunk it
        const Exact found = method(origin, direction, radius);
        const bool same_hit = exact.distance == infinity ? found.distance == infinity
                                                         : std::abs(found.distance / exact.distance - 1) < tolerance;
        failures += same_hit && std::abs(found.altitude / exact.altitude - 1) < tolerance ? 0 : 1;
    }
    return failures;
}

}  // namespace

TEST_CASE("planet hits and altitudes agree with quad precision, where plain floats fail", "[tracer]") {
    const auto double_word = [](const auto& origin, const auto& direction, auto radius) {
        const Globe<decltype(radius)> globe(radius);
        const auto hit = globe.hit(origin, direction);
        return Exact{globe.altitude(origin), hit ? *hit : infinity};
    };
    const auto textbook = [](const auto& origin, const auto& direction, auto radius) {
        auto p = origin;
        p.z += radius;
        const auto b = dot(p, direction);
        const auto discriminant = b * b - (dot(p, p) - radius * radius);
        return Exact{length(p) - radius, b < 0 && discriminant > 0 ? -b - std::sqrt(discriminant) : infinity};
    };
    CHECK(planet_failures<double>(2e-15, double_word) == 0);
    CHECK(planet_failures<float>(2e-6, double_word) == 0);
    CHECK(planet_failures<float>(1e-2, textbook) > 100);
}

}  // namespace airlight::test
