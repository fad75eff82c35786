#pragma once

#include <cstddef>
#include <vector>

#include "airlight/scene.hpp"
#include "realtime/aureole.hpp"
#include "realtime/parameters.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {

inline constexpr std::size_t shader_channels = 3;

/// What `high` does beyond its table of diffuse light. Tables that are baked or replaced hold whole phase functions, so
/// they have no aureole, and shaders that release 1 wrote know of neither.
enum class Refinements { none, scenery, scenery_and_aureole };

/// A scene's atmosphere and light as the shaders take them. They carry three channels and one sun, so a scene with more
/// is drawn once for each three and each sun, and the results are summed. All other lights go with the first sun.
struct SkyInputs {
    SkyInputs(const Scene& scene, std::size_t from_channel, std::size_t sun_index, const Vec3& mean_environment_image,
              Refinements refinements = Refinements::none);

    /// A spectrum in the three channels, with zeros beyond the scene's last.
    Vec3 values(const Spectrum& spectrum, Quantity quantity) const;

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
    std::vector<shader::Float2> curve_points;
    shader::Shape fog_phase;
    std::vector<shader::Shape> cloud_phases;  ///< By layer
    shader::Lighting lighting;
    std::array<double, shader_channels> light_unit{};  ///< What a radiance of 1 in the shaders stands for
    std::array<Vec3, shader_channels> texel_weights{};

    Phase phase_in_channel(const Phase& phase, std::size_t channel) const;

private:
    void add_atmosphere(const Scene& scene, bool cut_peaks);
    void add_lighting(const Scene& scene, const Vec3& mean_environment_image);
    shader::Shape density_shape(const Density& density);
    shader::Shape shape_by_channel(const Phase& phase);
    shader::Shape phase_shape(const Phase& phase);
    shader::Shape curve_shape(int type, const Curve& curve, double scale);

    const Channels& channels_;
};

}  // namespace airlight
