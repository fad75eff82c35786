#include "tracer/media/height_fog.hpp"

#include "math/quadrature.hpp"
#include "math/sampling.hpp"
#include "scene/contents.hpp"

namespace airlight {

HeightFog::HeightFog(const Scene& scene, const Bands& bands)
    : globe_(scene.planet.radius_km * metres_per_km),
      round_(is_round(scene.fog)),
      foot_{scene.camera.position_m[0], scene.camera.position_m[1], 0},
      radius_(scene.fog.radius_km * metres_per_km),
      base_(scene.fog.base_m),
      scale_height_(scene.fog.scale_height_m),
      floor_(fog_floor(scene)),
      top_(std::min(scene.fog.top_m, base_ + 50 * scale_height_)),  // above which floats would underflow
      ground_(round_ ? 0 : -globe_.altitude({foot_.x, foot_.y, 0})),
      sigma_t_(bands.tabulate(scene.fog.extinction_per_km, Quantity::coefficient, 1 / metres_per_km)),
      sigma_s_(bands.tabulate(scene.fog.albedo, Quantity::reflectance)),
      scatters_(!is_zero(scene.fog.albedo)),
      phase_(scene.fog.phase, bands) {
    for (std::size_t i = 0; i < sigma_s_.size(); ++i) sigma_s_[i] *= sigma_t_[i];
    const Camera place{.position_m = scene.camera.position_m};
    fingerprint =
        to_toml({.spectrum = bands.channels(), .planet = {scene.planet.radius_km}, .fog = scene.fog, .camera = place});
    if (!round_) return;
    const Vec3 camera = to_vec3(scene.camera.position_m);
    const Vec3 up = globe_.up(camera);
    axes_ = {tangents_of(up)[0], tangents_of(up)[1], up};
    foot_ = camera - globe_.altitude(camera) * up;
    floor_ = globe_.altitude_at(-square(std::min(radius_, globe_.radius())));
}

Box HeightFog::bounds() const {
    Box box;
    for (const double height : {floor_, top_}) {
        for (const double x : {-radius_, radius_}) {
            for (const double y : {-radius_, radius_}) box.add(foot_ + x * axes_[0] + y * axes_[1] + height * axes_[2]);
        }
    }
    return box;
}

/// It stops where the fog above is thin. Fog that is far wider than it is high is as good as a layer.
Lattice HeightFog::lattice() const {
    constexpr double thin = 0.05;
    const double bottom = std::max(floor_, ground_);
    const double depth = sigma_t_.front().largest() * density(bottom) * scale_height_;
    const double height = std::clamp(top_ - bottom, 1e-6 * scale_height_, scale_height_ * std::log(2 + depth / thin));
    if (radius_ > 16 * height) return {{foot_.x, foot_.y, bottom - ground_}, {1, 1, height}};
    return {{foot_.x - radius_, foot_.y - radius_, bottom - ground_},
            {2 * radius_, 2 * radius_, height},
            {32, 32, 32},
            false};
}

Interval HeightFog::inside(const Ray& ray, double distance) const {
    if (top_ <= floor_) return {};
    const auto [x, y, z] = in_cylinder(ray.origin);
    const Vec3 direction = turned(ray.direction);
    Interval slab = Interval{0, distance}.within(z, direction.z, floor_, top_);
    if (round_) {
        const Chord<double> chord = globe_.quick_chord(ray.origin, ray.direction);
        const double top = globe_.excess_at(top_);
        if (top_ <= 0 || (chord.excess > top && !chord.descends_into(top))) return {};
        slab.begin = std::max(slab.begin, chord.excess > top ? chord.entry(top) : 0);
        slab.end = std::min(slab.end, chord.descends_into(0) ? chord.entry(0) : chord.exit(top));
    }
    const double level = std::sqrt(square(direction.x) + square(direction.y));
    if (level == 0) return x * x + y * y <= square(radius_) ? slab : Interval{};

    // Seen from above, the ray passes the axis at `miss`, and is inside for `half` either way from there.
    const double miss = (x * direction.y - y * direction.x) / level;
    if (std::abs(miss) >= radius_) return {};
    const double half = std::sqrt((radius_ - miss) * (radius_ + miss));
    return slab.within((x * direction.x + y * direction.y) / level, level, -half, half);
}

template <class Visit>
void HeightFog::for_each_piece(const Ray& ray, Interval span, Visit visit) const {
    const Chord<double> chord = globe_.quick_chord(ray.origin, ray.direction);
    const double steepest =
        std::max(std::abs(chord.along + span.begin), std::abs(chord.along + span.end)) / globe_.radius();
    const double per_metre = std::max(steepest / (2 * scale_height_), 1 / std::sqrt(globe_.radius() * scale_height_));
    const int count = 1 + static_cast<int>((span.end - span.begin) * per_metre);
    for (int i = 0; i < count; ++i) {
        const double begin = std::lerp(span.begin, span.end, static_cast<double>(i) / count);
        const double end = std::lerp(span.begin, span.end, static_cast<double>(i + 1) / count);
        const double middle = (begin + end) / 2;
        const double altitude = globe_.quick_altitude(ray.at(middle));
        const double rise = (chord.along + middle) / (globe_.radius() + altitude);
        visit(begin, end, altitude - rise * (middle - begin), rise);
    }
}

/// One slab for every two scale heights, so that another medium's majorant can follow this one's falloff closely.
void HeightFog::add_majorants(const Ray& ray, double distance, const Band& band,
                              std::vector<MajorantSegment>& segments) const {
    const Interval span = inside(ray, distance);
    if (span.empty()) return;
    const double headroom = 1.0001 + 1e-15 * (std::abs(ray.origin.z) + span.end) / scale_height_;  // for rounding
    if (round_) {
        return for_each_piece(ray, span, [&](double begin, double end, double height, double rise) {
            segments.emplace_back(sigma_t_[band.index] * static_cast<float>(headroom * density(height)), begin, end,
                                  rise / scale_height_);
        });
    }
    const double falloff = ray.direction.z / scale_height_;
    const int count = 1 + static_cast<int>(std::abs(falloff) * (span.end - span.begin) / 2);
    double begin = span.begin;
    for (int i = 1; i <= count; ++i) {
        const double end = std::lerp(span.begin, span.end, static_cast<double>(i) / count);
        segments.emplace_back(sigma_t_[band.index] * static_cast<float>(headroom * density(ray.at(begin).z)), begin,
                              end, falloff);
        begin = end;
    }
}

Packet HeightFog::extinction(const Vec3& point, const Vec3& direction, const Band& band, Vertex* vertex) const {
    const double height = height_of(point);
    const auto [x, y, z] = in_cylinder(point);
    if (height > top_ || z < floor_ || x * x + y * y > square(radius_)) return 0;
    const auto here = static_cast<float>(density(height));
    if (vertex != nullptr && scatters_) phase_.add_lobes(*vertex, direction, sigma_s_[band.index] * here, band);
    return sigma_t_[band.index] * here;
}

std::optional<Packet> HeightFog::transmittance(const Ray& ray, double distance, const Band& band) const {
    const Interval span = inside(ray, distance);
    if (span.empty()) return 1;
    double column = 0;
    if (round_) {
        for_each_piece(ray, span, [&](double begin, double end, double, double) {
            column += gauss_legendre([&](double t) { return density(height_of(ray.at(t))); }, begin, end);
        });
    } else {
        column = density(ray.at(span.begin).z) * faded_length(span.end - span.begin, ray.direction.z / scale_height_);
    }
    return exp(sigma_t_[band.index] * static_cast<float>(-column));
}

}  // namespace airlight
