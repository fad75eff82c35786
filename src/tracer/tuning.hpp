#pragma once

namespace airlight {

/// The fitted constants of `fast`. They decide where effort goes, so they change its cost and its noise, and never its
/// mean. `scripts/benchmark techniques` switches each technique off in turn.
///
/// A rate is the number of samples that a term gets, for each that its share of the pixel deserves.
struct Tuning {
    // The sky's residuals.
    float direct_rate = 1.25F;
    float diffuse_rate = 1;
    float later_diffuse_rate = 0.45F;  ///< Past the camera's ray, where samples are not stratified
    float later_vertex_rate = 0.5F;
    float ray_rate = 1.5F;
    float among_meshes = 2;  ///< Multiplies the rates of light and of rays, where meshes make the prediction worse
    float shadow_ray_rate = 6;
    float clear_uncertainty = 0.08F;  ///< Of diffuse light on the camera's ray, with a high sun and no scenery
    float most_candidates = 32;       ///< Directions at a vertex, in eights
    float points_on_low_sun = 8;
    float flights_in_veil = 4;  ///< On the camera's ray. Many of them find only its gaps
    float stratified = 1;       ///< The choices on the camera's ray, and at its vertices

    // Parts of the sky's prediction, which are 1 or 0.
    float shadow_maps = 1;
    float blocked_candidates = 1;
    float aureole_candidates = 1;
    float fog_in_candidates = 1;
    float polarised_sky = 1;
    float colour_of_prediction = 1;

    // Lamps.
    float points_on_camera_ray = 4;
    float near_lamp_rate = 1;  ///< The chance that one of those also gathers indirect light
    float connections_at_first_vertex = 2;
    float least_share_for_ray = 0.1F;   ///< Of the light found so far, below which a shadow ray plays roulette
    float certain_group_share = 0.05F;  ///< Of the light, above which a group of lights always gets a path

    // Walks.
    float lanes = 16;  ///< At most. The result is the same with any number
    float walks_per_path = 8;
    float thin_collisions = 1.25F;  ///< In optically thin media, on the first flight of each walk from the camera
    float skipping = 31;            ///< The most blocks of a cloud that one step may cross
    float steering = 1;             ///< Of directions, toward the light
    float stretching = 1;           ///< Of flights, likewise
    float roulette_below = 0.35F;   ///< These two are the window on a walk's worth
    float split_above = 2;
    float beam_gain = 1;  ///< These two scale the light that is expected from about the sun, and from very near it
    float peak_gain = 2.5F;
    float walk_shadow_rate = 2;
    float shadow_fading = 0.5F;  ///< Shadow rays thin out as this power of the sun's expected transmittance
    float least_reach = 0.01F;   ///< But to no less than this share
    float sunward_rate = 1.5F;
    float sky_error = 0.15F;  ///< Of the guide's table of radiance, as a share of it
    float most_columns = 96;  ///< Of a light grid
    float most_layers = 24;
};

/// The usual values, but for any that the variable AIRLIGHT_TUNING gives, as in "steering=0,lanes=1".
Tuning tuning_from_environment();

}  // namespace airlight
