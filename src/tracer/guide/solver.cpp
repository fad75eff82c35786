#include "tracer/guide/solver.hpp"

#include <numeric>

#include <fmt/format.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include "files/kept.hpp"
#include "tracer/guide/convolution.hpp"

namespace airlight {
namespace {

/// With more orders than this, the solution for all of them is close enough, and quicker to find.
constexpr int most_orders_solved_apart = 4;
/// A column is solved again until its mean radiance changes by less than this.
constexpr float tolerated_change = 0.02F;
constexpr int most_passes_for_first_column = 24;
constexpr int most_passes = 4;
/// Over a black ground in haze, the noise is least for shares from 0.25 to 0.4.
constexpr float least_share_from_below = 0.3F;

/// Source iteration. A pass over a column marches rays through the sources to find the radiance at each node, and then
/// scatters that radiance to find new sources.
class Solver {
public:
    Solver(CoarseSky& sky, double volumetric_scale)
        : sky_(sky), scale_(static_cast<float>(volumetric_scale)), phases_(sky.altitudes.phases()) {
        for (const auto& phase : phases_) matrices_.emplace_back(*phase);
        for (int row = 0; row < sky.altitudes.rows(); ++row) projections_.emplace_back(horizon_of(row));
    }

    /// Each sweep reads only the sources of the one before, and so adds one order.
    void solve_orders(int sweeps) {
        for (int sweep = 0; sweep < sweeps; ++sweep) {
            std::vector<Column> columns;
            for (int column = 0; column < sky_.sun_angles.count(); ++column) columns.push_back(pass(column));
            for (int column = 0; column < sky_.sun_angles.count(); ++column) store(column, columns[column]);
        }
    }

    /// One sweep from day to night, which is the way that light spreads. Columns that are not yet solved follow the
    /// trend of those that are.
    void solve_all_orders() {
        for (int column = 0; column < sky_.sun_angles.count(); ++column) {
            for (int left = column == 0 ? most_passes_for_first_column : most_passes; left > 0; --left) {
                const float change = store(column, pass(column));
                extrapolate_from(column);
                if (change < tolerated_change) break;
            }
        }
    }

    /// Under a point on a black ground there is no light at all, but the air's own grows quickly with height. Look-ups
    /// blend eighth roots, so they would predict almost none through most of the lowest shell, and would leave it to
    /// rare, bright residuals. So the lowest row looks down on at least a share of what the next one sees.
    void lift_lowest_row() {
        const Packet root = eighth_root(least_share_from_below);
        for (int column = 0; column < sky_.sun_angles.count(); ++column) {
            auto& lowest = sky_.cells[sky_.index(0, column)].radiance;
            const auto& next = sky_.cells[sky_.index(1, column)].radiance;
            for (int i = 0; i < RadianceZenithGrid::below; ++i) {
                for (int j = 0; j < AzimuthGrid::count; ++j) {
                    lowest[i][j] = {max(lowest[i][j].smooth, next[i][j].smooth * root),
                                    max(lowest[i][j].aureole, next[i][j].aureole * root)};
                }
            }
        }
    }

private:
    struct Row {
        SourceNodes<Packet> sources;
        CoarseSky::Means means;
    };
    using Column = std::vector<Row>;

    double horizon_of(int row) const { return sky_.horizon_at(sky_.globe.excess_at(sky_.altitudes.altitude(row))); }

    /// The aureole's phase function about the sun, at each node.
    SourceNodes<Packet> aureole_shape(double mu_sun) const {
        const Packet whole = aureole_about({0, 0, 1}, sky_.altitudes).strength();
        SourceNodes<Packet> shape;
        for (std::size_t k = 0; k < phases_.size(); ++k) {
            if (peakedness(*phases_[k]) == 0) continue;
            const SourceNodes<float> density = matrices_[k].about_sun(mu_sun);
            const Packet share = ratio(sky_.altitudes.scattering_depth(k), whole);
            for (std::size_t node = 0; node < shape.size(); ++node) shape[node] += share * density[node];
        }
        return shape;
    }

