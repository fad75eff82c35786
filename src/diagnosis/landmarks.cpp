#include "diagnosis/landmarks.hpp"

#include <algorithm>

#include "causes/tone_curves.hpp"
#include "diagnosis/marcher.hpp"
#include "math/constants.hpp"
#include "math/statistics.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

constexpr int horizon_columns = 9;
/// A horizon is a jump of at least this in the logarithm, and this many times any at the other place.
constexpr double least_jump = 0.05;
constexpr double clear_ratio = 1.6;
/// A disc is this many times as bright as the sky beside it.
constexpr double least_glare = 4;

double rim_of(const Scene& scene) { return radians(suns_of(scene).front().angular_diameter_deg) / 2; }

/// The first row of a column whose centre lies on the other side of the horizon from the row above, or 0.
int row_of_horizon(const Scene& scene, int x) {
    const View view(scene.camera);
    const auto grounded = [&](int y) {
        return meets_planet(view.ray(x + 0.5, y + 0.5), scene.planet.radius_km * metres_per_km);
    };
    if (grounded(0) == grounded(view.height - 1)) return 0;
    std::array rows = {0, view.height - 1};
    while (rows[1] - rows[0] > 1) {
        const int middle = (rows[0] + rows[1]) / 2;
        rows.at(grounded(middle) == grounded(0) ? 0 : 1) = middle;
    }
    return rows[1];
}

double solid_angle(const View& view, int x, int y) {
    const auto at = [&](double across, double down) { return view.ray(x + across, y + down).direction; };
    return length(cross(at(1, 0.5) - at(0, 0.5), at(0.5, 1) - at(0.5, 0)));
}

}  // namespace

Landmarks::Landmarks(std::span<const CapturedView> views, const CaptureOptions& options)
    : views_(views), options_(options) {
    for (std::size_t view = 0; view < views.size(); ++view) glares_.push_back(find_glare(view));
}

/// An infinite value is taken for a very large one, since half floats overflow on the disc.
double Landmarks::brightness(std::size_t view, int x, int y, int flips) const {
    const Image& image = views_[view].capture;
    const std::size_t first = image.index(flips >= 2 ? image.width - 1 - x : x,
                                          (flips % 2 == 1) != options_.flip ? image.height - 1 - y : y, 0);
    double sum = 0;
    for (std::size_t c = 0; c < image.channels.size(); ++c) sum += image.radiance[first + c];
    return sum > 0 ? std::min(sum / options_.scale / static_cast<double>(image.channels.size()), 1e38) : 0;
}

std::optional<std::array<double, 2>> Landmarks::find_glare(std::size_t view) const {
    const Scene& scene = views_[view].scene;
    const View camera(scene.camera);
    if (!(camera.pixel_angle() > 0)) return std::nullopt;
    std::pair<double, std::array<int, 2>> peak;
    for (int y = 0; y < camera.height; ++y) {
        for (int x = 0; x < camera.width; ++x) peak = std::max(peak, {brightness(view, x, y, 0), {x, y}});
    }
    const int reach = static_cast<int>(std::min(6 * rim_of(scene) / camera.pixel_angle(), 1e4)) + 2;
    std::vector<float> about;
    std::array<double, 3> sums{};
    for (int y = std::max(peak.second[1] - reach, 0); y <= std::min(peak.second[1] + reach, camera.height - 1); ++y) {
        for (int x = std::max(peak.second[0] - reach, 0); x <= std::min(peak.second[0] + reach, camera.width - 1);
             ++x) {
            const double value = brightness(view, x, y, 0);
            about.push_back(static_cast<float>(value));
            if (value > peak.first / least_glare)
                sums = {sums[0] + value * (x + 0.5), sums[1] + value * (y + 0.5), sums[2] + value};
        }
    }
    if (!(peak.first > least_glare * quantile(about, 0.75))) return std::nullopt;
    return std::array{sums[0] / sums[2], sums[1] / sums[2]};
}

