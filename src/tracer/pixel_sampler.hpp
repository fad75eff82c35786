#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tracer/integrator.hpp"
#include "tracer/sensor.hpp"

namespace airlight {

/// Turns a pixel and a sample's number into one independent estimate for each channel. Each thread has its own.
class PixelSampler {
public:
    PixelSampler(const World& world, const Sensor& sensor, std::uint64_t seed);

    /// Valid until the next call. Throws an Error that names the sample if it is not finite, or breaks a majorant.
    std::span<const double> sample(std::size_t pixel, std::uint64_t index);

    /// Whether a pixel whose samples have all been black might still be lit.
    bool may_hide_light(std::size_t pixel);

private:
    struct DiscInView {
        const Light* light;
        Window window;
    };

    void find_discs(std::size_t pixel);
    void trace(const Band& band, Random& random);

    const World& world_;
    const Sensor& sensor_;
    std::uint64_t seed_;
    Integrator integrator_;
    std::size_t pixel_ = SIZE_MAX;
    std::vector<DiscInView> discs_;
    std::vector<double> channels_;
};

}  // namespace airlight
