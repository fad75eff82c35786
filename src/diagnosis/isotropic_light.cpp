#include "diagnosis/isotropic_light.hpp"

#include "math/constants.hpp"

namespace airlight {
namespace {

constexpr double column_width = 0.035;  // in the sun's zenith cosine
constexpr int zeniths_above = 5;
constexpr int zeniths_below = 3;
constexpr int gathering_steps = 9;
/// Three azimuths from the sun's stand for all.
constexpr std::array<double, 3> azimuth_cosines = {0.8660254, 0, -0.8660254};

/// What one zenith angle brings, as a mean over the azimuths.
struct Gathered {
    std::vector<Packet> sunlight;  ///< By column: scattered once, isotropically, or reflected by the ground
    Packet scattered;              ///< The share of uniform light that the air along it would send back
};

[[gnu::flatten]] Gathered gather(const Shell& shell, double excess, double mu, const std::vector<double>& suns) {
    const double r = std::sqrt(square(shell.radius) + excess);
    const ShellRay ray{excess, r * mu};
    const std::array span = shell.span(ray);
    std::vector<double> sines;
    for (const double mu_sun : suns) sines.push_back(std::sqrt((1 - mu * mu) * std::max(1 - mu_sun * mu_sun, 0.0)));
    Gathered sum{std::vector<Packet>(suns.size())};
    const auto add_sunlight = [&](const Packet& weight, double t, auto sunlight_at) {
        for (std::size_t i = 0; i < suns.size(); ++i) {
            for (const double cosine : azimuth_cosines)
                sum.sunlight[i] += weight * sunlight_at(r * suns[i] + t * (mu * suns[i] + sines[i] * cosine));
        }
    };
    constexpr float share = 1.0F / azimuth_cosines.size();
    Packet transmittance = 1;
    shell.for_each_step(ray, span, gathering_steps, false, [&](const Shell::Step& step) {
        const auto length = static_cast<float>(step.length);
        const Packet depth = step.level.in(shell.extinction.data()) * length;
        const Packet through = exp(-depth);
        const Packet scattered =
            transmittance * mean_over_step(depth, through) * step.level.in(shell.scattering.data()) * length;
        sum.scattered += scattered;
        add_sunlight(scattered * static_cast<float>(share / (4 * pi)), step.t,
                     [&](double along) { return shell.sunlight(step.excess, step.height, along); });
        transmittance = max(transmittance * through, 1e-12F);
    });
    if (!ray.is_grounded()) return sum;
    add_sunlight(transmittance * shell.albedo * static_cast<float>(share / pi), span[1], [&](double along) {
        return shell.sunlight(0, 0, along) * static_cast<float>(std::max(along / shell.radius, 0.0));
    });
    return sum;
}

}  // namespace

IsotropicLight::IsotropicLight(const Shell& shell, double lowest_sun, double highest_sun)
    : lowest_sun_(lowest_sun),
      per_range_(1 / std::max(highest_sun - lowest_sun, 1e-6)),
      columns_(static_cast<std::size_t>(std::clamp((highest_sun - lowest_sun) / column_width, 10.0, 32.0))) {
    for (std::size_t row = 0; row < rows; ++row) fill_row(shell, row);
}

/// If the neighbourhood is lit like the point itself, and sends a share f of its light back, all orders sum to
/// L₂ / (1 − f). Zenith angles crowd toward the horizon.
void IsotropicLight::fill_row(const Shell& shell, std::size_t row) {
    std::vector<double> suns;
    for (std::size_t i = 0; i < columns_; ++i)
        suns.push_back(lowest_sun_ + static_cast<double>(i) / static_cast<double>(columns_ - 1) / per_range_);
    const double excess = square(shell.top_horizon * std::clamp(static_cast<double>(row) / (rows - 1), 1e-3, 0.999));
    const double horizon = -std::sqrt(excess / (square(shell.radius) + excess));
    Gathered mean{std::vector<Packet>(columns_)};
    Gathered downward = mean;
    for (int i = -zeniths_below; i < zeniths_above; ++i) {
        const int count = i < 0 ? zeniths_below : zeniths_above;
        const double side = (i + 0.5) / count;
        const double range = i < 0 ? 1 + horizon : 1 - horizon;
        const double mu = horizon + side * std::abs(side) * range;
        const Gathered one = gather(shell, excess, mu, suns);
        const auto add_to = [&](Gathered& sum, double weight) {
            sum.scattered += one.scattered * static_cast<float>(weight);
            for (std::size_t k = 0; k < columns_; ++k) sum.sunlight[k] += one.sunlight[k] * static_cast<float>(weight);
        };
        const double share = std::abs(side) * range / count;
        add_to(mean, share);
        add_to(downward, 4 * pi * share * std::max(mu, 0.0));
    }
    const auto fourth_root = [](const Packet& value) { return sqrt(sqrt(max(value, 1e-24F))); };
    for (std::size_t k = 0; k < columns_; ++k) {
        const Packet light = ratio(mean.sunlight[k], max(1 - mean.scattered, 0.01F));
        in_air_.push_back(fourth_root(light));
        if (row == 0) on_ground_.push_back(fourth_root(downward.sunlight[k] + downward.scattered * light));
    }
}

}  // namespace airlight
