#include "realtime/uniform_layers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "scene/contents.hpp"

namespace airlight {
namespace {

constexpr double most_rows_in_layers = 40;

/// A stretch of altitude over which no layer begins or ends.
struct Slab {
    double bottom = 0;
    double top = 0;
    double optical_depth = 0;  ///< In its thickest channel

    double wanted_rows() const { return 6 + 4.5 * std::log1p(optical_depth); }

    /// Rows are even in this, which rises with altitude. Light changes as a root of the optical depth near a face, and
    /// linearly deep inside. The top, where sunlight enters, gets twice the rows that the base does.
    double spacing_at(double altitude) const {
        const auto from_face = [&](double distance) {
            return std::asinh(std::sqrt(std::max(optical_depth, 0.01) / 2 * distance / (top - bottom)));
        };
        return from_face(altitude - bottom) - 2 * from_face(top - altitude);
    }

    /// The altitude that lies a share of the way up by that measure.
    double altitude_at(double share) const {
        const double wanted = std::lerp(spacing_at(bottom), spacing_at(top), share);
        std::array bounds = {bottom, top};
        for (int i = 0; i < 30; ++i) {
            const double middle = std::midpoint(bounds[0], bounds[1]);
            bounds.at(spacing_at(middle) < wanted ? 0 : 1) = middle;
        }
        return bounds[0];
    }
};

bool is_in_air(const Scene& scene, const Clouds* layer) {
    const auto is_uniform = [](const Clouds* one) { return one->shape == Clouds::Shape::uniform; };
    return draws_high(scene.realtime) && is_uniform(layer) &&
           std::ranges::all_of(cloud_layers(scene), [&](const Clouds* other) {
               return is_uniform(other) || other->bottom_km + other->thickness_km <= layer->bottom_km;
           });
}

std::vector<Slab> slabs_of(std::span<const shader::Constituent> layers) {
    std::vector<double> edges;
    for (const shader::Constituent& layer : layers)
        edges.insert(edges.end(), {layer.density.numbers[0], layer.density.numbers[1]});
    std::ranges::sort(edges);
    std::vector<Slab> slabs;
    for (std::size_t i = 1; i < edges.size(); ++i) {
        std::array<double, 3> depths{};
        bool is_covered = false;
        for (const shader::Constituent& layer : layers) {
            if (layer.density.numbers[0] > edges[i - 1] || layer.density.numbers[1] < edges[i]) continue;
            is_covered = true;
            for (std::size_t c = 0; c < 3; ++c)
                depths[c] += (layer.scattering[c] + layer.absorption[c]) * (edges[i] - edges[i - 1]);
        }
        if (is_covered && edges[i] > edges[i - 1]) slabs.push_back({edges[i - 1], edges[i], std::ranges::max(depths)});
    }
    return slabs;
}

/// The scattered light jumps at an edge, so there is a row this far to each side of it. A float can tell them apart.
double margin_at(double edge, const std::vector<Slab>& slabs) {
    const Slab& thinnest = *std::ranges::min_element(slabs, {}, [](const Slab& one) { return one.top - one.bottom; });
    return std::max(1e-5 * (thinnest.top - thinnest.bottom), 2e-6 * edge);
}

}  // namespace

std::vector<const Clouds*> layers_in_air(const Scene& scene) {
    std::vector<const Clouds*> layers = cloud_layers(scene);
    std::erase_if(layers, [&](const Clouds* layer) { return !is_in_air(scene, layer); });
    return layers;
}

std::vector<const Clouds*> marched_layers(const Scene& scene) {
    std::vector<const Clouds*> layers = cloud_layers(scene);
    std::erase_if(layers,
                  [&](const Clouds* layer) { return is_simple_sky(scene.realtime) || is_in_air(scene, layer); });
    std::ranges::stable_sort(layers, {}, [](const Clouds* layer) { return layer->bottom_km + layer->thickness_km; });
    return layers;
}

void place_rows(shader::Atmosphere& atmosphere, int constituent_count, int layer_count, int air_rows) {
    const std::vector<Slab> slabs =
        slabs_of(std::span(atmosphere.constituents).subspan(constituent_count - layer_count, layer_count));
    double wanted = 0;
    for (const Slab& slab : slabs) wanted += slab.wanted_rows() - 2;
    const double share = std::clamp((most_rows_in_layers - 2.0 * static_cast<double>(slabs.size())) / wanted, 0.0, 1.0);

    std::vector<float> rows;
    const auto add = [&](double altitude) {
        if (altitude >= 0 && altitude <= atmosphere.height) rows.push_back(static_cast<float>(altitude));
    };
    for (const Slab& slab : slabs) {
        const int count = 2 + static_cast<int>(share * (slab.wanted_rows() - 2));
        for (const double side : {-1, 1}) {
            add(slab.bottom + side * margin_at(slab.bottom, slabs));
            add(slab.top + side * margin_at(slab.top, slabs));
        }
        for (int i = 1; i + 1 < count; ++i) add(slab.altitude_at(1.0 * i / (count - 1)));
    }
    const auto [lowest, highest] = std::ranges::minmax(rows);
    for (int i = 0; i < air_rows; ++i) {
        const double altitude = atmosphere.height * square(1.0 * i / (air_rows - 1));
        if (std::ranges::none_of(slabs,
                                 [&](const Slab& slab) { return altitude > slab.bottom && altitude < slab.top; }))
            add(altitude);
    }
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    std::ranges::copy(rows, atmosphere.rows.begin());
    atmosphere.row_count = static_cast<int>(rows.size());
    atmosphere.first_cut = static_cast<int>(std::ranges::find(rows, lowest) - rows.begin());
    atmosphere.last_cut = static_cast<int>(std::ranges::find(rows, highest) - rows.begin());
}

}  // namespace airlight