    Column pass(int column) {
        const double mu_sun = std::clamp(sky_.sun_angles.cosine(column), -1.0, 1.0);
        const SourceNodes<Packet> shape = aureole_shape(mu_sun);
        Column rows(sky_.altitudes.rows());
        tbb::parallel_for(0, sky_.altitudes.rows(), [&](int row) {
            RadianceNodes<Packet> smooth;
            RadianceNodes<Packet> aureole;
            gather(row, {std::sqrt(1 - mu_sun * mu_sun), 0, mu_sun}, smooth, aureole);
            SourceNodes<Packet> radiance = projections_[row](smooth);
            SourceNodes<Packet> near_sun = projections_[row](aureole);
            const Packet smooth_mean = means_of(radiance).all;
            for (std::size_t node = 0; node < radiance.size(); ++node) radiance[node] += near_sun[node] *= shape[node];
            rows[row] = {scatter(row, radiance), means_of(radiance)};
            if (row == 0) rows[row].means.above = mean_above_ground(smooth) + means_of(near_sun).above;

            CoarseSky::Cell& cell = sky_.cells[sky_.index(row, column)];
            cell.histogram.set(smooth, smooth_mean, horizon_of(row));
            cell.aureole_share = sky_.band.mean(ratio(means_of(near_sun).all, rows[row].means.all));
            for (std::size_t i = 0; i < smooth.size(); ++i) {
                for (std::size_t j = 0; j < AzimuthGrid::count; ++j)
                    cell.radiance[i][j] = {eighth_root(smooth[i][j]), eighth_root(aureole[i][j])};
            }
        });
        return rows;
    }

    void gather(int row, const Vec3& sun, RadianceNodes<Packet>& smooth, RadianceNodes<Packet>& aureole) {
        constexpr double clearance = 1e-6;  // puts each of the horizon's two nodes on its own side
        RayProfile& profile = profiles_.local();
        std::vector<float> phases(phases_.size());
        std::vector<std::size_t> peaked;
        for (std::size_t k = 0; k < phases_.size(); ++k) {
            if (peakedness(*phases_[k]) > 0) peaked.push_back(k);
        }
        for (int j = 0; j < AzimuthGrid::count; ++j) {
            const Vec3 level{std::cos(AzimuthGrid::angle(j)), std::sin(AzimuthGrid::angle(j)), 0};
            for (int i = 0; i < RadianceZenithGrid::count; ++i) {
                const double height = RadianceZenithGrid::height(i) * (1 - clearance) +
                                      (i < RadianceZenithGrid::below ? -clearance : clearance);
                const double mu = std::clamp(RadianceZenithGrid::cosine(height, horizon_of(row)), -1.0, 1.0);
                const Ray ray{{0, 0, sky_.altitudes.altitude(row)}, std::sqrt(1 - mu * mu) * level + Vec3{0, 0, mu}};
                for (std::size_t k = 0; k < phases.size(); ++k)
                    phases[k] = scale_ * static_cast<float>(phases_[k]->density_about(sun, ray.direction));
                for (const std::size_t k : peaked) phases[k] = 0;
                ExtraNodes extra;
                sky_.march(ray, infinity, sun, phases, extra, profile);
                profile.integrate();
                smooth[i][j] = profile.direct.total + profile.diffuse.total;
                aureole[i][j] = peaked.empty() ? 0 : scale_ * sunlight_in_peaks(profile, peaked);
                const Chord<double> chord = sky_.globe.quick_chord(ray.origin, ray.direction);
                smooth[i][j] +=
                    profile.transmittance *
                    (chord.descends_into(0) ? sky_.ground_radiance(ray.at(chord.entry(0)), sun) : sky_.from_space);
            }
        }
    }

