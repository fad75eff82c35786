#include "tracer/film/sensor.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

namespace airlight {
namespace {

constexpr int cull_side = 16;

/// Grows a rectangle to hold every cell of a pixel's quadtree that may look into a cone.
class WindowSearch {
public:
    WindowSearch(const View& view, double x, double y, const Cone& cone) : view_(view), x_(x), y_(y), cone_(cone) {}

    std::optional<Window> run() {
        visit(0, 0, 1);
        return right_ > left_ ? std::optional(Window{left_, top_, right_ - left_, bottom_ - top_}) : std::nullopt;
    }

private:
    void visit(double u, double v, double side) {
        if (u >= left_ && u + side <= right_ && v >= top_ && v + side <= bottom_) return;
        const double spread = side * view_.pixel_angle() * 0.7072;  // half a diagonal
        const double angle = angle_between(view_.ray(x_ + u + side / 2, y_ + v + side / 2).direction, cone_.axis);
        if (angle - spread > cone_.half_angle) return;

        const bool fine_enough = side <= 1.0 / 256 && spread < cone_.half_angle / 32;
        if (angle + spread <= cone_.half_angle || fine_enough) {
            left_ = std::min(left_, u);
            top_ = std::min(top_, v);
            right_ = std::max(right_, u + side);
            bottom_ = std::max(bottom_, v + side);
            return;
        }
        for (const double du : {0.0, side / 2}) {
            for (const double dv : {0.0, side / 2}) visit(u + du, v + dv, side / 2);
        }
    }

    const View& view_;
    double x_;
    double y_;
    Cone cone_;
    double left_ = 1;
    double top_ = 1;
    double right_ = 0;
    double bottom_ = 0;
};

std::pair<double, double> corner(std::size_t pixel, int columns) {
    const std::size_t row = pixel / columns;
    return {static_cast<double>(pixel % columns), static_cast<double>(row)};
}

}  // namespace

Sensor::Sensor(std::vector<Probe> probes) : probes_(std::move(probes)) {
    for (const Probe& probe : probes_) {
        probe_rays_.push_back(probe_ray(probe));
        probe_ups_.push_back(direction_from_angles(probe.elevation_deg + 90, probe.azimuth_deg));
    }
}

Response Sensor::response(std::size_t pixel, const Ray& ray) const {
    Response made(ray.direction, view_ ? view_->up : probe_ups_[pixel]);
    if (polariser_) made.put_polariser(*polariser_);
    return made;
}

std::optional<Ray> Sensor::ray(std::size_t pixel, double u, double v) const {
    if (!view_) return probe_rays_[pixel];
    const auto [x, y] = corner(pixel, view_->width);
    return view_->covers(x + u, y + v) ? std::optional(view_->ray(x + u, y + v)) : std::nullopt;
}

std::optional<Window> Sensor::window(std::size_t pixel, const Cone& cone) const {
    if (!view_) {
        const bool inside =
            angle_between(probe_rays_[pixel].direction, cone.axis) <= cone.half_angle && reach(pixel) == infinity;
        return inside ? std::optional(Window{0, 0, 1, 1}) : std::nullopt;
    }
    const auto [x, y] = corner(pixel, view_->width);
    return WindowSearch(*view_, x, y, cone).run();
}

std::optional<Vec3> Sensor::eye() const {
    return view_ && view_->projection != Camera::Projection::orthographic ? std::optional(view_->position)
                                                                          : std::nullopt;
}

std::size_t Sensor::tile_of(std::size_t pixel) const {
    return view_ ? pixel / view_->width / cull_side * view_->width + pixel % view_->width / cull_side : 0;
}

bool Sensor::tile_may_see(std::size_t pixel, const Cone& cone) const {
    if (!view_) return true;
    const auto [x, y] = corner(pixel, view_->width);
    const Ray middle =
        view_->ray((std::floor(x / cull_side) + 0.5) * cull_side, (std::floor(y / cull_side) + 0.5) * cull_side);
    return angle_between(middle.direction, cone.axis) <= cone.half_angle + cull_side * view_->pixel_angle();
}

std::string Sensor::describe(std::size_t pixel, std::uint64_t sample) const {
    if (!view_) return fmt::format("probe '{0}', sample {2} (--replay {1},{2})", probes_[pixel].name, pixel, sample);
    const auto [x, y] = corner(pixel, view_->width);
    return fmt::format("pixel ({0}, {1}), sample {2} (--replay {0},{1},{2})", x, y, sample);
}

}  // namespace airlight
