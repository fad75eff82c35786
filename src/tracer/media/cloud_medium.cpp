#include "tracer/media/cloud_medium.hpp"

#include <fmt/format.h>

#include "files/kept.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

constexpr int voxels_per_cell = 4;
/// The majorant's optical depth over one stretch. One flight in seven outlasts it.
constexpr double depth_of_stretch = 2;
/// In a faint cloud, a few collisions that each dim a shadow ray a little are far less noisy than a rare one that ends
/// it.
constexpr double least_collisions_in_layer = 3;
/// Rounding may put a point just outside the layer, or a density just above its bound.
constexpr double cloud_margin = 1e-7;
constexpr float cloud_headroom = 1.0001F;

Lattice majorant_cells(const CloudField& field, const Clouds& clouds) {
    // The wind makes no difference to a uniform layer.
    const auto [x, y] = clouds.shape == Clouds::Shape::uniform ? std::array<double, 2>{} : field.corner_m(clouds);
    Lattice lattice{{x, y, clouds.bottom_km * metres_per_km},
                    {field.width_m[0], field.width_m[1], clouds.thickness_km * metres_per_km},
                    field.voxels.size,
                    field.tiled};
    for (int& count : lattice.cells) count = (count + voxels_per_cell - 1) / voxels_per_cell;
    return lattice;
}

std::vector<CloudMedium::Bounds> bounds_by_cell(const CloudField& field, const std::array<int, 3>& cells) {
    const std::vector<float> least = field.least(cells).values;
    const std::vector<float> greatest = field.greatest(cells).values;
    std::vector<CloudMedium::Bounds> bounds(least.size());
    for (std::size_t i = 0; i < bounds.size(); ++i)
        bounds[i] = {least[i], greatest[i] * (least[i] < greatest[i] ? cloud_headroom : 1)};
    return bounds;
}

Vec3 reciprocals(const Vec3& v) { return {1 / v.x, 1 / v.y, 1 / v.z}; }

}  // namespace

CloudMedium::CloudMedium(const Clouds& clouds, const Planet& planet, const Bands& bands, Estimator estimator)
    : kept_field_(kept_field(clouds)),
      field_(*kept_field_),
      globe_(planet.radius_km * metres_per_km),
      cells_(majorant_cells(field_, clouds)),
      per_size_(reciprocals(cells_.size)),
      bounds_(kept(field_.fingerprint, [&] { return bounds_by_cell(field_, cells_.cells); })),
      straight_length_(cells_.cells[2] == 1 ? infinity
                                            : std::sqrt((globe_.radius() + cells_.corner.z) * cells_.size.z /
                                                        (2 * field_.voxels.size[2]))),
      boundaries_{0, globe_.excess_at(std::max(cells_.corner.z - cloud_margin * cells_.size.z, 0.0)),
                  globe_.excess_at(cells_.corner.z + (1 + cloud_margin) * cells_.size.z)},
      sigma_t_(bands.tabulate(clouds.extinction_per_km, Quantity::coefficient, 1 / metres_per_km)),
      sigma_s_(bands.tabulate(clouds.albedo, Quantity::reflectance)),
      scatters_(!is_zero(clouds.albedo)),
      fast_(estimator == Estimator::fast),
      uniform_(clouds.shape == Clouds::Shape::uniform),
      phase_(clouds.phase, bands) {
    for (std::size_t i = 0; i < sigma_s_.size(); ++i) sigma_s_[i] *= sigma_t_[i];
    Scene unmoved{.spectrum = bands.channels(), .planet = {planet.radius_km}, .clouds = clouds};
    unmoved.clouds.time_s = 0;
    fingerprint = fmt::format("clouds {} {} {} {} {}", fast_, cells_.corner.x, cells_.corner.y, field_.fingerprint,
                              to_toml(unmoved));
}

std::vector<float> CloudMedium::column_lengths() const {
    std::vector<float> lengths(static_cast<std::size_t>(cells_.cells[0]) * cells_.cells[1]);
    for (std::size_t i = 0; i < bounds_->size(); ++i)
        lengths[i % lengths.size()] +=
            ((*bounds_)[i].least + (*bounds_)[i].most) * static_cast<float>(cells_.cell_size().z / 2);
    return lengths;
}

