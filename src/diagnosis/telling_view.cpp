#include "diagnosis/telling_view.hpp"

#include <fmt/format.h>

#include "diagnosis/marched_sky.hpp"

namespace airlight {
namespace {

constexpr double least_telling_difference = 0.02;
constexpr int width = 8;
constexpr int height = 6;

}  // namespace

std::string telling_view(const Scene& scene, const Terms& first, const Terms& second) {
    if (composition_of(first).flips != composition_of(second).flips) return "A view with the sun at another azimuth.";
    std::vector<SampledView> views;
    std::vector<std::string> words;
    for (const double altitude_m : {100.0, 50 * scene.atmosphere.height_km}) {
        for (const double sun_deg : {50.0, 10.0, 2.0}) {
            for (const auto& [way, turn] : {std::pair("toward the sun", 20.0), {"away from the sun", 160.0}}) {
                words.push_back(
                    fmt::format("A view {} from {:.0f} m up, with the sun at {}°", way, altitude_m, sun_deg));
                Scene& other = views.emplace_back(SampledView{scene, {width, height, width * height, 1}}).scene;
                other.sun.elevation_deg = sun_deg;
                other.camera = {.position_m = {0, 0, altitude_m},
                                .elevation_deg = 20,
                                .azimuth_deg = scene.sun.azimuth_deg + turn,
                                .fov_deg = 80,
                                .resolution = {width, height}};
            }
        }
    }
    const MarchedSky sky(views);
    const std::size_t channels = channel_names(scene.spectrum).size();
    const Plane one = picture_of(sky.march(first, nullptr), composition_of(first), channels);
    const Plane other = picture_of(sky.march(second, nullptr), composition_of(second), channels);
    const std::size_t each = channels * width * height;
    std::vector<double> gaps(views.size());
    for (std::size_t i = 0; i < each * views.size(); ++i)
        gaps[i / each] += std::abs(one[i] - other[i]) / std::max(one[i], other[i]) / static_cast<double>(each);
    const auto widest = std::ranges::max_element(gaps);
    if (!(*widest > least_telling_difference)) return "";
    return fmt::format("{}, would change by {:.0f}% with it.", words[widest - gaps.begin()], 100 * *widest);
}

}  // namespace airlight
