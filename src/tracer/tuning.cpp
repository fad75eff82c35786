#include "tracer/tuning.hpp"

#include <cstdlib>
#include <map>
#include <sstream>
#include <string>

#include <fmt/format.h>

#include "airlight/error.hpp"

namespace airlight {

Tuning tuning_from_environment() {
    Tuning tuning;
    const char* text = std::getenv("AIRLIGHT_TUNING");
    if (text == nullptr) return tuning;
    const std::map<std::string, float Tuning::*> members = {
        {"direct_rate", &Tuning::direct_rate},
        {"diffuse_rate", &Tuning::diffuse_rate},
        {"later_diffuse_rate", &Tuning::later_diffuse_rate},
        {"later_vertex_rate", &Tuning::later_vertex_rate},
        {"ray_rate", &Tuning::ray_rate},
        {"among_meshes", &Tuning::among_meshes},
        {"shadow_ray_rate", &Tuning::shadow_ray_rate},
        {"clear_uncertainty", &Tuning::clear_uncertainty},
        {"most_candidates", &Tuning::most_candidates},
        {"points_on_low_sun", &Tuning::points_on_low_sun},
        {"flights_in_veil", &Tuning::flights_in_veil},
        {"stratified", &Tuning::stratified},
        {"shadow_maps", &Tuning::shadow_maps},
        {"blocked_candidates", &Tuning::blocked_candidates},
        {"aureole_candidates", &Tuning::aureole_candidates},
        {"fog_in_candidates", &Tuning::fog_in_candidates},
        {"polarised_sky", &Tuning::polarised_sky},
        {"colour_of_prediction", &Tuning::colour_of_prediction},
        {"points_on_camera_ray", &Tuning::points_on_camera_ray},
        {"near_lamp_rate", &Tuning::near_lamp_rate},
        {"connections_at_first_vertex", &Tuning::connections_at_first_vertex},
        {"least_share_for_ray", &Tuning::least_share_for_ray},
        {"certain_group_share", &Tuning::certain_group_share},
        {"lanes", &Tuning::lanes},
        {"walks_per_path", &Tuning::walks_per_path},
        {"thin_collisions", &Tuning::thin_collisions},
        {"skipping", &Tuning::skipping},
        {"steering", &Tuning::steering},
        {"stretching", &Tuning::stretching},
        {"roulette_below", &Tuning::roulette_below},
        {"split_above", &Tuning::split_above},
        {"beam_gain", &Tuning::beam_gain},
        {"peak_gain", &Tuning::peak_gain},
        {"walk_shadow_rate", &Tuning::walk_shadow_rate},
        {"shadow_fading", &Tuning::shadow_fading},
        {"least_reach", &Tuning::least_reach},
        {"sunward_rate", &Tuning::sunward_rate},
        {"sky_error", &Tuning::sky_error},
        {"most_columns", &Tuning::most_columns},
        {"most_layers", &Tuning::most_layers}};
    std::istringstream settings(text);
    for (std::string name; std::getline(settings, name, '='); settings.ignore()) {
        if (!members.contains(name) || !(settings >> tuning.*members.at(name)))
            throw Error(fmt::format("AIRLIGHT_TUNING must give a number to a known constant, and '{}' does not", name));
    }
    return tuning;
}

}  // namespace airlight