/// The mean over its columns of the two-stream solution for a white slab, within that for an endless one that absorbs.
std::array<float, 2> CloudMedium::two_stream(const Band& band) const {
    const float absorption = band.mean(sigma_t(band) - sigma_s(band));
    const auto transport = static_cast<float>(absorption + band.mean(sigma_s(band)) * (1 - phase()->mean_cosine()));
    const std::vector<float> lengths = column_lengths();
    float transmitted = 0;
    for (const float length : lengths)
        transmitted += 1 / (1 + 0.75F * transport * length) / static_cast<float>(lengths.size());
    const float similarity = std::sqrt(absorption / (transport + 1e-30F));
    return {std::min(1 - transmitted, (1 - similarity) / (1 + similarity)), transmitted};
}

Interval CloudMedium::over_field(const Ray& ray, double distance) const {
    const Vec3 start = ray.origin - cells_.corner;
    return Interval{0, distance}
        .within(start.x * per_size_.x, ray.direction.x * per_size_.x, -cloud_margin, 1 + cloud_margin)
        .within(start.y * per_size_.y, ray.direction.y * per_size_.y, -cloud_margin, 1 + cloud_margin);
}

void CloudMedium::add_majorants(const Ray& ray, double distance, const Band& band,
                                std::vector<MajorantSegment>& segments) const {
    cross_layer(ray, distance, [&](Interval span) {
        return cross_cells(ray, span, [&](Bounds bounds, double begin, double end) {
            segments.emplace_back(sigma_t(band) * bounds.most, begin, end);
            return true;
        });
    });
}

double CloudMedium::add_nearest_majorants(const Ray& ray, double distance, const Band& band,
                                          std::vector<MajorantSegment>& segments) const {
    const double most = sigma_t(band).largest();
    double depth = 0;
    cross_layer(ray, distance, [&](Interval span) {
        return cross_cells(ray, span, [&](Bounds bounds, double begin, double end) {
            segments.emplace_back(sigma_t(band) * bounds.most, begin, end);
            depth += most * bounds.most * (end - begin);
            return depth < depth_of_stretch;
        });
    });
    return depth < depth_of_stretch ? distance : segments.back().end;
}

Packet CloudMedium::extinction(const Vec3& point, const Vec3& direction, const Band& band, Vertex* vertex) const {
    const float here = density(point);
    if (vertex != nullptr && scatters_ && here > 0) phase_.add_lobes(*vertex, direction, sigma_s(band) * here, band);
    return sigma_t(band) * here;
}

std::optional<Packet> CloudMedium::transmittance(const Ray& ray, double distance, const Band& band) const {
    if (!fast_ || !uniform_) return std::nullopt;
    double inside = 0;
    cross_layer(ray, distance, [&](Interval span) {
        inside += span.end - span.begin;
        return true;
    });
    return exp(sigma_t(band) * static_cast<float>(-inside));
}

/// Each cell's least density has a closed form, and only the rest is tracked.
std::optional<Packet> CloudMedium::estimate_transmittance(const Ray& ray, double distance, const Band& band,
                                                          Random& random, float roulette_below) const {
    if (!fast_ || uniform_) return transmittance(ray, distance, band);
    const float most = sigma_t(band).largest();
    const Packet per_most = ratio(sigma_t(band), most);
    const auto least_range = static_cast<float>(most > 0 ? least_collisions_in_layer / (most * box().size.z) : 0);
    Packet estimate = band.used;
    double known = 0;  // the integral of the least density, not yet in the estimate
    const auto survives = [&] {
        if (known > 0) estimate *= exp(sigma_t(band) * static_cast<float>(-std::exchange(known, 0)));
        const float survival = estimate.largest() / roulette_below;
        if (survival < 1) estimate *= random.uniform() < survival ? 1 / survival : 0;
        return !estimate.is_zero();
    };
    double depth_left = random.exponential();
    cross_layer(ray, distance, [&](Interval span) {
        return cross_cells(ray, span, [&](Bounds bounds, double t, double end) {
            known += bounds.least * (end - t);
            if (known * most > 1 && !survives()) return false;
            const float range = bounds.most > bounds.least ? std::max(bounds.most - bounds.least, least_range) : 0;
            while (depth_left < most * range * (end - t)) {
                t += depth_left / (most * range);
                depth_left = random.exponential();
                estimate *= 1 - per_most * ((density(ray.at(t)) - bounds.least) / range);
                if (!survives()) return false;
            }
            depth_left -= most * range * (end - t);
            return true;
        });
    });
    return known > 0 ? estimate * exp(sigma_t(band) * static_cast<float>(-known)) : estimate;
}

}  // namespace airlight
