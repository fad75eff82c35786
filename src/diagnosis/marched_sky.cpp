#include "diagnosis/marched_sky.hpp"

#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

Scene in_three_channels(Scene scene) {
    if (is_spectral(scene.spectrum)) scene.spectrum.mode = Channels::Mode::rgb;
    return scene;
}

std::string air_of(const Scene& scene) {
    Scene air = parse_scene("");
    air.planet = scene.planet;
    air.atmosphere = scene.atmosphere;
    air.spectrum = scene.spectrum;
    air.sun.angular_diameter_deg = suns_of(scene).front().angular_diameter_deg;
    air.render.max_order = scene.render.max_order;
    return to_toml(air);
}

}  // namespace

MarchedSky::MarchedSky(std::vector<SampledView> views) : views_(std::move(views)) {
    std::vector<std::string> airs;
    for (const SampledView& view : views_) {
        lanes_.push_back({Lanes(view.scene), Lanes(in_three_channels(view.scene))});
        airs.push_back(air_of(view.scene));
        same_air_.push_back(std::ranges::find(airs, airs.back()) - airs.begin());
        value_count_ += view.grid.size() * lanes_.back()[0].weights.size();
    }
}

std::vector<std::shared_ptr<const AirTables>> MarchedSky::tables_for(const std::vector<Theory>& theories) const {
    std::vector<std::shared_ptr<const AirTables>> all;
    for (std::size_t view = 0; view < views_.size(); ++view) {
        if (same_air_[view] != view) {
            all.push_back(all[same_air_[view]]);
            continue;
        }
        const Theory& theory = theories[view];
        const auto tables = std::make_shared<AirTables>(AirTables{Shell(theory, lanes_of(theory, view))});
        all.push_back(tables);
        if (theory.marching.orders == Marching::Orders::single || theory.scene.render.max_order.value_or(2) < 2)
            continue;
        IsotropicLight::Columns wanted;
        for (std::size_t other = view; other < views_.size(); ++other) {
            if (same_air_[other] != view) continue;
            const View camera(theories[other].scene.camera);
            const bool is_wide = camera.projection == Camera::Projection::orthographic;
            wanted |= IsotropicLight::columns_seen(
                tables->shell, (1 / metres_per_km) * camera.position + Vec3{0, 0, tables->shell.radius},
                is_wide ? camera.half_width / metres_per_km : 0, direction_to_sun(theories[other].scene));
        }
        tables->diffuse.emplace(tables->shell, wanted, theory.marching.gathering);
    }
    return all;
}

MarchedLight MarchedSky::march(const Terms& terms, const MarchedLight* same_tables, int exact_steps) const {
    std::vector<Theory> theories;
    for (const SampledView& view : views_) theories.push_back(theory_of(terms, view.scene));
    MarchedLight all;
    all.tables = same_tables != nullptr ? same_tables->tables : tables_for(theories);
    all.air_single = all.air_multiple = all.air_bounced = all.ground_single = all.ground_multiple = all.emitted =
        Plane(value_count_);
    std::size_t i = 0;
    for (std::size_t index = 0; index < views_.size(); ++index) {
        const SampledView& view = views_[index];
        const Theory& theory = theories[index];
        const View camera(theory.scene.camera);
        const bool has_meshes = theory.marching.has_scenery && !view.depths.empty();
        Marcher marcher(theory, *all.tables[index], exact_steps);
        for (std::size_t block = 0; block < view.grid.size(); ++block) {
            const auto [x, y] = view.grid.centre(block);
            const RayLight light = marcher.march(camera.ray(x, y), has_meshes ? view.depths[block] : infinity);
            for (const Packet& weight : lanes_of(theory, index).weights) {
                all.air_single[i] = (light.air_single * weight).sum();
                all.air_multiple[i] = (light.air_multiple * weight).sum();
                all.air_bounced[i] = (light.air_bounced * weight).sum();
                all.ground_single[i] = (light.ground_single * weight).sum();
                all.ground_multiple[i++] = (light.ground_multiple * weight).sum();
            }
        }
    }
    return all;
}

double MarchedSky::sunlight(const Terms& terms, const MarchedLight& light, std::size_t view) const {
    const Theory theory = theory_of(terms, views_[view].scene);
    const Ray ray{View(theory.scene.camera).position, direction_to_sun(theory.scene)};
    const Packet transmittance = Marcher(theory, *light.tables[view], usual_steps).march(ray, infinity).transmittance;
    const std::vector<Packet>& weights = lanes_of(theory, view).weights;
    double sum = 0;
    for (const Packet& weight : weights) sum += (transmittance * weight).sum();
    return sum / static_cast<double>(weights.size());
}

}  // namespace airlight
