#include "tracer/guide/convolution.hpp"

#include <numbers>
#include <numeric>

#include <tbb/parallel_for.h>

#include "math/interpolation.hpp"
#include "math/sampling.hpp"

namespace airlight {
namespace {

constexpr int lattice_points = 2048;
/// Each interval of a grid is integrated over at this many points.
constexpr int points_per_interval = 8;

/// Calls visit(place, width) for narrow strips that cover a grid, where `measure` turns a place into an angle or
/// cosine.
template <class Measure, class Visit>
void for_each_strip(int count, Measure measure, Visit visit) {
    for (int i = 0; i < (count - 1) * points_per_interval; ++i) {
        const double place = static_cast<double>(i) / points_per_interval;
        constexpr double step = 1.0 / points_per_interval;
        visit(place + step / 2, static_cast<float>(measure(place + step) - measure(place)));
    }
}

/// Shares a value out between the two nodes about a place.
template <class Nodes>
void splat(Nodes& nodes, double place, float value) {
    const Between between = Between::at(static_cast<float>(place), static_cast<int>(nodes.size()));
    nodes[between.index] += (1 - between.share) * value;
    nodes[between.index + 1] += between.share * value;
}

/// What each node stands for in an integral over direction.
struct Quadrature {
    Quadrature() {
        for_each_strip(AzimuthGrid::count, AzimuthGrid::angle,
                       [&](double place, float width) { splat(azimuth, place, width / static_cast<float>(pi)); });
        for_each_strip(SourceZenithGrid::count, SourceZenithGrid::cosine, [&](double place, float width) {
            const auto mu = static_cast<float>(SourceZenithGrid::cosine(place));
            splat(all, place, width / 2);
            splat(mu > 0 ? above : below, place, 2 * std::abs(mu) * width);
        });
        for_each_strip(RadianceZenithGrid::count, RadianceZenithGrid::height, [&](double place, float width) {
            splat(above_ground, place,
                  2 * std::max(static_cast<float>(RadianceZenithGrid::height(place)), 0.0F) * width);
        });
    }