int Landmarks::votes_of_horizon(std::size_t view, const Scene& with, const Scene& without, int flips) const {
    const auto jump = [&](int x, int row) {
        if (row == 0) return 0.0;
        const double above = brightness(view, x, row - 1, flips);
        const double below = brightness(view, x, row, flips);
        return std::abs(above - below) / std::max({above, below, 1e-30});
    };
    int votes = 0;
    for (int column = 0; column < horizon_columns; ++column) {
        const int x = (2 * column + 1) * with.camera.resolution[0] / (2 * horizon_columns);
        const std::array rows = {row_of_horizon(with, x), row_of_horizon(without, x)};
        const std::array jumps = {jump(x, rows[0]), jump(x, rows[1])};
        if (std::ranges::max(jumps) > std::max(least_jump, clear_ratio * std::ranges::min(jumps)))
            votes += jumps[0] > jumps[1] ? 1 : -1;
    }
    return votes / 3;
}

/// A disc that is smaller than a pixel may lie anywhere in it.
bool Landmarks::has_glare_on_sun(std::size_t view, const Scene& scene, int flips) const {
    const std::optional<std::array<double, 2>>& place = glares_[view];
    if (!place) return false;
    const View camera(scene.camera);
    const auto [x, y] = *place;
    const Ray ray = camera.ray(flips >= 2 ? camera.width - x : x, flips % 2 == 1 ? camera.height - y : y);
    return angle_between(ray.direction, direction_to_sun(scene)) < 0.75 * camera.pixel_angle() + rim_of(scene) / 2;
}

std::optional<Vec3> Landmarks::moved_disc() const {
    const std::optional<std::array<double, 2>>& place = glares_.front();
    if (!place || has_glare_on_sun(0, views_.front().scene, 0)) return std::nullopt;
    return View(views_.front().scene.camera).ray((*place)[0], (*place)[1]).direction;
}

Landmarks::Verdict Landmarks::verdict_on(const Terms& terms, const Term& term) const {
    if (term.hypothesis->landmark == Hypothesis::Landmark::none) return Verdict::silent;
    const int flips = composition_of(terms).flips;
    int votes = 0;
    for (std::size_t view = 0; view < views_.size(); ++view) {
        const Scene with = theory_of(terms, views_[view].scene).scene;
        const Scene lacking = theory_of(without(terms, term.hypothesis), views_[view].scene).scene;
        votes += votes_of_horizon(view, with, lacking, flips) +
                 3 * (static_cast<int>(has_glare_on_sun(view, with, flips)) -
                      static_cast<int>(has_glare_on_sun(view, lacking, flips)));
    }
    return votes == 0 ? Verdict::silent : votes > 0 ? Verdict::moved : Verdict::stayed;
}

std::optional<Landmarks::Disc> Landmarks::disc_in(std::size_t view, const Terms& terms) const {
    const Scene scene = theory_of(terms, views_[view].scene).scene;
    const View camera(scene.camera);
    const Vec3 sun = direction_to_sun(scene);
    const double rim = rim_of(scene);
    const double pixel = camera.pixel_angle();
    const double outer = 2 * rim + 1.5 * pixel;
    const Composition how = composition_of(terms);
    Disc disc;
    std::pair<double, std::array<int, 2>> nearest(infinity, {});
    std::vector<float> sky;
    for (int y = 0; y < camera.height && rim > 0 && pixel > 0; ++y) {
        for (int x = 0; x < camera.width; ++x) {
            const Vec3 direction = camera.ray(x + 0.5, y + 0.5).direction;
            if (dot(direction, sun) < std::cos(std::min(outer + pixel, pi)) || !camera.covers(x + 0.5, y + 0.5))
                continue;
            const double angle = angle_between(direction, sun);
            const double shown = brightness(view, x, y, how.flips);
            const double value = how.tone.is_linear() ? shown : radiance_for(how.tone, shown);
            nearest = std::min(nearest, {angle, {x, y}});
            if (angle > outer) {
                sky.push_back(static_cast<float>(value));
                continue;
            }
            disc.irradiance += value * solid_angle(camera, x, y);
            disc.of_sky += solid_angle(camera, x, y);
        }
    }
    const auto [x, y] = nearest.second;
    if (sky.empty() || nearest.first > pixel || std::min({x, y, camera.width - 1 - x, camera.height - 1 - y}) < 1)
        return std::nullopt;
    disc.of_sky *= quantile(sky, 0.5);
    disc.irradiance -= disc.of_sky;
    disc.may_be_missed = nearest.first > 0.8 * rim;
    return disc;
}

}  // namespace airlight
