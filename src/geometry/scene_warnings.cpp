#include "geometry/scene_warnings.hpp"

#include <fmt/format.h>

#include "scene/contents.hpp"

namespace airlight {
namespace {

struct GasBand {
    double from_nm;
    double to_nm;
    const char* gas;
};

/// Where lines take more than a few percent of the sunlight that reaches the ground, as ASTM G173's spectra show.
constexpr std::array<GasBand, 11> gas_bands = {{{686, 695, "oxygen"},
                                                {715, 735, "water vapour"},
                                                {758, 771, "oxygen"},
                                                {810, 840, "water vapour"},
                                                {890, 995, "water vapour"},
                                                {1085, 1225, "water vapour"},
                                                {1255, 1285, "oxygen"},
                                                {1290, 1530, "water vapour"},
                                                {1568, 1612, "carbon dioxide"},
                                                {1720, 2100, "water vapour and carbon dioxide"},
                                                {2160, 2500, "methane and water vapour"}}};

/// The built-in ozone marks air that is meant to be the Earth's.
void warn_of_gas_lines(const Scene& scene, std::vector<std::string>& warnings) {
    const auto is_ozone = [](const Constituent& one) { return one.absorption_per_km.builtin == "ozone"; };
    if (std::ranges::none_of(scene.atmosphere.constituents, is_ozone)) return;
    for (const GasBand& band : gas_bands) {
        std::vector<double> within = scene.spectrum.wavelengths_nm;
        std::erase_if(within, [&](double nm) { return nm < band.from_nm || nm > band.to_nm; });
        if (within.empty()) continue;
        const std::string where = within.size() == 1
                                      ? fmt::format("{}", within.front())
                                      : fmt::format("{} to {}", std::ranges::min(within), std::ranges::max(within));
        warnings.push_back(
            fmt::format("at {} nm, real air absorbs in lines of {}, which this atmosphere lacks", where, band.gas));
    }
}

void warn_of_flat_fog(const Scene& scene, std::vector<std::string>& warnings) {
    constexpr double much_thicker = 2;
    if (!has_fog(scene) || is_round(scene.fog)) return;
    const double factor = std::exp(-fog_floor(scene) / scene.fog.scale_height_m);
    if (factor < much_thicker) return;
    warnings.push_back(
        fmt::format("the fog is flat, and the ground curves {:.0f} m down into it, where it is {:.2g} times as thick. "
                    "fog.shape = \"round\" follows the ground",
                    -fog_floor(scene), factor));
}

/// By a sample of the vertices. A mesh's foot may well be sunk into the ground, so most of it must be hidden.
void warn_of_sunken_meshes(const Scene& scene, const Model& model, std::vector<std::string>& warnings) {
    constexpr std::size_t most_sampled = 20000;
    constexpr double most_hidden_share = 0.6;
    const double radius = scene.planet.radius_km * metres_per_km;
    double deepest = 0;
    std::size_t hidden_parts = 0;
    for (const Instance& instance : model.instances) {
        const std::vector<Point3>& positions = model.parts[instance.part].positions;
        const std::size_t stride =
            1 + positions.size() / std::max(most_sampled / model.instances.size(), std::size_t{8});
        double hidden = 0;
        double lowest = 0;
        double count = 0;
        for (std::size_t i = 0; i < positions.size(); i += stride, ++count) {
            const Vec3 point = instance.to_world.point(to_vec3(positions[i]));
            const double altitude =
                (dot(point, point) + 2 * radius * point.z) / (length(point + Vec3{0, 0, radius}) + radius);
            hidden += altitude < -1e-3 ? 1 : 0;
            lowest = std::min(lowest, altitude);
        }
        if (hidden <= most_hidden_share * count) continue;
        ++hidden_parts;
        deepest = std::min(deepest, lowest);
    }
    if (hidden_parts == 0) return;
    warnings.push_back(
        fmt::format("the planet hides most of {} of the meshes' parts, which reach {:.3g} m below its ground. "
                    "planet.ground_m lowers the ground",
                    hidden_parts, -deepest));
}

}  // namespace

std::vector<std::string> warnings_of_scene(const Scene& scene, const Model* model) {
    std::vector<std::string> warnings = scene.warnings;
    if (model != nullptr) warnings.insert(warnings.end(), model->warnings.begin(), model->warnings.end());
    warn_of_gas_lines(scene, warnings);
    warn_of_flat_fog(scene, warnings);
    if (model != nullptr) warn_of_sunken_meshes(scene, *model, warnings);
    return warnings;
}

}  // namespace airlight
