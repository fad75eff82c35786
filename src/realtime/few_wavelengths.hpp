#pragma once

#include <vector>

#include "airlight/scene.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// A spectral scene at three or four wavelengths, and the colours that turn their radiances back into red, green and
/// blue.
///
/// The colours are fitted by least squares to the kinds of spectrum that this scene can make: its lights, scattered by
/// each constituent or by none, after more or less of each constituent's extinction.
struct FewWavelengths {
    explicit FewWavelengths(const Scene& spectral);

    static bool wanted_by(const Scene& scene);

    template <class T>
    Vec3 colour_of(const T* radiances) const {
        Vec3 sum;
        for (std::size_t i = 0; i < colours.size(); ++i) sum = sum + double{radiances[i]} * colours[i];
        return sum;
    }

    Scene scene;
    std::vector<Vec3> colours;
};

}  // namespace airlight
