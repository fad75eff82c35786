#pragma once

#include "tracer/estimators/path_tree.hpp"
#include "tracer/lights/equi_angular.hpp"
#include "tracer/lights/lamp_connection.hpp"

namespace airlight {

/// Lamplight. It falls as 1 / r², so most of it scatters close to a lamp, where a walk seldom goes.
///
/// Light that scatters once in a medium is sampled equi-angularly along the camera's ray. For all other orders, each
/// vertex of the walk makes connections: it draws the point of the light's first scattering itself, near a lamp. MIS
/// weights these against the walk's own next vertex.
class Lamplight {
public:
    explicit Lamplight(PathTracer& tracer);

    bool samples_along_rays() const { return equi_angular_; }
    void sample_along_ray(const Branch& branch, std::span<const Hit> hits);

    /// One of those points also gathers indirect light, which it shares with the camera ray's own
    /// collision. This takes the camera's branch there, or returns false.
    bool scatter_near_lamp(Branch& branch, Vertex& vertex);

    /// Samples a lamp in each bough, and makes the vertex's connections. It leaves the branch with its share of the
    /// indirect light.
    void gather(Branch& branch, const Vertex& vertex);

private:
    /// A lamp, and how many connections to it a vertex makes on average.
    struct Choice {
        const Lamp& lamp;
        double count;
    };

    int connections_at(int order) const { return order == 1 ? first_connections_ : 1; }
    float importance_of(const Branch& branch, const Packet& weight) const;
    LampConnection connection_to(const Lamp& lamp, const Vec3& from) const {
        return {from, lamp, *tracer_.world.media.phase_about_lamps, tracer_.world.globe};
    }
    double choice_in_bough(const Lamp& lamp, const Vec3& point) const;
    LightEstimate sample_lamp(const Path& path, const Vertex& vertex, const Lamp& lamp, float importance);
    double pdf_of_walk(const Vertex& vertex, const Vec3& from, double direction_pdf) const;
    double pdf_of_connections(const Vertex& vertex, const Choice& chosen, const Vec3& from) const;
    double share_of_walk(const Branch& branch, const Vertex& vertex, const Lamp& lamp, double choice) const;
    bool is_reached(const Vertex& surface, const Lamp& lamp) const;
    void connect(const Branch& branch, const Vertex& from);
    void connect_through_medium(const Branch& branch, const Vertex& from, const Choice& chosen, const Vec3& point);
    void connect_through_surface(const Branch& branch, const Vertex& from, const Choice& chosen, const Ray& emitted);
    void finish_connection(const Branch& branch, const Vertex& from, const Vertex& lit, const Choice& chosen,
                           const Packet& strength, const Hit& hit = {});

    PathTracer& tracer_;
    const Tuning& tuning_;
    bool aims_at_lamps_;  ///< Whether paths seek out the light near lamps, or only sample them from where they scatter
    bool equi_angular_;   ///< And whether there are media to do that in, along the camera's ray
    int ray_points_;
    int first_connections_;
    EquiAngularSampler along_ray_;
    Vertex lit_;  ///< Scratch space
};

}  // namespace airlight
