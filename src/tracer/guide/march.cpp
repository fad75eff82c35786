#include "tracer/guide/coarse_sky.hpp"

/// The coarse sky's prediction along a ray. Nodes are placed and their geometry found with a node in each lane of a
/// packet. Then their light is gathered with a wavelength in each lane.
namespace airlight {
namespace {

/// A step is cut into parts if it is longer than this share of the distance over which the sun sets.
constexpr double longest_step = 0.08;
constexpr float most_even_parts = 4;
/// Light fades within the start of a step that is optically thick, so its parts begin this thick and grow.
constexpr float thickest_part = 1.5F;
constexpr float growth_of_parts = 1.6F;

/// For each of its radii by which the sun has sunk behind the planet.
constexpr float uncertainty_when_hidden = 1;

using Floats = RayProfile::Nodes<float>;

/// exp(−x) to a few per cent while that matters, and falling fast enough after that.
[[gnu::always_inline]] inline Packet quick_fade(const Packet& x) {
    const Packet half = min(x, 100) * 0.5F;
    const Packet root = multiply_add(half, multiply_add(half, multiply_add(half, 1.0F / 5, 0.5F), 1), 1);
    return reciprocal(root * root);
}

/// The nodes of a ray: its two ends, its lowest point, wherever it crosses a row's sphere, and more within long steps.
class Nodes {
public:
    Nodes(const CoarseSky& sky, const Chord<double>& chord, std::span<const double> extra, double begin)
        : grid_(sky.altitudes),
          extra_(extra),
          begin_(begin),
          excess_(static_cast<float>(std::max(chord.excess, 0.0))),
          along_(static_cast<float>(chord.along)),
          discriminant_(static_cast<float>(chord.discriminant)),
          per_length_(static_cast<float>(1 / (longest_step * sky.globe.radius() * grid_.twilight_angle()))) {}

    void place(float length) {
        std::array<float, AltitudeGrid::most_rows> entries;
        std::array<float, AltitudeGrid::most_rows> exits;
        for (int i = 0; i < grid_.rows(); i += Packet::size) {
            const Packet sphere = Packet::load(&grid_.excesses()[i]);
            const Packet root = sqrt(max(discriminant_ + sphere, 0));
            if (along_ < 0) ratio(excess_ - sphere, root - along_).store(&entries[i]);
            (along_ > 0 ? ratio(sphere - excess_, root + along_) : root - along_).store(&exits[i]);
        }
        int shell = grid_.shell_of(excess_);
        offsets[0] = 0;
        rows[0] = {shell, grid_.height_in(shell, excess_)};
        if (along_ < 0) {
            for (; shell > 0 && discriminant_ + grid_.excesses()[shell] > 0 && entries[shell] < length; --shell)
                step_to(entries[shell], shell, {shell, 0});
            if (-along_ < length) step_to(-along_, shell, place_at(-along_, shell));
        }
        for (; - along_ < length && shell + 2 < grid_.rows() && exits[shell + 1] < length; ++shell)
            step_to(exits[shell + 1], shell, {shell + 1, 0});
        step_to(length, shell, place_at(length, shell));
        std::fill_n(&offsets[count], Packet::size - 1, length);
    }

    static int level_of(const Between& row) {
        return row.index * AltitudeGrid::levels_per_shell +
               static_cast<int>(row.share * AltitudeGrid::levels_per_shell + 0.4999F);
    }

    int count = 1;
    std::array<float, RayProfile::most_nodes + Packet::size> offsets;
    RayProfile::Nodes<Between> rows;
    RayProfile::Nodes<int> middle_levels;  ///< Of the step that ends at each node

private:
    Between place_at(float t, int shell) const {
        return {shell, grid_.height_in(shell, excess_ + t * (2 * along_ + t))};
    }

    void add(float t, int shell, const Between& row) {
        middle_levels[count] = level_of(place_at((offsets[count - 1] + t) / 2, shell));
        offsets[count] = std::max(t, offsets[count - 1]);
        rows[count++] = row;
    }