    /// The sunlight that the peaked phase functions scatter along a ray, less the phase function itself.
    Packet sunlight_in_peaks(const RayProfile& profile, const std::vector<std::size_t>& peaked) const {
        Packet sum;
        Packet before;
        for (int i = 0; i <= profile.steps && profile.steps > 0; ++i) {
            Packet sigma_s;
            for (const std::size_t k : peaked) sigma_s += sky_.altitudes.coefficients(profile.levels[i])[k + 1];
            const Packet root = profile.sunlight_roots[i] * sqrt(sigma_s);
            if (i > 0) sum += integral_over_step(before, root, static_cast<float>(profile.width(i - 1)));
            before = root;
        }
        return sum;
    }

    /// Where nothing scatters, the first phase function stands in, since nearby levels interpolate toward this row.
    SourceNodes<Packet> scatter(int row, const SourceNodes<Packet>& radiance) const {
        const Packet* sigma_s = sky_.altitudes.coefficients(row * AltitudeGrid::levels_per_shell) + 1;
        const Packet all = std::accumulate(sigma_s, sigma_s + phases_.size(), Packet());
        SourceNodes<Packet> sources;
        for (std::size_t k = 0; k < phases_.size(); ++k) {
            const Packet share = where_positive(all, ratio(sigma_s[k], all), k == 0 ? sky_.band.used : 0);
            if (share.largest() > 1e-3F) matrices_[k].add_scattered(radiance, share, sources);
        }
        return sources;
    }

    /// Returns the largest relative change of a mean radiance.
    float store(int column, const Column& rows) {
        float change = 0;
        for (int row = 0; row < sky_.altitudes.rows(); ++row) {
            const std::size_t cell = sky_.index(row, column);
            const CoarseSky::Means& means = rows[row].means;
            const Packet step = means.all - eighth_power(sky_.means[cell].all);
            change = std::max(change, ratio(max(step, -step), means.all).largest());
            sky_.means[cell] = {eighth_root(means.all), eighth_root(means.above), eighth_root(means.below)};
            std::ranges::transform(rows[row].sources, sky_.sources[cell].begin(), eighth_root);
        }
        return change;
    }

    void extrapolate_from(int column) {
        tbb::parallel_for(0, sky_.altitudes.rows(), [&](int row) {
            const CoarseSky::Means& here = sky_.means[sky_.index(row, column)];
            const Packet trend = min(ratio(here.all, sky_.means[sky_.index(row, std::max(column - 1, 0))].all), 1);
            for (int ahead = column + 1; ahead < sky_.sun_angles.count(); ++ahead) {
                const std::size_t from = sky_.index(row, ahead - 1);
                const std::size_t to = sky_.index(row, ahead);
                const CoarseSky::Means& means = sky_.means[from];
                sky_.means[to] = {means.all * trend, means.above * trend, means.below * trend};
                std::ranges::transform(sky_.sources[from], sky_.sources[to].begin(),
                                       [&](const Packet& root) { return root * trend; });
            }
        });
    }

    CoarseSky& sky_;
    float scale_;
    const AltitudeGrid::Phases& phases_;
    std::vector<PhaseMatrix> matrices_;
    std::vector<Projection> projections_;  ///< By row
    tbb::enumerable_thread_specific<RayProfile> profiles_;
};

void solve(CoarseSky& sky, int max_order, double volumetric_scale) {
    if (max_order <= 1) return;
    Solver solver(sky, volumetric_scale);
    if (max_order <= most_orders_solved_apart) {
        solver.solve_orders(max_order - 1);
    } else {
        solver.solve_all_orders();
    }
    solver.lift_lowest_row();
}

}  // namespace

std::shared_ptr<const CoarseSky> solved_sky(Media media, const AltitudeGrid& grid, const SkyConditions& conditions,
                                            const Bending* bending, int max_order, double volumetric_scale) {
    const std::string name =
        fmt::format("{} {} {} {} {}", conditions.fingerprint(), bending != nullptr,
                    std::min(max_order, most_orders_solved_apart + 1), volumetric_scale, fingerprint_of(media));
    return kept(name, [&] {
        CoarseSky sky(media, grid, conditions, bending);
        solve(sky, max_order, volumetric_scale);
        return sky;
    });
}

}  // namespace airlight
