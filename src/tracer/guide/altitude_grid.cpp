#include "tracer/guide/altitude_grid.hpp"

#include <algorithm>
#include <cmath>

#include "files/kept.hpp"
#include "tracer/guide/interpolation.hpp"

namespace airlight {
namespace {

constexpr int evenly_placed_rows = 18;
/// Rows are added until no shell misses more than this share of the media above its bottom.
constexpr double tolerated_share = 0.015;
/// Media that make up less than this share of the whole column need no rows.
constexpr float negligible_share = 1e-5F;

/// The media at one altitude.
struct Sounding {
    double altitude;
    Packet sigma_t;
    Packet sigma_s;
    Packet depth_above;  ///< These two are optical depths, of extinction and of scattering
    Packet scattering_above;
};

Packet sound(Media media, double altitude, const Band& band, Vertex& vertex) {
    vertex.reset({0, 0, altitude}, Vertex::Place::medium);
    Packet sigma_t;
    for (const Medium* medium : media) sigma_t += medium->extinction(vertex.position, {0, 0, 1}, band, &vertex);
    return sigma_t;
}

/// Finely spaced, and on both sides of each knot, where a density may jump.
std::vector<Sounding> sound_column(Media media, const Band& band) {
    std::vector<double> knots;
    for (const Medium* medium : media) std::ranges::copy(medium->knots(), std::back_inserter(knots));
    const double top = std::ranges::max(knots);
    const double gap = 1e-6 * top;
    std::vector<double> altitudes;
    constexpr int even_count = 600;
    for (int i = 0; i <= even_count; ++i) altitudes.push_back(top * square(static_cast<double>(i) / even_count));
    for (const double knot : knots) altitudes.insert(altitudes.end(), {knot - gap, knot + gap});
    for (double& altitude : altitudes) altitude = std::clamp(altitude, 0.0, top - gap);
    std::ranges::sort(altitudes);
    const auto repeats = [&](double a, double b) { return b - a < gap / 2; };
    altitudes.erase(std::unique(altitudes.begin(), altitudes.end(), repeats), altitudes.end());

    std::vector<Sounding> column(altitudes.size());
    Vertex vertex;
    for (std::size_t i = column.size(); i-- > 0;) {
        Sounding& here = column[i] = {altitudes[i], sound(media, altitudes[i], band, vertex), vertex.strength()};
        if (i + 1 == column.size()) continue;
        const Sounding& above = column[i + 1];
        const auto half_step = static_cast<float>((above.altitude - here.altitude) / 2);
        here.depth_above = above.depth_above + (here.sigma_t + above.sigma_t) * half_step;
        here.scattering_above = above.scattering_above + (here.sigma_s + above.sigma_s) * half_step;
    }
    return column;
}

/// How badly a shell's two ends stand for what is between them, and the sounding that would mend that best.
struct Misfit {
    double share = 0;
    std::size_t worst = 0;
};

Misfit misfit_of(const std::vector<Sounding>& column, std::size_t low, std::size_t high) {
    const Sounding& a = column[low];
    const Sounding& b = column[high];
    const Packet depth = a.depth_above + column.front().depth_above * negligible_share;
    const Packet scattering = a.scattering_above + column.front().scattering_above * negligible_share;
    Misfit misfit;
    float most = 0;
    for (std::size_t i = low + 1; i < high; ++i) {
        const auto x = static_cast<float>((column[i].altitude - a.altitude) / (b.altitude - a.altitude));
        const auto miss = [&](Packet Sounding::*sigma, const Packet& whole) {
            const Packet error = column[i].*sigma - through_geometric_mean(sqrt(a.*sigma), sqrt(b.*sigma), x);
            return ratio(max(error, -error), whole).largest();
        };
        const float here = std::max(miss(&Sounding::sigma_t, depth), miss(&Sounding::sigma_s, scattering));
        misfit.share += here * (column[i + 1].altitude - column[i - 1].altitude) / 2;
        if (here > most) misfit.worst = i;
        most = std::max(most, here);
    }
    // The light changes too much across an optically thick shell, however smooth its density is.
    const double thickness = tolerated_share * (a.depth_above - b.depth_above).largest();
    if (high - low > 1 && thickness > misfit.share) return {std::min(thickness, 2 * tolerated_share), (low + high) / 2};
    return misfit;
}

}  // namespace

AltitudeGrid::AltitudeGrid(Media media, const Globe<double>& globe, const Band& band) {
    const std::vector<Sounding> column = sound_column(media, band);
    const Packet negligible = column.front().depth_above * (negligible_share / 2);
    const double height = std::find_if(column.begin() + 1, column.end(), [&](const Sounding& here) {
                              return here.depth_above.nowhere_above(negligible);
                          })->altitude;
    twilight_angle_ = std::acos(globe.radius() / (globe.radius() + height));

    std::vector<std::size_t> rows = {0};
    for (int row = 1; row < evenly_placed_rows; ++row) {
        const double wanted = height * square(row / (evenly_placed_rows - 1.0));
        const std::size_t i = std::ranges::lower_bound(column, wanted, {}, &Sounding::altitude) - column.begin();
        if (i > rows.back() && column[i].altitude < 0.9 * column.back().altitude) rows.push_back(i);
    }
    rows.push_back(column.size() - 1);
    while (true) {
        Misfit worst;
        for (std::size_t i = 1; i < rows.size(); ++i)
            worst = std::ranges::max(worst, misfit_of(column, rows[i - 1], rows[i]), {}, &Misfit::share);
        unresolved_share_ = worst.share;
        if (worst.share <= tolerated_share || rows.size() == most_rows) break;
        rows.insert(std::ranges::lower_bound(rows, worst.worst), worst.worst);
    }
    top_share_ = ratio(column[rows[rows.size() - 2]].scattering_above, column.front().scattering_above).largest();
    for (const std::size_t i : rows) altitudes_.push_back(column[i].altitude);
    top_excess_ = globe.excess_at(altitudes_.back() * (1 + 4e-6));
    tabulate(media, globe, band);
}

void AltitudeGrid::tabulate(Media media, const Globe<double>& globe, const Band& band) {
    for (int row = 0; row < most_rows; ++row)
        excesses_[row] = static_cast<float>(globe.excess_at(altitudes_[std::min(row, rows() - 1)]));
    for (int shell = 0; shell + 1 < rows(); ++shell) per_excess_[shell] = 1 / (excesses_[shell + 1] - excesses_[shell]);
    for (std::size_t i = 0, shell = 0; i < first_shell_.size(); ++i) {
        const double excess = excesses_.back() * square(static_cast<double>(i) / (first_shell_.size() - 1));
        while (static_cast<int>(shell) + 2 < rows() && excesses_[shell + 1] < excess) ++shell;
        first_shell_[i] = static_cast<std::uint8_t>(shell);
    }

    const auto number_of = [&](const PhaseFunction* shape) -> std::size_t {
        return std::ranges::find_if(phases_, [&](const auto& one) { return one.get() == shape; }) - phases_.begin();
    };
    std::vector<Vertex> levels((rows() - 1) * levels_per_shell + 1);
    std::vector<Packet> sigma_t;
    for (std::size_t level = 0; level < levels.size(); ++level) {
        const int shell = std::min(static_cast<int>(level) / levels_per_shell, rows() - 2);
        const double excess = std::lerp(globe.excess_at(altitudes_[shell]), globe.excess_at(altitudes_[shell + 1]),
                                        static_cast<double>(level) / levels_per_shell - shell);
        sigma_t.push_back(sound(media, globe.altitude_at(excess), band, levels[level]));
        most_sigma_t_[shell] = std::max(most_sigma_t_[shell], sigma_t.back().largest());
        for (const Vertex::Lobe& lobe : levels[level].lobes()) {
            if (number_of(lobe.shape) == phases_.size()) phases_.push_back(lobe.shape->shared_from_this());
        }
    }
    coefficients_.resize(levels.size() * (phases_.size() + 1));
    scattering_depths_.resize(phases_.size());
    for (std::size_t level = 0; level < levels.size(); ++level) {
        Packet* entry = &coefficients_[level * (phases_.size() + 1)];
        entry[0] = sigma_t[level];
        const double step = levels[std::min(level + 1, levels.size() - 1)].position.z -
                            levels[std::max<std::size_t>(level, 1) - 1].position.z;
        for (const Vertex::Lobe& lobe : levels[level].lobes()) {
            const std::size_t k = number_of(lobe.shape);
            entry[k + 1] = lobe.strength;
            scattering_depths_[k] += lobe.strength * static_cast<float>(step / 2);
        }
    }
}

std::size_t AltitudeGrid::bytes() const {
    std::size_t sum = bytes_in(coefficients_);
    for (const auto& phase : phases_) sum += phase->bytes();
    return sum;
}

int AltitudeGrid::shell_of(float excess) const {
    const float root = std::sqrt(std::clamp(excess / excesses_.back(), 0.0F, 1.0F));
    int shell = first_shell_[static_cast<std::size_t>(root * (first_shell_.size() - 1))];
    while (shell + 2 < rows() && excesses_[shell + 1] <= excess) ++shell;
    return shell;
}

}  // namespace airlight