    std::array<float, AzimuthGrid::count> azimuth{};  ///< Each of these adds up to 1
    std::array<float, SourceZenithGrid::count> all{};
    std::array<float, SourceZenithGrid::count> above{};
    std::array<float, SourceZenithGrid::count> below{};
    std::array<float, RadianceZenithGrid::count> above_ground{};
};
const Quadrature node_weights;

Packet mean_of_ring(const Packet* ring) {
    Packet sum;
    for (int j = 0; j < AzimuthGrid::count; ++j) sum = multiply_add(ring[j], node_weights.azimuth[j], sum);
    return sum;
}

/// Cosines that cut a phase function into parts of equal probability, at the middle of each part.
std::vector<double> quantiles_of(const PhaseFunction& phase) {
    constexpr int rings = 1024;
    const auto cosine_at = [](double ring) { return std::cos(pi * square(ring / rings)); };
    std::vector<double> sums = {0};
    std::vector<double> cosines = {1};
    for (int i = 0; i < rings; ++i) {
        cosines.push_back(cosine_at(i + 1));
        sums.push_back(sums.back() + phase.density(cosine_at(i + 0.5)) * (cosines[i] - cosines[i + 1]) + 1e-12);
    }
    std::vector<double> quantiles;
    for (int i = 0; i < lattice_points; ++i)
        quantiles.push_back(interpolate(sums, cosines, sums.back() * (i + 0.5) / lattice_points));
    return quantiles;
}

}  // namespace

PhaseMatrix::PhaseMatrix(const PhaseFunction& phase) : shares_(SourceNodes<float>().size()) {
    double turn = 0;
    for (const double cosine : quantiles_of(phase)) {
        turn += std::numbers::phi - 1;  // a Fibonacci lattice
        directions_.push_back(
            direction_about({0, 0, 1}, cosine, std::sqrt(1 - cosine * cosine), turn - std::floor(turn)));
    }
    tbb::parallel_for(0, static_cast<int>(shares_.size()), [&](int node) {
        const std::div_t index = std::div(node, AzimuthGrid::count);
        const double mu = std::clamp(SourceZenithGrid::cosine(index.quot), -1.0, 1.0);
        const double azimuth = AzimuthGrid::angle(index.rem);
        const double sine = std::sqrt(1 - mu * mu);
        shares_[node] = shares_about({sine * std::cos(azimuth), sine * std::sin(azimuth), mu});
    });
}

SourceNodes<float> PhaseMatrix::shares_about(const Vec3& axis) const {
    const auto [tangent, bitangent] = tangents_of(axis);
    SourceNodes<float> shares{};
    for (std::size_t first = 0; first < directions_.size(); first += Packet::size) {
        Packet::Lanes mu;
        Packet::Lanes sunward;
        for (std::size_t lane = 0; lane < Packet::size; ++lane) {
            const Vec3& d = directions_[first + lane];
            mu[lane] = static_cast<float>(d.x * tangent.z + d.y * bitangent.z + d.z * axis.z);
            sunward[lane] = static_cast<float>(d.x * tangent.x + d.y * bitangent.x + d.z * axis.x);
        }
        const Packet sine = sqrt(max(1 - Packet(mu) * Packet(mu), 0));
        const Packet::Lanes zeniths = SourceZenithGrid::place(Packet(mu)).lanes();
        const Packet::Lanes azimuths = AzimuthGrid::place(ratio(Packet(sunward), sine)).lanes();
        for (std::size_t lane = 0; lane < Packet::size; ++lane) {
            const Between zenith = Between::at(zeniths[lane], SourceZenithGrid::count);
            for (const int side : {0, 1}) {
                auto ring = std::span(shares).subspan(std::size_t{AzimuthGrid::count} * (zenith.index + side),
                                                      AzimuthGrid::count);
                splat(ring, azimuths[lane], (side == 0 ? 1 - zenith.share : zenith.share) / lattice_points);
            }
        }
    }
    return shares;
}

SourceNodes<float> PhaseMatrix::about_sun(double mu_sun) const {
    SourceNodes<float> density = shares_about({std::sqrt(1 - mu_sun * mu_sun), 0, mu_sun});
    for (std::size_t node = 0; node < density.size(); ++node) {
        density[node] /= static_cast<float>(4 * pi) * node_weights.all[node / AzimuthGrid::count] *
                         node_weights.azimuth[node % AzimuthGrid::count];
    }
    return density;
}

void PhaseMatrix::add_scattered(const SourceNodes<Packet>& radiance, const Packet& share,
                                SourceNodes<Packet>& sum) const {
    // A ring of sums at a time stays in registers.
    for (std::size_t first = 0; first < sum.size(); first += AzimuthGrid::count) {
        std::array<Packet, AzimuthGrid::count> ring;
        for (std::size_t from = 0; from < radiance.size(); ++from) {
#pragma GCC unroll 16
            for (std::size_t j = 0; j < ring.size(); ++j)
                ring[j] = multiply_add(radiance[from], shares_[first + j][from], ring[j]);
        }
        for (std::size_t j = 0; j < ring.size(); ++j) sum[first + j] += ring[j] * share;
    }
}

Projection::Projection(double horizon) {
    const auto cosine = [&](double place) {
        return RadianceZenithGrid::cosine(RadianceZenithGrid::height(place), horizon);
    };
    for_each_strip(RadianceZenithGrid::count, cosine, [&](double place, float width) {
        const Between to =
            Between::at(SourceZenithGrid::place(static_cast<float>(cosine(place)))[0], SourceZenithGrid::count);
        splat(weights_[to.index], place, (1 - to.share) * width);
        splat(weights_[to.index + 1], place, to.share * width);
    });
    for (auto& weights : weights_) {
        const float sum = std::accumulate(weights.begin(), weights.end(), 1e-30F);
        for (float& weight : weights) weight /= sum;
    }
}

SourceNodes<Packet> Projection::operator()(const RadianceNodes<Packet>& radiance) const {
    SourceNodes<Packet> projected;
    for (int to = 0; to < SourceZenithGrid::count; ++to) {
        for (int from = 0; from < RadianceZenithGrid::count; ++from) {
            if (weights_[to][from] == 0) continue;
            for (int j = 0; j < AzimuthGrid::count; ++j)
                projected[to * AzimuthGrid::count + j] += radiance[from][j] * weights_[to][from];
        }
    }
    return projected;
}

CoarseSky::Means means_of(const SourceNodes<Packet>& radiance) {
    CoarseSky::Means means;
    for (std::size_t i = 0; i < SourceZenithGrid::count; ++i) {
        const Packet ring = mean_of_ring(&radiance[i * AzimuthGrid::count]);
        means.all += ring * node_weights.all[i];
        means.above += ring * node_weights.above[i];
        means.below += ring * node_weights.below[i];
    }
    return means;
}

Packet mean_above_ground(const RadianceNodes<Packet>& radiance) {
    Packet sum;
    for (std::size_t i = 0; i < radiance.size(); ++i)
        sum += mean_of_ring(radiance[i].data()) * node_weights.above_ground[i];
    return sum;
}

}  // namespace airlight