    void step_to(float t, int shell, const Between& row) {
        for (; !extra_.empty() && extra_.front() - begin_ < t; extra_ = extra_.subspan(1)) {
            const auto offset = static_cast<float>(extra_.front() - begin_);
            if (offset > offsets[count - 1]) add(offset, shell, place_at(offset, shell));
        }
        const float from = offsets[count - 1];
        const float width = t - from;
        const float sigma_t = grid_.most_sigma_t(shell);
        if (width * per_length_ > 1 || width * sigma_t > thickest_part) {
            const float longest = width / std::min(std::ceil(width * per_length_ + 1e-6F), most_even_parts);
            float part = sigma_t * longest > thickest_part ? thickest_part / sigma_t : longest;
            for (float done = part; done < width - part / 4 && spare_ > 0; done += part) {
                add(from + done, shell, place_at(from + done, shell));
                part = std::min(part * growth_of_parts, longest);
                --spare_;
            }
        }
        add(t, shell, row);
    }

    const AltitudeGrid& grid_;
    std::span<const double> extra_;
    double begin_;
    float excess_;
    float along_;
    float discriminant_;
    float per_length_;
    int spare_ = RayProfile::most_nodes - 2 * grid_.rows() - static_cast<int>(extra_.size()) - 1;
};

/// Where each node lies along the tables' other axes.
struct NodePlaces {
    NodePlaces(const CoarseSky& sky, const Nodes& nodes, const Ray& ray, const Chord<double>& chord, const Vec3& sun) {
        const auto along = static_cast<float>(chord.along);
        const auto radius = static_cast<float>(sky.globe.radius());
        const auto nu = static_cast<float>(dot(ray.direction, sun));
        const auto toward_sun = static_cast<float>(dot(ray.origin - sky.globe.centre(), sun));
        for (int i = 0; i < nodes.count; i += Packet::size) {
            const Packet t = Packet::load(&nodes.offsets[i]);
            const Packet excess = max(static_cast<float>(chord.excess) + t * (2 * along + t), 0);
            const Packet per_r = reciprocal(sqrt(radius * radius + excess));
            const Packet mu = (along + t) * per_r;
            const Packet mu_sun = (toward_sun + t * nu) * per_r;
            const Packet sines = sqrt(max((1 - mu * mu) * (1 - mu_sun * mu_sun), 1e-12F));
            const Packet dip = sqrt(excess) * per_r;
            // Where the planet hides part of the disc, few points on it carry all of the light.
            const Packet hidden = min(
                max(2 - (mu_sun + dip + (sky.sun_reach - sky.sun_radius) / 2) * (1 / std::max(sky.sun_radius, 1e-5F)),
                    0),
                2);
            (sky.sunlight_uncertainty(mu_sun) * (1 + hidden * uncertainty_when_hidden)).store(&uncertainty[i]);
            sky.sun_angles.place(mu_sun).store(&column[i]);
            sky.sunlight_place(mu_sun, dip).store(&sunlight[i]);
            SourceZenithGrid::place(mu).store(&zenith[i]);
            AzimuthGrid::place((nu - mu * mu_sun) * reciprocal(sines)).store(&azimuth[i]);
        }
    }

