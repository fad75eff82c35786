#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "scene/camera.hpp"
#include "tracer/lights/light.hpp"
#include "tracer/polarisation.hpp"

namespace airlight {

/// A rectangle within a pixel, whose own sides are 1.
struct Window {
    double u = 0;
    double v = 0;
    double width = 0;
    double height = 0;
};

/// The things to be measured: a camera's pixels, or a row of probes, which are pixels with no width.
class Sensor {
public:
    explicit Sensor(const Camera& camera)
        : view_(camera), polariser_(camera.polariser ? std::optional(radians(camera.polariser_deg)) : std::nullopt) {}
    explicit Sensor(std::vector<Probe> probes);

    bool is_image() const { return view_.has_value(); }
    int columns() const { return view_ ? view_->width : static_cast<int>(probes_.size()); }
    int rows() const { return view_ ? view_->height : 1; }
    std::size_t size() const { return static_cast<std::size_t>(columns()) * rows(); }

    /// The ray through the point (u, v) of a pixel, unless that lies outside a fisheye's circle.
    std::optional<Ray> ray(std::size_t pixel, double u, double v) const;

    /// To polarised light along one of a pixel's rays.
    Response response(std::size_t pixel, const Ray& ray) const;

    /// How far a pixel's rays go.
    double reach(std::size_t pixel) const {
        return !view_ && probes_[pixel].reach_m > 0 ? probes_[pixel].reach_m : infinity;
    }

    /// A tight rectangle about the part of a pixel that looks into the cone, if any part does.
    std::optional<Window> window(std::size_t pixel, const Cone& cone) const;

    /// Where all rays start, if they fan out from one point.
    std::optional<Vec3> eye() const;

    /// A quick test that holds for a whole square of pixels, so that a scene's many cones need not be tried in each.
    std::size_t tile_of(std::size_t pixel) const;
    bool tile_may_see(std::size_t pixel, const Cone& cone) const;

    /// A sample's name in a message, with the option that replays it.
    std::string describe(std::size_t pixel, std::uint64_t sample) const;

private:
    std::optional<View> view_;
    std::optional<double> polariser_;  ///< Its angle
    std::vector<Probe> probes_;
    std::vector<Ray> probe_rays_;
    std::vector<Vec3> probe_ups_;
};

}  // namespace airlight
