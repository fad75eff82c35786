#include "airlight/fit.hpp"

#include <vector>

#include "airlight/error.hpp"
#include "analysis/error_field.hpp"
#include "fit/fog_formula.hpp"
#include "math/minimise.hpp"
#include "math/random.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

constexpr std::size_t most_fitted_pixels = 2000;

struct FittedPixel {
    Vec3 clear;
    Vec3 truth;
    Vec3 scale;
    double noise;  ///< Relative
    double distance;
    double sun_cosine;
};

Vec3 colour_at(const std::vector<float>& values, std::size_t pixel) {
    return {values[3 * pixel], values[3 * pixel + 1], values[3 * pixel + 2]};
}

std::vector<FittedPixel> pixels_to_fit(const Scene& scene, const Image& reference, const Image& clear) {
    const std::vector<float> scales = error_scales(reference, clear);
    const View view(scene.camera);
    const Sun sun = suns_of(scene).front();
    const Vec3 to_sun = direction_from_angles(sun.elevation_deg, sun.azimuth_deg);
    std::vector<FittedPixel> pixels;
    std::size_t seen = 0;
    Random random(0);
    for (std::size_t i = 0; i < clear.pixel_count(); ++i) {
        if (clear.depth[i] == Image::no_surface) continue;
        const std::div_t place = std::div(static_cast<int>(i), clear.width);
        const FittedPixel pixel{colour_at(clear.radiance, i),
                                colour_at(reference.radiance, i),
                                colour_at(scales, i),
                                length(colour_at(reference.error, i)) / length(colour_at(scales, i)),
                                clear.depth[i],
                                dot(view.ray(place.rem + 0.5, place.quot + 0.5).direction, to_sun)};
        // Reservoir sampling, which gives every pixel the same chance.
        const std::size_t slot = ++seen <= most_fitted_pixels ? pixels.size() : random.below(static_cast<int>(seen));
        if (seen <= most_fitted_pixels) pixels.push_back(pixel);
        if (slot < pixels.size()) pixels[slot] = pixel;
    }
    return pixels;
}

class Fitter {
public:
    Fitter(const Scene& scene, std::vector<FittedPixel> pixels)
        : start_{scene.realtime.aerial, scene.realtime.fog}, pixels_(std::move(pixels)) {
        const double radius = scene.planet.radius_km;
        start_.altitude_km =
            std::max(length((1 / metres_per_km) * to_vec3(scene.camera.position_m) + Vec3{0, 0, radius}) - radius, 0.0);
        if (start_.fog.brightness == 0) start_.fog.brightness = 1;
        std::sort(pixels_.begin(), pixels_.end(),
                  [](const FittedPixel& a, const FittedPixel& b) { return a.distance < b.distance; });
        distance_ = std::max(pixels_[pixels_.size() / 2].distance, 1e-6);
        for (const FittedPixel& pixel : pixels_) level_ += length(pixel.scale) / static_cast<double>(pixels_.size());
    }

    /// From fogs that are thin, middling and thick for this view, and then again from the best of them.
    FogModel run() const {
        const auto cost = [this](const Parameters& p) { return error(formula(p)); };
        Parameters best;
        for (const double depth : {-4.0, -2.0, 0.0, 2.0}) {
            const Parameters found = minimise(cost, {0.7, 0.7, 0.7, depth, 0, 0}, 0.7, 300);
            if (best.size() == 0 || cost(found) < cost(best)) best = found;
        }
        for (const double step : {0.5, 0.1}) best = minimise(cost, best, step, 500);
        return formula(best).fog;
    }

private:
    /// Each parameter is about 1 in size: the roots of the colour, the logarithm of the density, the start or the
    /// ramp's logarithm, and the root of the glow.
    FogFormula formula(const Parameters& p) const {
        using Aerial = RealtimeSettings::Aerial;
        FogFormula result = start_;
        FogModel& fog = result.fog;
        const auto radiance = [&](double root) { return std::min(square(root), 1e4) * level_ / fog.brightness; };
        const double density = std::exp(std::clamp(p[3], -12.0, 8.0)) / distance_;
        fog.colour = {radiance(p[0]), radiance(p[1]), radiance(p[2])};
        if (result.model == Aerial::linear) {
            fog.start_m = std::clamp(p[4], -1e3, 1e3) * distance_ / 2;
            fog.end_m = fog.start_m + 1 / density;
        } else if (result.model == Aerial::artistic) {
            fog.high_colour = fog.colour;
            fog.density_per_km = std::min(density * metres_per_km / result.thickening(), 1e9);
            if (fog.variant == FogModel::Variant::phone) return result;
            fog.ramp_km = std::max(std::exp(std::clamp(p[4], -8.0, 8.0)) * distance_ / metres_per_km, 1e-7);
            fog.glow_strength = radiance(p[5]);
        } else {
            fog.density_per_m = std::min(density, 1e6);
        }
        return result;
    }

    /// The square of an error that noise could explain, and the size of one that it could not. So a skewed noise does
    /// not pull the fit, and nor do the few pixels on edges.
    double error(const FogFormula& fogged) const {
        double sum = 0;
        for (const FittedPixel& pixel : pixels_) {
            const Vec3 miss = fogged(pixel.clear, pixel.distance, pixel.sun_cosine) - pixel.truth;
            const Vec3 relative{miss.x / pixel.scale.x, miss.y / pixel.scale.y, miss.z / pixel.scale.z};
            sum += std::sqrt(dot(relative, relative) + square(3 * pixel.noise) + 1e-6);
        }
        // In thin haze, a blinding fog with next to no density fits about as well as a natural one, and ruins the sky.
        const double glare = length(to_vec3(fogged.fog.colour)) * fogged.fog.brightness / level_;
        return sum / static_cast<double>(pixels_.size()) + 0.003 * std::max(glare - 2, 0.0);
    }

    FogFormula start_;
    std::vector<FittedPixel> pixels_;
    double distance_ = 0;  ///< A typical pixel's
    double level_ = 0;
};

}  // namespace

void check_fittable(const Image& clear) {
    if (std::any_of(clear.depth.begin(), clear.depth.end(), [](float depth) { return depth != Image::no_surface; }))
        return;
    throw Error("the camera sees no ground or mesh, so there is nothing to fit a fog to");
}

FogModel fit_fog_model(const Scene& scene, const Image& reference, const Image& clear) {
    if (!uses_fog_model(scene.realtime)) throw Error("realtime.aerial must name a model that has parameters");
    check_comparable(reference, clear);
    check_fittable(clear);
    return Fitter(scene, pixels_to_fit(scene, reference, clear)).run();
}

double surface_error(const Image& reference, const Image& test) {
    check_comparable(reference, test);
    const std::vector<float> scales = error_scales(reference, test);
    double sum = 0;
    double count = 0;
    for (std::size_t i = 0; i < scales.size(); ++i) {
        if (test.depth[i / test.channels.size()] == Image::no_surface) continue;
        sum += std::abs(test.radiance[i] - reference.radiance[i]) / scales[i];
        ++count;
    }
    return count > 0 ? sum / count : 0;
}

}  // namespace airlight
