#include "realtime/floats.hpp"
#include "realtime/gpu/kernel.hpp"
#include "support/catch.hpp"
#include "support/hard_rays.hpp"

namespace airlight::test {
namespace {

constexpr std::initializer_list<std::uint32_t> planet_test_code =
#include "planet_test.spv.inc"
    ;

using Float4 = std::array<float, 4>;

/// Appends a vector's two parts, and returns their exact sum.
Vector3<Quad> add_wide(std::vector<Float4>& list, const Vec3& v) {
    const shader::Float3 high = shader::high_part(v);
    const shader::Float3 low = shader::low_part(v);
    list.push_back({high[0], high[1], high[2]});
    list.push_back({low[0], low[1], low[2]});
    return {Quad{high[0]} + low[0], Quad{high[1]} + low[1], Quad{high[2]} + low[2]};
}

}  // namespace

TEST_CASE("the shader's planet hits and altitudes agree with quad precision, where plain floats fail", "[realtime]") {
    constexpr double radius_km = 6360;
    std::vector<Float4> inputs;
    std::vector<Exact> exact;
    std::vector<double> slack;
    for (const Ray& ray : hard_rays(radius_km * metres_per_km)) {
        const Vector3<Quad> origin = add_wide(inputs, (1 / metres_per_km) * ray.origin);
        exact.push_back(exact_hit(origin, add_wide(inputs, ray.direction), radius_km));
        // 48 bits place a point to 2^-48 of its distance from the origin. A few of those are allowed, in height.
        slack.push_back(0x1p-46 * length(ray.origin) / metres_per_km / exact.back().altitude);
    }

    gpu::Device device({.validation = true});
    gpu::Commands commands(device);
    gpu::Buffer rays(device);
    gpu::Buffer results(device);
    rays.upload(gpu::bytes_of(inputs));
    results.resize(exact.size() * sizeof(Float4));
    gpu::Kernel kernel(device, "test", planet_test_code);
    const shader::Float2 radius = shader::float_float(radius_km);
    kernel.run(commands,
               {{reads(0, rays), writes(1, results)}, gpu::bytes_of(radius), {}, {static_cast<int>(exact.size()), 1}});
    commands.submit();

    const auto failures = [&](std::size_t first, double tolerance) {
        int count = 0;
        for (std::size_t i = 0; i < exact.size(); ++i) {
            const float altitude = results.contents<Float4>()[i][first];
            const float distance = results.contents<Float4>()[i][first + 1];
            // Near a graze, a change of height moves the hit by its square root.
            const bool same_hit = exact[i].distance == infinity
                                      ? distance < 0 || slack[i] > 1e-6
                                      : std::abs(distance / exact[i].distance - 1) < tolerance + std::sqrt(slack[i]) ||
                                            (distance < 0 && slack[i] > 1e-6);
            count += same_hit && std::abs(altitude / exact[i].altitude - 1) < tolerance + slack[i] ? 0 : 1;
        }
        return count;
    };
    CHECK(failures(0, 2e-6) == 0);
    CHECK(failures(2, 1e-2) > 100);
}

}  // namespace airlight::test
