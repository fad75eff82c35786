#pragma once

#include <cstddef>
#include <vector>

#include "airlight/scene.hpp"
#include "realtime/aureole.hpp"
#include "realtime/environment_image.hpp"
#include "realtime/parameters.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {

inline constexpr std::size_t shader_channels = 3;

/// Tables that are baked or replaced must hold all the light, so they have whole phase functions and the whole of an
/// image of the environment. A picture has an aureole, and draws the image's suns by themselves. A spectral
/// picture is one of a scene from `at_three_wavelengths`.
enum class Goal { tables, picture, spectral_picture };

/// A scene's atmosphere and light as the shaders take them. They carry three channels and one sun, so a scene with more
/// is drawn once for each three and each sun, and the results are summed. All other lights go with the first sun.
struct SkyInputs {
    SkyInputs(const Scene& scene, std::size_t from_channel, std::size_t sun_index, const EnvironmentParts& image,
              Goal goal);

    /// A spectrum in the three channels, with zeros beyond the scene's last.
    Vec3 values(const Spectrum& spectrum, Quantity quantity) const;

    /// The same for a mesh, whose file may hold the spectrum.
    Vec3 material_values(const Spectrum& spectrum, Quantity quantity) const;

    /// The light of a colour in the image of the environment, in the three channels.
    Vec3 image_values(const Scene& scene, const Vec3& colour) const;

    /// A light other than a sun in the shaders' units, times a scale.
    shader::Float3 other_light(const Vec3& light, double scale = 1) const;

    /// All that the tables of diffuse light depend on, to tell whether it has changed.
    std::vector<std::byte> air_and_light() const;

    std::size_t first_channel;
    std::size_t sun_number;
    Sun sun;
    bool has_other_lights;
    bool is_directional = false;     ///< Whether diffuse light is solved for by direction
    bool is_high;                    ///< Whether scenery and clouds are drawn as `high` draws them
    std::vector<ForwardPeak> peaks;  ///< What has been cut from the constituents, to be drawn as an aureole
    shader::Atmosphere atmosphere;
    int constituent_count = 1;
    int layer_count = 0;                    ///< Of those, the last so many are uniform layers of cloud
    std::array<int, 2> directional_size{};  ///< Sun angles and altitudes
    std::vector<shader::Float2> curve_points;
    shader::Shape fog_phase;
    std::vector<shader::Shape> cloud_phases;  ///< By layer
    shader::Lighting lighting;
    std::array<double, shader_channels> light_unit{};  ///< What a radiance of 1 in the shaders stands for
    std::array<Vec3, shader_channels> texel_weights{};
    std::vector<Vec3> unevenness;  ///< The EnvironmentParts's, in the three channels
    bool is_sun_of_image = false;  ///< If so, the image shows its disc

    Phase phase_in_channel(const Phase& phase, std::size_t channel) const;

private:
    struct Medium {
        Vec3 scattering_per_km;
        Vec3 absorption_per_km;
        Phase phase;
        Density density;
    };

    void add_atmosphere(const Scene& scene, bool cut_peaks);
    void add_constituent(const Medium& medium, const shader::Shape& density, bool cut_peaks);
    void add_lighting(const Scene& scene, const EnvironmentParts& image);
    shader::Shape density_shape(const Density& density);
    shader::Shape shape_by_channel(const Phase& phase);
    shader::Shape phase_shape(const Phase& phase);
    shader::Shape curve_shape(int type, const Curve& curve, double scale);

    const Channels& channels_;
    Goal goal_;
};

}  // namespace airlight
