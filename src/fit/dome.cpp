#include <algorithm>
#include <cmath>

#include "airlight/error.hpp"
#include "airlight/fit.hpp"
#include "analysis/error_field.hpp"
#include "analysis/view_geometry.hpp"
#include "math/constants.hpp"
#include "math/least_squares.hpp"

namespace airlight {
namespace {

/// The pixels of open sky, less any that the sun's disc may touch.
std::vector<std::size_t> sky_pixels(const Image& reference) {
    const Mask edges = edges_of(reference, error_floors(reference, reference));
    const float ceiling = 1e4F * error_floors(reference, reference).front();
    std::vector<std::size_t> pixels;
    for (std::size_t pixel = 0; pixel < reference.pixel_count(); ++pixel) {
        const float green = reference.radiance[3 * pixel + 1];
        if (reference.depth[pixel] == Image::no_surface && edges.inside[pixel] == 0 && green > 0 && green < ceiling)
            pixels.push_back(pixel);
    }
    if (pixels.empty()) throw Error("the view has no sky to fit a dome to");
    return pixels;
}

/// The horizon's, the zenith's and the glow's share of one channel. Any that would be negative is left out.
std::array<double, 3> fit_channel(const Image& shares, const Image& reference, const std::vector<float>& scales,
                                  const std::vector<std::size_t>& pixels, std::size_t c) {
    std::array<double, 3> used = {1, 1, 1};
    while (true) {
        LeastSquares<3, double> fit;
        for (const std::size_t pixel : pixels) {
            const float* share = &shares.radiance[3 * pixel];
            fit.add({used[0] * share[0], used[1] * share[1], used[2] * share[2]}, reference.radiance[3 * pixel + c],
                    1 / square(double{scales[3 * pixel + c]}));
        }
        const std::array<double, 3> found = fit.solve();
        const auto* lowest = std::min_element(found.begin(), found.end());
        if (!(*lowest < 0)) return found;
        used[lowest - found.begin()] = 0;
    }
}

}  // namespace

/// The dome is linear in its colours, so one image with a pure colour for each gives all their shares.
Dome fit_dome(const Scene& scene, const Image& reference, const std::function<Image(const Scene&)>& draw) {
    if (reference.channels.size() != 3) throw Error("a dome can be fitted only to red, green and blue");
    const std::vector<std::size_t> pixels = sky_pixels(reference);
    const std::vector<float> scales = error_scales(reference, reference);
    Scene bare = scene;
    bare.meshes.clear();
    bare.lights.clear();
    bare.fog.extinction_per_km = {};
    bare.realtime.aerial = RealtimeSettings::Aerial::none;
    bare.realtime.sky_light_size = 8;  // it lights nothing here, and is captured for every trial
    bare.realtime.dome = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, 1, 1, 1, 1, Dome::Disc::hidden};

    Dome best = scene.realtime.dome;
    double least = infinity;
    for (const double exponent : {0.1, 0.15, 0.22, 0.33, 0.5, 0.75, 1.0, 1.5}) {
        for (const double power : {1, 2, 4, 8, 16, 32, 64}) {
            bare.realtime.dome.exponent = exponent;
            bare.realtime.dome.glow_power = power;
            const Image shares = draw(bare);
            Dome dome{{}, {}, {}, best.brightness > 0 ? best.brightness : 1, exponent, 1, power, best.disc};
            double misfit = 0;
            for (std::size_t c = 0; c < 3; ++c) {
                const auto [horizon, zenith, glow] = fit_channel(shares, reference, scales, pixels, c);
                dome.horizon_colour[c] = horizon / dome.brightness;
                dome.zenith_colour[c] = zenith / dome.brightness;
                dome.glow_colour[c] = glow / dome.brightness;
                for (const std::size_t pixel : pixels) {
                    const float* share = &shares.radiance[3 * pixel];
                    misfit += square(
                        (horizon * share[0] + zenith * share[1] + glow * share[2] - reference.radiance[3 * pixel + c]) /
                        scales[3 * pixel + c]);
                }
            }
            if (misfit < least) best = dome;
            least = std::min(least, misfit);
        }
    }
    return best;
}

double sky_error(const Image& reference, const Image& test) {
    check_comparable(reference, test);
    const std::vector<std::size_t> pixels = sky_pixels(reference);
    const ErrorField field(reference, test);
    double sum = 0;
    for (const std::size_t pixel : pixels) {
        for (std::size_t c = 0; c < 3; ++c) sum += std::abs(field.error[3 * pixel + c]);
    }
    return sum / static_cast<double>(3 * pixels.size());
}

}  // namespace airlight
