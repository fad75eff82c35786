#pragma once

#include <array>

#include "airlight/scene.hpp"
#include "math/transform.hpp"
#include "spectrum/spectrum.hpp"

/// A spectral scene is drawn at three wavelengths, and a matrix turns their radiances into red, green and blue.
///
/// No one matrix serves both noon and twilight. But the spectra that are seen from one place at one time nearly lie in
/// a space of three dimensions, so the matrix is fitted to those, by least squares.
namespace airlight {

bool draws_three_wavelengths(const Scene& scene);

/// A lamp or a paint may have any spectrum, which three samples would miss. So the channels of a light or a reflectance
/// are those of a smooth spectrum of the same colour.
const Transform& colour_to_channels();
Vec3 channels_of(const Spectrum& spectrum, Quantity quantity);

/// The scene to draw. Its meshes and its image are as they were, and need those two.
Scene at_three_wavelengths(const Scene& spectral);

/// The matrix, for a viewer at `eye`. `image_colour` is the mean of the environment's image, if there is one.
Transform colour_matrix(const Scene& spectral, const Vec3& eye, const Vec3& image_colour);

}  // namespace airlight
