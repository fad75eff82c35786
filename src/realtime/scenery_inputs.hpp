#pragma once

#include <vector>

#include "realtime/assets.hpp"
#include "realtime/placement.hpp"
#include "realtime/probe_grid.hpp"
#include "realtime/sky_inputs.hpp"
#include "realtime/viewpoint.hpp"

namespace airlight {

/// A scene's meshes, lamps and fog as the shaders take them, from one viewpoint.
struct SceneryInputs {
    SceneryInputs(const Scene& scene, const Assets& assets, const SkyInputs& sky, const Viewpoint& viewpoint);

    bool has_meshes() const { return !instances.empty(); }
    bool has_local() const { return block.fog.radius > 0 || !lamps.empty() || has_environment_image; }

    Foreground foreground;
    shader::Scenery block;
    std::vector<shader::Instance> instances;
    std::vector<shader::Finish> finishes;
    std::vector<shader::Lamp> lamps;
    bool has_lamps_in_air = false;
    bool has_environment_image = false;
    std::array<int, 2> light_cell_counts{};  ///< Of sun angles and altitudes, in the table of the light on meshes
    std::optional<ProbeGrid> probe_grid;
    std::string probe_inputs;  ///< All else that the light probes depend on, to tell whether it has changed

private:
    void add_meshes(const Assets& assets, const SkyInputs& sky, const Vec3& eye);
    void add_shadow_maps(const Scene& scene, const Model& model, const Vec3& sun, const Vec3& eye);
    void add_light_cells(const Scene& scene, const Model& model, const Vec3& sun);
    void add_environment_image(const Scene& scene, const Assets& assets, const SkyInputs& sky);
    void add_lamps(const Scene& scene, const SkyInputs& sky, const Vec3& eye);
    void add_fog(const Scene& scene, const SkyInputs& sky, const Vec3& eye);
    void add_light_probes(Scene scene, const Assets& assets, const ProbeGrid& grid, const Vec3& eye);
    void add_simple_sky(const RealtimeSettings& settings, const Assets& assets, const SkyInputs& sky);
    void add_fog_model(const RealtimeSettings& settings, const SkyInputs& sky, double altitude_km);
};

}  // namespace airlight