    Floats uncertainty;
    Floats column;
    Floats sunlight;
    Floats zenith;
    Floats azimuth;
};

/// Most nodes lie on a row, and need only that one.
template <class Entry>
[[gnu::always_inline]] inline Packet blend_rows(const Between& row, Entry entry) {
    return row.share == 0 ? entry(row.index) : blend(row, entry);
}

[[gnu::always_inline]] inline Packet source_root(const CoarseSky& sky, const Between& row, const NodePlaces& places,
                                                 int node) {
    const Between column = Between::at(places.column[node], sky.sun_angles.count());
    const Between zenith = Between::at(places.zenith[node], SourceZenithGrid::count);
    const Between azimuth = Between::at(places.azimuth[node], AzimuthGrid::count);
    return blend_rows(row, [&](int r) {
        return blend(column, [&](int c) {
            const Packet* source = sky.sources[sky.index(r, c)].data();
            return blend(zenith, [&](int i) {
                return blend(azimuth, [&](int j) { return source[i * AzimuthGrid::count + j]; });
            });
        });
    });
}

/// The stretch of a ray that lies under the top and above the ground.
Interval span_in_media(const Chord<double>& chord, double top_excess) {
    const bool outside = chord.excess >= top_excess;
    if (outside && !chord.descends_into(top_excess)) return {};
    return {outside ? chord.entry(top_excess) : 0, chord.descends_into(0) ? chord.entry(0) : chord.exit(top_excess)};
}

/// In the edge of the planet's shadow, sunlight depends on the altitude at which it grazed the planet. This adds nodes
/// where that altitude has eight values, at which the ray meets cylinders about the sun's axis.
void add_nodes_in_penumbra(const CoarseSky& sky, const Ray& ray, Interval span, const Chord<double>& chord,
                           const Vec3& sun, ExtraNodes& extra) {
    const double nu = dot(ray.direction, sun);
    const double toward_sun = dot(ray.origin - sky.globe.centre(), sun);
    const double length = span.end - span.begin;
    if (toward_sun >= 0 && toward_sun + nu * length >= 0) return;
    const double reach = sky.globe.radius() * std::tan(std::min(sky.altitudes.twilight_angle(), 1.0));
    const auto umbra = static_cast<float>(-1.5 * sky.sun_reach * sky.globe.radius() / reach);
    const Packet excess =
        Packet({umbra, 0.001F, 0.025F, 0.06F, 0.1F, 0.15F, 0.22F, 0.32F}) * static_cast<float>(reach * reach);
    const auto a = static_cast<float>(std::max(1 - nu * nu, 1e-8));
    const auto b = static_cast<float>(chord.along - toward_sun * nu);
    const Packet discriminant = b * b - a * (static_cast<float>(chord.excess - square(toward_sun)) - excess);
    for (const float side : {-1.0F, 1.0F}) {
        const Packet roots = (side * sqrt(max(discriminant, 0)) - b) * (1 / a);
        for (const float t : where_positive(discriminant, roots, 0).lanes()) {
            if (t > 0 && t < length && toward_sun + nu * t < 0) extra.add(span.begin + t);
        }
    }
}

}  // namespace

[[gnu::flatten]] void CoarseSky::march(const Ray& ray, double distance, const Vec3& sun, std::span<const float> phases,
                                       ExtraNodes& extra, RayProfile& profile) const {
    Chord<double> chord = globe.quick_chord(ray.origin, ray.direction);
    Interval span = span_in_media(chord, altitudes.top_excess());
    span.end = std::min(span.end, distance);
    profile.steps = 0;
    profile.transmittance = 1;
    if (span.empty()) return;
    const Ray inside{ray.at(span.begin), ray.direction};
    if (span.begin > 0) chord = globe.quick_chord(inside.origin, inside.direction);

    add_nodes_in_penumbra(*this, inside, span, chord, sun, extra);
    Nodes nodes(*this, chord, extra.ascending(), span.begin);
    nodes.place(static_cast<float>(span.end - span.begin));
    const NodePlaces places(*this, nodes, inside, chord, sun);

    const Packet sun_root = sqrt(from_sun);
    Packet root = 1;  // of the transmittance
    Packet sigma_t;
    for (int i = 0; i < nodes.count; ++i) {
        const int level = profile.levels[i] = Nodes::level_of(nodes.rows[i]);
        const Packet* sigma = altitudes.coefficients(level);
        if (i > 0) {
            const Packet sum = multiply_add(*altitudes.coefficients(nodes.middle_levels[i]), 4, sigma_t + sigma[0]);
            root = max(root * quick_fade(sum * ((nodes.offsets[i] - nodes.offsets[i - 1]) * (1.0F / 12))), 1e-6F);
        }
        sigma_t = sigma[0];
        Packet sigma_s;
        Packet phased;
        for (std::size_t k = 0; k < phases.size(); ++k) {
            sigma_s += sigma[k + 1];
            phased = multiply_add(sigma[k + 1], phases[k], phased);
        }
        const Between sun_place = Between::at(places.sunlight[i], sunlight_count);
        const Packet sunlit =
            root * sun_root *
            fourth_power(blend_rows(nodes.rows[i], [&](int row) { return sunlight_root(row, sun_place); }));
        const Packet scattering = root * sqrt(sigma_s);
        profile.distance[i] = std::min(span.begin + nodes.offsets[i], span.end);
        profile.sunlight_roots[i] = sunlit;
        profile.direct.roots[i] = sunlit * sqrt(phased);
        profile.diffuse.roots[i] = scattering * fourth_power(source_root(*this, nodes.rows[i], places, i));
        profile.direct.visibility[i] = profile.diffuse.visibility[i] = profile.diffuse.uncertainty[i] = 1;
        profile.direct.uncertainty[i] =
            std::max(places.uncertainty[i], places.uncertainty[std::min(i + 1, nodes.count - 1)]);
    }
    profile.steps = nodes.count - 1;
    profile.distance[profile.steps] = span.end;
    profile.transmittance = root * root;
}

}  // namespace airlight
