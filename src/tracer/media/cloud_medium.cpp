#include "tracer/media/cloud_medium.hpp"

#include "scene/contents.hpp"
#include "tracer/media/shell_walk.hpp"

namespace airlight {
namespace {

constexpr int voxels_per_cell = 4;
/// The majorant's optical depth over one stretch. One flight in seven outlasts it.
constexpr double depth_of_stretch = 2;
/// Rounding may put a point just outside the layer, or a density just above its bound.
constexpr double cloud_margin = 1e-7;
constexpr float cloud_headroom = 1.0001F;

/// A ray's way through the cells along one axis (Amanatides and Woo 1987).
class AxisWalk {
public:
    /// The ray's place at distance t is start + t × slope, in cells.
    AxisWalk(double start, double slope, double t, int count, bool wraps) : count_(count), wraps_(wraps) {
        if (count == 1) return;
        const double place = start + t * slope;
        const double whole = wraps ? std::floor(place) : std::clamp(std::floor(place), 0.0, count - 1.0);
        cell = static_cast<int>(whole - count * std::floor(whole / count));
        if (slope == 0) return;
        step_ = slope > 0 ? 1 : -1;
        stride_ = 1 / std::abs(slope);
        next = t + std::max(slope > 0 ? whole + 1 - place : place - whole, 0.0) * stride_;
    }

    void advance() {
        next += stride_;
        cell += step_;
        if (cell < 0 || cell == count_) cell -= wraps_ ? step_ * count_ : step_;
    }

    int cell = 0;
    double next = infinity;  ///< Where the ray leaves that cell

private:
    int count_;
    bool wraps_;
    int step_ = 0;
    double stride_ = 0;
};

std::array<int, 3> majorant_cells(std::array<int, 3> voxels) {
    for (int& count : voxels) count = (count + voxels_per_cell - 1) / voxels_per_cell;
    return voxels;
}

}  // namespace

CloudMedium::CloudMedium(const Scene& scene, const Bands& bands, Estimator estimator)
    : field_(scene.clouds),
      globe_(scene.planet.radius_km * metres_per_km),
      bottom_(scene.clouds.bottom_km * metres_per_km),
      thickness_(scene.clouds.thickness_km * metres_per_km),
      corner_(field_.corner_m(scene.clouds)),
      greatest_(field_.greatest(majorant_cells(field_.voxels.size))),
      boundaries_{0},
      layer_is_empty_(greatest_.size[2], 1),
      sigma_t_(bands.tabulate(scene.clouds.extinction_per_km, Quantity::coefficient, 1 / metres_per_km)),
      sigma_s_(bands.tabulate(scene.clouds.albedo, Quantity::reflectance)),
      scatters_(!is_zero(scene.clouds.albedo)),
      analytic_(estimator == Estimator::fast && scene.clouds.shape == Clouds::Shape::uniform),
      phase_(make_phase_function(scene.clouds.phase)) {
    for (std::size_t i = 0; i < sigma_s_.size(); ++i) sigma_s_[i] *= sigma_t_[i];
    const int layers = greatest_.size[2];
    for (int i = 0; i <= layers; ++i) {
        const double height = std::lerp(-cloud_margin, 1 + cloud_margin, 1.0 * i / layers);
        boundaries_.push_back(globe_.excess_at(std::max(bottom_ + height * thickness_, 0.0)));
    }
    greatest_.for_each([&](int x, int y, int z) {
        if (greatest_.at(x, y, z) > 0) layer_is_empty_[z] = 0;
    });
}

template <class Visit>
bool CloudMedium::cross_layer(const Ray& ray, int layer, Interval span, Visit visit) const {
    const auto walk = [&](std::size_t axis, double origin, double direction) {
        const double scale = greatest_.size[axis] / field_.width_m[axis];
        return AxisWalk((origin - corner_[axis]) * scale, direction * scale, span.begin, greatest_.size[axis],
                        field_.tiled);
    };
    AxisWalk x = walk(0, ray.origin.x, ray.direction.x);
    AxisWalk y = walk(1, ray.origin.y, ray.direction.y);
    for (double t = span.begin; t < span.end;) {
        const double end = std::min(std::min(x.next, y.next), span.end);
        const float density = greatest_.at(x.cell, y.cell, layer);
        if (density > 0 && end > t && !visit(density, t, end)) return false;
        (x.next < y.next ? x : y).advance();
        t = end;
    }
    return true;
}

template <class Visit>
void CloudMedium::cross_cells(const Ray& ray, double distance, Visit visit) const {
    Interval inside{0, distance};
    if (!field_.tiled) {
        const auto [east, north] = field_.width_m;
        inside =
            inside.within((ray.origin.x - corner_[0]) / east, ray.direction.x / east, -cloud_margin, 1 + cloud_margin)
                .within((ray.origin.y - corner_[1]) / north, ray.direction.y / north, -cloud_margin, 1 + cloud_margin);
        if (inside.empty()) return;
    }
    const Chord<double> chord = globe_.quick_chord(ray.origin, ray.direction);
    cross_shells(boundaries_, chord, inside.end, [&](std::size_t shell, double begin, double end) {
        if (shell == 0 || layer_is_empty_[shell - 1] != 0 || end <= inside.begin) return true;
        return cross_layer(ray, static_cast<int>(shell) - 1, {std::max(begin, inside.begin), end}, visit);
    });
}

void CloudMedium::add_majorants(const Ray& ray, double distance, const Band& band,
                                std::vector<MajorantSegment>& segments) const {
    cross_cells(ray, distance, [&](float density, double begin, double end) {
        segments.emplace_back(sigma_t_[band.index] * (cloud_headroom * density), begin, end);
        return true;
    });
}

double CloudMedium::add_nearest_majorants(const Ray& ray, double distance, const Band& band,
                                          std::vector<MajorantSegment>& segments) const {
    const Packet& sigma_t = sigma_t_[band.index];
    const double most = sigma_t.largest();
    double depth = 0;
    cross_cells(ray, distance, [&](float density, double begin, double end) {
        segments.emplace_back(sigma_t * (cloud_headroom * density), begin, end);
        depth += most * density * (end - begin);
        return depth < depth_of_stretch;
    });
    return depth < depth_of_stretch ? distance : segments.back().end;
}

Packet CloudMedium::extinction(const Vec3& point, const Vec3& direction, const Band& band, Vertex* vertex) const {
    const double height = (std::max(globe_.quick_altitude(point), 0.0) - bottom_) / thickness_;
    const float density =
        field_.density((point.x - corner_[0]) / field_.width_m[0], (point.y - corner_[1]) / field_.width_m[1], height);
    if (vertex != nullptr && scatters_ && density > 0)
        vertex->add_lobe(*phase_, direction, sigma_s_[band.index] * density);
    return sigma_t_[band.index] * density;
}

std::optional<Packet> CloudMedium::transmittance(const Ray& ray, double distance, const Band& band) const {
    if (!analytic_) return std::nullopt;
    double inside = 0;
    cross_cells(ray, distance, [&](float, double begin, double end) {
        inside += end - begin;
        return true;
    });
    return exp(sigma_t_[band.index] * static_cast<float>(-inside));
}

}  // namespace airlight
