#pragma once

#include "math/distribution.hpp"
#include "tracer/lights/lamp.hpp"
#include "tracer/surfaces/materials.hpp"

namespace airlight {

/// One instance of an emissive part, sampled uniformly by area.
class MeshLamp final : public Lamp {
public:
    MeshLamp(const Meshes& meshes, const Materials& materials, std::uint32_t instance, const Bands& bands)
        : meshes_(meshes), materials_(materials), instance_(instance) {
        const Model& model = meshes.model();
        const Part& part = model.parts[model.instances[instance].part];
        for (std::uint32_t i = 0; i < part.triangles.size(); ++i) areas_.add(meshes.facet({instance, i}).area);
        const Box box = model.bounds_of(model.instances[instance]);
        centre = box.centre();
        radius = std::max(box.radius(), radius);
        brightness =
            peak(bands.tabulate(model.materials[part.material].factors.emission, Quantity::light)) * areas_.total() / 2;
    }

    std::optional<LightSample> sample(const Vec3& from, const Band& band, Random& random) const override {
        return light_at(point_on_mesh(random), from, band);
    }

    LampPoint sample_point(Random& random) const override {
        const MeshPoint point = point_on_mesh(random);
        return {meshes_.facet(point).position, point};
    }

    std::optional<LightSample> light_from(const LampPoint& point, const Vec3& from, const Band& band) const override {
        return light_at(point.on_mesh, from, band);
    }

    double pdf(const Ray& ray, const MeshPoint& point) const override {
        const Facet facet = meshes_.facet(point);
        return square(length(facet.position - ray.origin)) /
               (std::abs(dot(ray.direction, facet.normal)) * areas_.total());
    }

    Packet radiance(const MeshPoint& point, const Band& band) const override {
        return materials_.emission(point, band);
    }

private:
    MeshPoint point_on_mesh(Random& random) const {
        const auto triangle = static_cast<std::uint32_t>(areas_.pick(random.fine_uniform()));
        const double along = std::sqrt(random.uniform());
        const double across = random.uniform();
        return {instance_, triangle, along * across, along * (1 - across)};
    }

    std::optional<LightSample> light_at(const MeshPoint& point, const Vec3& from, const Band& band) const {
        const Facet facet = meshes_.facet(point);
        const double distance = length(facet.position - from);
        const Vec3 direction = (1 / distance) * (facet.position - from);
        const double cosine = std::abs(dot(direction, facet.normal));
        if (!(cosine > 0)) return std::nullopt;
        const double density = square(distance) / (cosine * areas_.total());
        const double clear_of_itself = (facet.margin + 0x1p-21 * distance) / cosine;
        return LightSample{radiance(point, band) * static_cast<float>(materials_.opacity(point) / density), direction,
                           density, std::max(distance - clear_of_itself, distance / 2)};
    }

    const Meshes& meshes_;
    const Materials& materials_;
    std::uint32_t instance_;
    Distribution areas_;
};

}  // namespace airlight
