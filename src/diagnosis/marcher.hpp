#pragma once

#include <memory>

#include "diagnosis/isotropic_light.hpp"
#include "math/vec3.hpp"
#include "tracer/media/phase/phase_function.hpp"

namespace airlight {

/// What all the views of one atmosphere share.
struct AirTables {
    Shell shell;
    std::optional<IsotropicLight> diffuse;  ///< Unless light scatters only once
};

struct RayLight {
    Packet air_single;
    Packet air_multiple;
    Packet air_bounced;
    Packet ground_single;
    Packet ground_multiple;
    Packet transmittance = 1;
};

/// The bare atmosphere along a ray, in a microsecond and with no noise, as an engine would march it. Light that
/// scatters more than once is Hillaire's estimate.
class Marcher {
public:
    Marcher(const Theory& theory, const AirTables& tables, int exact_steps);

    /// A mesh at that distance is lit as level ground would be.
    RayLight march(const Ray& in_metres, double mesh_m);

private:
    /// `along` and `sun_along` are r μ and r μs at the start of the ray's span.
    void add_steps(const Shell::Points& points, float along, float sun_along, float nu, RayLight& light) const;

    struct Scatterer {
        std::unique_ptr<PhaseFunction> phase;
        PhaseChange change;
        float toward_camera = 0;  ///< Along the present ray
    };

    const Shell& shell_;
    const IsotropicLight* diffuse_;
    float sun_depth_;
    float view_depth_;
    Vec3 sun_;
    Steps steps_;
    std::vector<Scatterer> scatterers_;
};

Vec3 direction_to_sun(const Scene& scene);

}  // namespace airlight
