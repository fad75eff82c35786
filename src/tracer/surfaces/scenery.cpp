#include "tracer/surfaces/scenery.hpp"

#include "scene/contents.hpp"
#include "tracer/lights/mesh_lamp.hpp"
#include "tracer/lights/point_lamp.hpp"
#include "tracer/lights/sphere_lamp.hpp"

namespace airlight {

Scenery::Scenery(const Scene& scene, const Bands& bands) : ground_(scene.planet, bands) {
    std::vector<std::unique_ptr<Lamp>> lamps;
    for (const LightSource& light : scene.lights) {
        if (light.type == LightSource::Type::sphere) {
            lamps.push_back(std::make_unique<SphereLamp>(light, bands));
        } else if (light.type != LightSource::Type::directional && !is_zero(light.intensity)) {
            lamps.push_back(std::make_unique<PointLamp>(light, bands));
        }
    }
    if (!scene.meshes.empty()) {
        meshes_ = std::make_unique<Meshes>(load_model(scene), to_vec3(scene.camera.position_m));
        materials_ = std::make_unique<Materials>(*meshes_, bands);
        const Model& model = meshes_->model();
        opaque_ = model.is_opaque();
        if (has_mirrors(model)) mirrors_ = std::make_unique<Mirrors>(model);
        for (std::uint32_t i = 0; i < model.instances.size(); ++i) {
            const bool shines =
                !is_zero(model.materials[model.parts[model.instances[i].part].material].factors.emission);
            if (shines) lamps.push_back(std::make_unique<MeshLamp>(*meshes_, *materials_, i, bands));
            lamp_of_instance_.push_back(shines ? lamps.back().get() : nullptr);
        }
    }
    solids_ = mesh_bounds();
    for (const auto& lamp : lamps) {
        if (!lamp->solid) continue;
        if (!solids_) solids_.emplace();
        for (const double side : {-lamp->radius, lamp->radius}) solids_->add(lamp->centre + Vec3{side, side, side});
    }
    if (solids_) solids_ = solids_->grown(1e-3 * solids_->radius());
    lamps_ = LampTree(std::move(lamps));
}

void Scenery::trace(const Ray& ray, bool from_camera, std::vector<Hit>& hits) const {
    hits.clear();
    Hit last{.distance = from_camera ? ground_.distance(ray) : ground_.quick_distance(ray)};
    if (last.distance < infinity) last.kind = Hit::Kind::ground;
    if (const Lamp* sphere = lamps_.intersect(ray, last.distance, nullptr)) {
        last = {.kind = Hit::Kind::sphere, .distance = sphere->intersect(ray), .lamp = sphere};
    }
    for (double from = 0; meshes_;) {
        const std::optional<MeshHit> hit = meshes_->intersect(ray, {from, last.distance});
        if (!hit) break;
        const float opacity = opaque_ ? 1 : materials_->opacity(hit->point);
        if (opacity > 0)
            hits.push_back(
                {Hit::Kind::mesh, hit->distance, opacity, hit->point, lamp_of_instance_[hit->point.instance]});
        if (opacity == 1) return;
        from = hit->beyond;
    }
    hits.push_back(last);
}

float Scenery::visibility(const Ray& ray, double distance, const Lamp* target) const {
    if (ground_.quick_distance(ray) < distance || lamps_.intersect(ray, distance, target) != nullptr) return 0;
    if (!meshes_) return 1;
    if (opaque_) return meshes_->occlude(ray, distance) ? 0 : 1;
    float share = 1;
    for (double from = 0; share > 0;) {
        const std::optional<MeshHit> hit = meshes_->intersect(ray, {from, distance});
        if (!hit) break;
        share *= 1 - materials_->opacity(hit->point);
        from = hit->beyond;
    }
    return share;
}

bool Scenery::shade(const Hit& hit, const Ray& ray, const Band& band, Vertex& vertex) const {
    if (hit.kind == Hit::Kind::ground) {
        ground_.shade(ray.at(hit.distance), band, vertex);
    } else if (hit.kind == Hit::Kind::mesh) {
        materials_->shade(hit.point, ray.direction, band, vertex);
    } else {
        return false;
    }
    return true;
}

}  // namespace airlight
