#pragma once

#include <span>

#include "airlight/image.hpp"

namespace airlight {

inline constexpr std::array stokes_layers = {"stokes_q", "stokes_u", "stokes_v"};
inline constexpr const char* degree_layer = "degree_of_polarisation";
inline constexpr const char* angle_layer = "angle_of_polarisation_deg";

/// Null if there is none of that name.
const Layer* find_layer(std::span<const Layer> layers, std::string_view name);

/// If there are layers of Q and U, this adds the degree and the angle of linear polarisation, or makes them again.
void derive_polarisation(std::span<const float> radiance, std::vector<Layer>& layers);

}  // namespace airlight
