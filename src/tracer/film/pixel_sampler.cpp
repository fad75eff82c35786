#include "tracer/film/pixel_sampler.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "tracer/estimators/fast.hpp"
#include "tracer/estimators/plain.hpp"

namespace airlight {
namespace {

std::unique_ptr<Integrator> make_integrator(PathTracer& tracer) {
    if (tracer.world.estimator == Estimator::plain) return std::make_unique<PlainIntegrator>(tracer);
    return std::make_unique<FastIntegrator>(tracer);
}

/// As an angle. It is 0 if a corner has no ray.
double diagonal_of(const Sensor& sensor, std::size_t pixel) {
    const std::optional<Ray> first = sensor.ray(pixel, 0, 0);
    if (!first) return 0;
    const std::optional<Ray> last = sensor.ray(pixel, 1, 1);
    return last ? angle_between(first->direction, last->direction) : 0;
}

/// The directions in which a disc at infinity is seen through the air. It is lifted by more at its bottom than at its
/// top.
Cone refracted(const Cone& disc, const World& world, const std::optional<Vec3>& eye) {
    const Cone anywhere{disc.axis, disc.half_angle + world.refraction->most_bending()};
    if (!eye) return anywhere;
    const Vec3 up = world.globe.up(*eye);
    const double zenith = angle_between(up, disc.axis);
    if (zenith < 2 * disc.half_angle + 0.01) return {disc.axis, disc.half_angle + 1e-4};
    if (zenith + anywhere.half_angle > pi) return anywhere;  // it may show all round the limb
    const Vec3 level = normalize(disc.axis - dot(disc.axis, up) * up);
    const auto toward = [&](double angle) { return std::cos(angle) * up + std::sin(angle) * level; };
    const auto top = world.refraction->strongest().image_of(*eye, toward(zenith - disc.half_angle));
    if (!top) return anywhere;
    const auto bottom = world.refraction->weakest().image_of(*eye, toward(zenith + disc.half_angle));
    const double from = angle_between(up, top->direction);
    const double to = bottom ? angle_between(up, bottom->direction) : from + 2 * disc.half_angle;
    return {toward((from + to) / 2), 1.1 * std::max(disc.half_angle, (to - from) / 2)};
}

}  // namespace

PixelSampler::PixelSampler(const World& world, const Sensor& sensor, std::uint64_t seed,
                           std::function<bool()> may_go_on)
    : world_(world),
      sensor_(sensor),
      seed_(seed),
      layers_(world.layers),
      tracer_(world, layers_, sensor.eye().has_value()),
      integrator_(make_integrator(tracer_)),
      direct_view_(world),
      stray_light_(world),
      usual_path_count_(integrator_->paths_per_sample(false)) {
    tracer_.may_go_on = std::move(may_go_on);
    for (const auto& light : world.lights) {
        if (const std::optional<Cone> disc = light->disc())
            all_discs_.push_back(
                {light.get(), nullptr, world.refraction ? refracted(*disc, world, sensor.eye()) : *disc});
    }
    const std::optional<Vec3> eye = sensor.eye();
    if (!eye) return;
    for (const auto& lamp : world.scenery.lamps().all()) {
        const double distance = length(lamp->centre - *eye);
        if (!lamp->solid || distance <= lamp->radius) continue;
        const double lift =
            world.refraction ? std::min(world.refraction->most_curvature() * distance, world.refraction->most_bending())
                             : 0;
        all_discs_.push_back(
            {nullptr, lamp.get(), {normalize(lamp->centre - *eye), std::asin(lamp->radius / distance) + lift}});
    }
}

/// Whether the pixel's corners see different things, or things at very different distances.
bool PixelSampler::holds_edge() {
    constexpr double most_depth_ratio = 1.25;
    std::optional<Hit> first;
    for (const double u : {0.0, 1.0}) {
        for (const double v : {0.0, 1.0}) {
            const std::optional<Ray> ray = sensor_.ray(pixel_, u, v);
            if (!ray) return first.has_value();
            const Hit hit = direct_view_.first_hit(*ray);
            if (!first) first = hit;
            const auto [nearer, further] = std::minmax(hit.distance, first->distance);
            if (hit.kind != first->kind || (hit.kind == Hit::Kind::mesh && further > most_depth_ratio * nearer))
                return true;
        }
    }
    return false;
}

/// Whether the pixel's corners disagree on seeing a disc, or could all miss it.
bool PixelSampler::holds_rim(const Disc& disc) {
    if (disc.cone.half_angle < 2 * diagonal_of(sensor_, pixel_)) return true;
    std::optional<int> first;
    for (const double u : {0.0, 1.0}) {
        for (const double v : {0.0, 1.0}) {
            const std::optional<Ray> ray = sensor_.ray(pixel_, u, v);
            if (!ray) return false;
            const int seen = disc.light != nullptr ? direct_view_.wavelengths_that_meet(*disc.light, *ray)
                                                   : static_cast<int>(disc.sphere->intersect(*ray) < infinity);
            if (seen != first.value_or(seen)) return true;
            first = seen;
        }
    }
    return false;
}

/// `plain` gives each wavelength its own course from the start. Through a long lens, even a slight turn would show.
double PixelSampler::most_angle_from_own_course() const {
    constexpr double share_of_pixel = 0.01;
    if (world_.estimator == Estimator::plain) return 0;
    const double width = diagonal_of(sensor_, pixel_);
    return std::min(Refraction::most_direct_angle, width > 0 ? share_of_pixel * width : infinity);
}

void PixelSampler::turn_to(std::size_t pixel) {
    pixel_ = pixel;
    if (world_.refraction) most_angle_ = most_angle_from_own_course();
    if (sensor_.tile_of(pixel) != tile_) {
        tile_ = sensor_.tile_of(pixel);
        tile_discs_ = all_discs_;
        std::erase_if(tile_discs_, [&](const Disc& disc) { return !sensor_.tile_may_see(pixel, disc.cone); });
    }
    discs_.clear();
    for (const Disc& disc : tile_discs_) {
        if (const std::optional<Window> window = sensor_.window(pixel, disc.cone))
            discs_.emplace_back(disc).window = *window;
    }
    path_count_ = integrator_->paths_per_sample(
        holds_edge() || std::ranges::any_of(discs_, [&](const Disc& disc) { return holds_rim(disc); }));
}

std::optional<Ray> PixelSampler::ray_in(const Window& window, double u, double v) const {
    return sensor_.ray(pixel_, window.u + window.width * u, window.v + window.height * v);
}

/// A sliver of the sun outshines the rest of a pixel, and one that no sample met would leave no trace in the error bar.
/// So each disc gets a ray of its own, through just the part of the pixel that it covers.
void PixelSampler::add_discs(const Band& band, double u, double v, Random& random) {
    for (const Disc& disc : discs_) {
        if (const std::optional<Ray> ray = ray_in(disc.window, u, v)) {
            const Packet radiance = disc.light != nullptr ? direct_view_.radiance(*disc.light, *ray, band, random)
                                                          : direct_view_.radiance(*disc.sphere, *ray, band, random);
            const Packet light = radiance * static_cast<float>(disc.window.width * disc.window.height);
            if (world_.polarised) {
                layers_.add(sensor_.response(pixel_, *ray).to_unpolarised() * light, 0, false);
            } else {
                layers_.add(light, 0, false);
            }
        }
    }
}

void PixelSampler::move_layers(const Band& band, float weight, std::span<double> values) {
    const std::size_t channels = world_.bands.channel_count();
    for (std::size_t i = 0; i < layers_.values().size(); ++i) {
        const bool is_share = i > 0 && i == layers_.transmittance_place();
        (world_.bands.*(is_share ? &Bands::add_share_to_channels : &Bands::add_to_channels))(
            band, layers_.values()[i] * weight, values.subspan(i * channels, channels));
    }
    layers_.clear();
}

void PixelSampler::add_radiance(CameraPath& camera, Random& random) {
    if (world_.polarised) camera.response = &response_.emplace(sensor_.response(pixel_, camera.ray));
    if (!world_.refraction) return integrator_->add_radiance(camera, random);
    for (const auto& [course, lanes] :
         world_.refraction->groups_along(camera.ray, most_angle_, camera.band, 1, random)) {
        camera.course = course;
        camera.throughput = lanes;
        add_refracted_radiance(camera, random);
    }
}

/// Light adds, so each straight part of a refracted ray is a camera ray of its own, behind what the others let through.
void PixelSampler::add_refracted_radiance(CameraPath camera, Random& random) {
    world_.cut_ray(camera.ray, true, camera.band, segments_, camera.course);
    camera.throughput *= world_.refraction->index_squared(camera.ray.origin, camera.band);
    camera.channels = {};  // its terms need a weight that is the same in every band
    const Ray whole = camera.ray;
    if (segments_.size() > 1 && camera.reach == infinity) camera.whole = &whole;
    double reach = camera.reach;
    for (const Segment& part : segments_) {
        camera.ray = part.ray;
        camera.reach = std::min(reach, part.length);
        integrator_->add_radiance(camera, random);
        if (reach <= part.length) return;
        reach -= part.length;
        camera.throughput *= direct_view_.passed_by(part, camera.band, random);
        if (camera.throughput.is_zero()) return;
    }
}

std::span<double> PixelSampler::part_of(std::vector<double>& values, std::size_t place) const {
    return std::span(values).subspan(place * world_.value_count(), world_.value_count());
}

void PixelSampler::trace(std::size_t place, Random& random) {
    const std::span<double> values = part_of(values_, place);
    const unsigned count = path_count_;
    const float weight = 1 / static_cast<float>(count);
    const double reach = sensor_.reach(pixel_);
    const Strata strata(random);
    const std::span all_bands(world_.bands.all());
    const double first_band = random.uniform();  // evenly spaced bands integrate a smooth spectrum best
    // With layers, a term that went to the whole alone would stop them from adding up to it.
    const bool may_correct_colour = world_.bands.spectral() && !layers_.has_parts();
    for (unsigned path = 0; path < count; ++path) {
        const double u = count > 1 ? strata.at(path, pixel_area) : strata.alone(0, random);
        const double v = count > 1 ? strata.at(path, pixel_area + 1) : strata.alone(1, random);
        const std::optional<Ray> ray = ray_in({0, 0, 1, 1}, u, v);
        const auto own_band =
            static_cast<std::size_t>((path + first_band) / count * static_cast<double>(all_bands.size()));
        for (const Band& band : world_.bands.spectral() ? all_bands.subspan(own_band, 1) : all_bands) {
            if (ray) {
                CameraPath camera{
                    *ray,   reach, band, strata, path, count, may_correct_colour ? values : std::span<double>(),
                    weight, place};
                add_radiance(camera, random);
                if (layers_.transmittance_place() != 0)
                    layers_.set(layers_.transmittance_place(), direct_view_.transmittance(*ray, reach, band, random));
            }
            add_discs(band, u, v, random);
            move_layers(band, weight, values);
            if (!integrator_->is_full()) continue;
            finish_walks();
            done_ = place;
        }
    }
}

void PixelSampler::finish_walks() {
    integrator_->finish([&](std::size_t place, const Band& band, float weight) {
        move_layers(band, weight, part_of(from_walks_, place));
    });
}

void PixelSampler::trace_all(std::span<const SampleId> samples) {
    for (std::size_t place = 0; place < samples.size(); ++place) {
        if (samples[place].pixel != pixel_) turn_to(samples[place].pixel);
        Random random(seed_, pixel_, samples[place].index);
        trace(place, random);
        if (!integrator_->is_waiting()) done_ = place + 1;
    }
    finish_walks();
    done_ = samples.size();
}

std::span<const double> PixelSampler::sample(std::span<const SampleId> samples) {
    if (!integrator_) return {};
    values_.assign(samples.size() * world_.value_count(), 0);
    from_walks_ = values_;
    done_ = 0;
    try {
        try {
            trace_all(samples);
        } catch (const PathTracer::Abandoned&) {
            integrator_.reset();
        }
        values_.resize(done_ * world_.value_count());
        std::transform(values_.begin(), values_.end(), from_walks_.begin(), values_.begin(), std::plus());
        if (!std::ranges::all_of(values_, [](double value) { return std::isfinite(value); }))
            throw Error("the radiance is not finite");
    } catch (const Error& error) {
        if (samples.size() == 1)
            throw Error(fmt::format("{} in {}, with seed {}", error.what(),
                                    sensor_.describe(samples[0].pixel, samples[0].index), seed_));
        // Each is taken again alone, to find the one at fault.
        PixelSampler alone(world_, sensor_, seed_);
        for (const SampleId& id : samples) alone.sample({&id, 1});
        throw;
    }
    return values_;
}

StrayLight PixelSampler::stray_light(std::size_t pixel) {
    const std::optional<Ray> ray = sensor_.ray(pixel, 0.5, 0.5);
    StrayLight light = ray ? stray_light_.along(*ray) : StrayLight{};
    light.draws_to_meet /= static_cast<float>(usual_path_count_);
    return light;
}

/// The part of a pixel in which a planet shows, if that is so small that rays through the whole pixel may all miss it.
std::optional<Window> PixelSampler::window_on_small_planet(std::size_t pixel) const {
    constexpr double most_pixels = 2;
    const std::optional<Vec3> eye = sensor_.eye();
    if (!eye) return std::nullopt;
    const Vec3 way = world_.globe.centre() - *eye;
    const double sine = world_.globe.radius() / length(way);
    if (sine >= std::min(most_pixels * diagonal_of(sensor_, pixel), 0.5)) return std::nullopt;
    return sensor_.window(pixel, {normalize(way), std::asin(sine)});
}

/// It looks well inside the pixel. One whose corner only touches the top of the air is black because its rays miss
/// that.
bool PixelSampler::may_hide_light(std::size_t pixel) {
    const Window window = window_on_small_planet(pixel).value_or(Window{0, 0, 1, 1});
    constexpr std::array places = {1.0 / 6, 0.5, 5.0 / 6};
    for (const double u : places) {
        for (const double v : places) {
            const std::optional<Ray> ray =
                sensor_.ray(pixel, window.u + window.width * u, window.v + window.height * v);
            if (ray && direct_view_.may_hide_light(*ray)) return true;
        }
    }
    return false;
}

}  // namespace airlight
