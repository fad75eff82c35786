#include "tracer/guide/local_light.hpp"

#include "math/sampling.hpp"

namespace airlight {

LocalLight::LocalLight(const CoarseSky& sky, const Vec3& point, const Vec3& sun)
    : sky_(sky), sun_(sun), up_(sky.globe.up(point)), mu_sun_(static_cast<float>(dot(up_, sun))) {
    const double excess = std::max(dot(point, point) + 2 * sky.globe.radius() * point.z, 0.0);
    const int shell = sky.altitudes.shell_of(static_cast<float>(excess));
    horizon_ = static_cast<float>(sky.horizon_at(excess));
    row_ = {shell, sky.altitudes.height_in(shell, static_cast<float>(excess))};
    column_ = Between::at(sky.sun_angles.place(mu_sun_)[0], sky.sun_angles.count());
}

Packet LocalLight::sunlight() const {
    const Between place = Between::at(sky_.sunlight_place(mu_sun_, -horizon_)[0], CoarseSky::sunlight_count);
    return sky_.from_sun * eighth_power(blend(row_, [&](int row) { return sky_.sunlight_root(row, place); }));
}

/// It is least under a high sun in clear air.
float LocalLight::uncertainty() const {
    constexpr float least = 0.12F;
    return std::min(least + sky_.sunlight_uncertainty(mu_sun_)[0] / 2 + aureole_share(), 1.0F);
}

Packet LocalLight::mean(Packet CoarseSky::Means::*which) const {
    return eighth_power(blend(row_, [&](int row) {
        return blend(column_, [&](int column) { return sky_.means[sky_.index(row, column)].*which; });
    }));
}

Packet LocalLight::mean_radiance(const Vec3& normal) const {
    return mix(mean(&CoarseSky::Means::below), mean(&CoarseSky::Means::above),
               static_cast<float>((1 + dot(normal, up_)) / 2));
}

std::array<Vec3, 2> LocalLight::level_axes() const {
    const Vec3 sideways = std::abs(mu_sun_) < 0.999999F ? normalize(cross(up_, sun_)) : tangents_of(up_)[0];
    return {cross(sideways, up_), sideways};
}

void LocalLight::sample(const std::array<double, Packet::size>& u, const std::array<double, Packet::size>& v, int count,
                        Directions& directions) const {
    const DirectionHistogram& histogram = nearest_cell().histogram;
    Packet::Lanes mu{};
    Packet::Lanes azimuth{};
    for (int i = 0; i < count; ++i) {
        const DirectionHistogram::Sample drawn = histogram.sample(u[i], v[i], horizon_);
        mu[i] = drawn.mu;
        azimuth[i] = drawn.azimuth;
    }
    const Packet level = sqrt(max((1 - Packet(mu)) * (1 + Packet(mu)), 0));
    const auto [sine, cosine] = sine_and_cosine(Packet(azimuth));
    const Packet::Lanes x = (level * cosine).lanes();
    const Packet::Lanes y = (level * sine).lanes();
    const auto [sunward, sideways] = level_axes();
    for (int i = 0; i < count; ++i) {
        const Vec3 direction = double{x[i]} * sunward + double{y[i]} * sideways + double{mu[i]} * up_;
        directions[i] = (1.5 - 0.5 * dot(direction, direction)) * direction;  // a step of Newton's toward a length of 1
    }
}

CoarseSky::Radiance LocalLight::rough_radiance(const Vec3& direction) const {
    const auto mu = static_cast<float>(dot(direction, up_));
    const float sines = std::sqrt(std::max((1 - mu * mu) * (1 - mu_sun_ * mu_sun_), 1e-12F));
    const Between zenith = Between::at(RadianceZenithGrid::place(mu, horizon_)[0], RadianceZenithGrid::count);
    const Between azimuth = Between::at(
        AzimuthGrid::place((static_cast<float>(dot(direction, sun_)) - mu * mu_sun_) / sines)[0], AzimuthGrid::count);
    const auto part = [&](Packet CoarseSky::Radiance::*which) {
        return eighth_power(blend(zenith, [&](int i) {
            return blend(azimuth, [&](int j) { return nearest_cell().radiance[i][j].*which; });
        }));
    };
    return {part(&CoarseSky::Radiance::smooth), part(&CoarseSky::Radiance::aureole)};
}

void LocalLight::look_up(const Directions& directions, Lookup& lookup) const {
    const auto [sunward, sideways] = level_axes();
    Packet::Lanes x;
    Packet::Lanes y;
    Packet::Lanes mu;
    for (int i = 0; i < Packet::size; ++i) {
        x[i] = static_cast<float>(dot(directions[i], sunward));
        y[i] = static_cast<float>(dot(directions[i], sideways));
        mu[i] = static_cast<float>(dot(directions[i], up_));
    }
    const Packet level = sqrt(Packet(x) * Packet(x) + Packet(y) * Packet(y));
    const Packet::Lanes zeniths = RadianceZenithGrid::place(Packet(mu), horizon_).lanes();
    const Packet::Lanes azimuths = AzimuthGrid::place(ratio(Packet(x), level)).lanes();
    const DirectionHistogram& histogram = nearest_cell().histogram;
    const CoarseSky::Cell* corner = &sky_.cells[sky_.index(row_.index, column_.index)];
    const std::array cells = {corner, corner + 1, corner + sky_.altitudes.rows(), corner + sky_.altitudes.rows() + 1};
    const std::array<Packet, 4> cell_weights = bilinear_weights(column_, row_);
    for (int i = 0; i < Packet::size; ++i) {
        const Between zenith = Between::at(zeniths[i], RadianceZenithGrid::count);
        const Between azimuth = Between::at(azimuths[i], AzimuthGrid::count);
        const std::array<Packet, 4> weights = bilinear_weights(zenith, azimuth);
        CoarseSky::Radiance sum;
        for (std::size_t c = 0; c < cells.size(); ++c) {
            const CoarseSky::Radiance* low = &cells[c]->radiance[zenith.index][azimuth.index];
            const CoarseSky::Radiance* high = &cells[c]->radiance[zenith.index + 1][azimuth.index];
            for (const auto part : {&CoarseSky::Radiance::smooth, &CoarseSky::Radiance::aureole}) {
                const Packet in_cell = multiply_add(low[0].*part, weights[0], low[1].*part * weights[1]) +
                                       multiply_add(high[0].*part, weights[2], high[1].*part * weights[3]);
                sum.*part = multiply_add(in_cell, cell_weights[c], sum.*part);
            }
        }
        lookup.radiance[i] = {eighth_power(sum.smooth), eighth_power(sum.aureole)};
        lookup.pdf[i] = histogram.pdf(zenith.index, azimuth.index, horizon_);
    }
}

}  // namespace airlight
