#include "import/components.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "image/bitmap.hpp"
#include "math/constants.hpp"
#include "math/transform.hpp"
#include "scene/camera.hpp"
#include "scene/writing/toml_text.hpp"

/// Unreal's X is north and its Y east. That turns its left hand into the scene's right, and a yaw into an azimuth.
namespace airlight::unreal {
namespace {

using Triple = std::array<double, 3>;

constexpr double metres_per_unit = 0.01;

/// To the digits that Unreal's floats have.
std::string figure(double value) { return fmt::format("{:.7g}", value + 0.0); }
std::string figures(const Triple& values, double scale = 1) {
    return fmt::format("[{}, {}, {}]", figure(scale * values[0]), figure(scale * values[1]), figure(scale * values[2]));
}
/// In Unreal's own axes, which the scene names.
std::string position(const Vec3& p) { return fmt::format("[{:.4f}, {:.4f}, {:.4f}]", p.y + 0.0, p.x + 0.0, p.z + 0.0); }

Triple linear_colour(Object& object, std::string_view property, const Triple& fallback) {
    return object.members(property, {"R", "G", "B"}, fallback);
}

Triple byte_colour(Object& object, std::string_view property, double fallback) {
    Triple colour = linear_colour(object, property, {fallback, fallback, fallback});
    for (double& value : colour) {
        if (value < 0 || value > 255)
            throw Error(fmt::format("{}: {} must hold bytes, from 0 to 255",
                                    object.properties.at(lower_case(property)).line, property));
        value = linear_from_srgb(static_cast<float>(value / 255));
    }
    return colour;
}

/// East, north and up, with y forward, through every component that this one is attached to.
Transform pose_of(Conversion& made, double usual_pitch = 0) {
    Transform pose;
    Object* link = &made.component;
    for (int depth = 0; link != nullptr && depth < 32; ++depth, usual_pitch = 0) {
        const Triple place = link->members("RelativeLocation", {"Y", "X", "Z"}, {});
        const Triple turn = link->members("RelativeRotation", {"Pitch", "Yaw", "Roll"},
                                          {link->has("RelativeRotation") ? 0 : usual_pitch, 0, 0});
        const View view({.elevation_deg = turn[0], .azimuth_deg = turn[1], .roll_deg = turn[2], .resolution = {1, 1}});
        pose = Transform{view.right, view.forward, view.up, metres_per_unit * to_vec3(place)} * pose;
        link = made.actor.component(link->text("AttachParent"));
    }
    return pose;
}

double degrees(double angle) { return std::round(angle / radians(1e-6)) * 1e-6; }

void put_direction(Conversion& made, const Vec3& direction) {
    made.put("elevation_deg", figure(degrees(std::atan2(direction.z, std::hypot(direction.x, direction.y)))));
    made.put("azimuth_deg", figure(std::fmod(degrees(std::atan2(direction.x, direction.y)) + 360, 360)));
}

/// Notes each of some properties that is not at its default.
void note_not_physical(Conversion& made, std::initializer_list<const char*> properties) {
    for (const char* property : properties) {
        if (made.component.has(property))
            made.note(
                fmt::format("{}={:.80} is not physical, and is ignored", property, made.component.text(property)));
    }
}

/// As Unreal converts it: Krystek's (1985) fit to the Planckian locus, at a luminance of 1, in linear sRGB.
Triple colour_of_temperature(double kelvin) {
    const double t = std::clamp(kelvin, 1000.0, 15000.0);
    const double u =
        (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) / (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t);
    const double v =
        (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) / (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t);
    const Vec3 xyz{1.5 * u / v, 1, (4 - u - 10 * v) / (2 * v)};
    const auto primary = [&](const Vec3& row) { return std::max(dot(row, xyz), 0.0); };
    return {primary({3.2404542, -1.5371385, -0.4985314}), primary({-0.969266, 1.8760108, 0.041556}),
            primary({0.0556434, -0.2040259, 1.0572252})};
}

double fog_scale_height_m(double falloff) { return 10 / (std::max(falloff, 1e-9) * std::numbers::ln2); }

Triple second_fog_of(Object& mist) {
    return mist.members("SecondFogData", {"FogDensity", "FogHeightFalloff", "FogHeightOffset"}, {0, 0.2, 0});
}

/// Unreal's fog has no end. This one ends where Earth has curved away by a scale height.
double fog_radius_km(double scale_height_m) {
    return std::min(std::round(std::sqrt(2 * 6.36e6 * scale_height_m)) / metres_per_km, 100.0);
}

/// The extinction for a density of 1, which Unreal counts for each 10 m. It draws two fogs. The volumetric one has
/// half the density times a scale (VolumetricFog.usf), and ends near the camera. The analytic one beyond has (ln 2)²
/// of it, and no scale (HeightFogCommon.ush). A picture shows the first only if that takes most of a level ray's light.
double fog_extinction_per_km(Conversion& fog, double radius_km) {
    constexpr double per_km = metres_per_km / 10;
    constexpr double analytic = per_km * std::numbers::ln2 * std::numbers::ln2;
    Object& mist = fog.component;
    const double volumetric = per_km * 0.5 * mist.number("VolumetricFogExtinctionScale", 1);
    const double reach_km = metres_per_unit * mist.number("VolumetricFogDistance", 6000) / metres_per_km;
    const double density = mist.number("FogDensity", 0.02) + second_fog_of(mist)[0];
    if (!mist.flag("bEnableVolumetricFog", false)) {
        fog.note("without bEnableVolumetricFog its colour is not physical, so only its extinction is the engine's");
        return analytic;
    }
    if (reach_km >= radius_km || volumetric * density * reach_km > std::numbers::ln2) return volumetric;
    if (mist.has("VolumetricFogExtinctionScale"))
        fog.note(fmt::format("VolumetricFogExtinctionScale holds only for the nearest {} m, and is ignored",
                             figure(metres_per_km * reach_km)));
    return analytic;
}

std::string fog_phase(Object& mist) {
    return fmt::format("{{ type = \"henyey_greenstein\", g = {} }}",
                       figure(mist.number("VolumetricFogScatteringDistribution", 0.2)));
}

/// A scene has one fog, so the second layer becomes a constituent of the air, with the same exponential profile.
void put_second_fog(Conversion& fog, double base_m, double extinction_per_km) {
    Object& mist = fog.component;
    const auto [density, falloff, offset] = second_fog_of(mist);
    if (density <= 0) return;
    const double scale_height = fog_scale_height_m(falloff);
    const double at_ground = extinction_per_km * density * std::exp((base_m + metres_per_unit * offset) / scale_height);
    const Triple albedo = byte_colour(mist, "VolumetricFogAlbedo", 255);
    Conversion layer{fog.actor, mist, "\n[[atmosphere.constituent]]\nname = \"second_fog\"\n"};
    layer.put("scattering_per_km", figures(albedo, at_ground));
    layer.put("absorption_per_km", figures({1 - albedo[0], 1 - albedo[1], 1 - albedo[2]}, at_ground));
    layer.put("phase", fog_phase(mist));
    layer.put("density",
              fmt::format("{{ type = \"exponential\", scale_height_km = {} }}", figure(scale_height / metres_per_km)));
    fog.constituents = layer.toml;
    fog.note("its second layer becomes the constituent second_fog, which covers the whole planet");
}

}  // namespace

std::string constituents_of(Object& air) {
    Actor none;
    Conversion sky{none, air};
    const auto coefficient = [&](const std::string& property, double scale, const Triple& colour) {
        return figures(linear_colour(air, property, colour), air.number(property + "Scale", scale));
    };
    const auto exponential = [&](const char* property, double fallback) {
        return fmt::format("{{ type = \"exponential\", scale_height_km = {} }}",
                           figure(air.number(property, fallback)));
    };
    sky.toml += "\n[[atmosphere.constituent]]\nname = \"air\"\n";
    sky.put("scattering_per_km", coefficient("RayleighScattering", 0.0331, {0.175287, 0.409607, 1}));
    sky.put("density", exponential("RayleighExponentialDistribution", 8));

    sky.toml += "\n[[atmosphere.constituent]]\nname = \"aerosol\"\n";
    sky.put("scattering_per_km", coefficient("MieScattering", 0.003996, {1, 1, 1}));
    sky.put("absorption_per_km", coefficient("MieAbsorption", 0.000444, {1, 1, 1}));
    sky.put("phase",
            fmt::format("{{ type = \"henyey_greenstein\", g = {} }}", figure(air.number("MieAnisotropy", 0.8))));
    sky.put("density", exponential("MieExponentialDistribution", 1.2));

    const auto [tip, value, width] =
        air.members("OtherTentDistribution", {"TipAltitude", "TipValue", "Width"}, {25, 1, 15});
    const Triple colour = linear_colour(air, "OtherAbsorption", {0.345561, 1, 0.045189});
    const double scale = air.number("OtherAbsorptionScale", 0.001881);
    if (width <= 0 || value <= 0) return sky.toml;
    sky.toml += "\n[[atmosphere.constituent]]\nname = \"ozone\"\n";
    sky.put("absorption_per_km", figures(colour, scale * value));
    sky.put("density",
            fmt::format("{{ type = \"tent\", center_km = {}, half_width_km = {} }}", figure(tip), figure(width)));
    return sky.toml;
}

void Conversion::put(std::string_view key, const std::string& value) { toml += fmt::format("{} = {}\n", key, value); }

void convert_sky(Conversion& sky) {
    Object& air = sky.component;
    sky.toml += "\n[planet]\n";
    sky.put("radius_km", figure(air.number("BottomRadius", 6360)));
    if (air.has("GroundAlbedo")) sky.put("albedo", figures(byte_colour(air, "GroundAlbedo", 170)));
    const std::string typed = air.text("TransformMode", "PlanetTopAtAbsoluteWorldOrigin");
    const std::string mode = lower_case(typed.substr(typed.rfind(':') + 1));
    const Vec3 place = pose_of(sky).origin;
    if (mode == "planettopatcomponenttransform" || mode == "planetcenteratcomponenttransform") {
        sky.put("placement", mode.starts_with("planettop") ? "\"top_at_position\"" : "\"centre_at_position\"");
        sky.put("position_m", position(place));
    } else if (mode != "planettopatabsoluteworldorigin") {
        throw Error(fmt::format("{}: TransformMode '{:.80}' is not one of the three known",
                                air.properties.at("transformmode").line, typed));
    }
    if (air.has("MultiScatteringFactor")) {
        sky.toml += "\n[realtime]\n";
        sky.put("multiple_scattering_factor", figure(air.number("MultiScatteringFactor", 1)));
        sky.note("MultiScatteringFactor is not physical, so only the real-time sky uses it");
    }
    sky.toml += "\n[atmosphere]\npreset = \"unreal\"\n";
    sky.put("height_km", figure(air.number("AtmosphereHeight", 60)));
    const auto shapes_air = [](const auto& entry) {
        return entry.first.starts_with("rayleigh") || entry.first.starts_with("mie") ||
               entry.first.starts_with("other");
    };
    if (std::any_of(air.properties.begin(), air.properties.end(), shapes_air)) sky.constituents = constituents_of(air);
    note_not_physical(
        sky, {"SkyLuminanceFactor", "SkyAndAerialPerspectiveLuminanceFactor", "AerialPespectiveViewDistanceScale",
              "AerialPerspectiveViewDistanceScale", "AerialPerspectiveStartDepth", "HeightFogContribution",
              "TransmittanceMinLightElevationAngle"});
}

void convert_directional_light(Conversion& light, bool first) {
    constexpr double usual_pitch = -46;
    Object& source = light.component;
    light.toml += first ? "\n[sun]\n"
                        : "\n[[light]]\ntype = \"directional\"\nname = " +
                              toml_text(light.actor.self.text("ActorLabel", light.actor.self.name)) + "\n";
    const bool unturned = !source.has("RelativeRotation") && lower_case(light.actor.self.kind) == "directionallight";
    if (unturned) light.note("it has no RelativeRotation, so it is given a new light's pitch of -46");
    put_direction(light, -pose_of(light, unturned ? usual_pitch : 0).y);
    light.put("angular_diameter_deg", figure(source.number("LightSourceAngle", 0.5357)));
    Triple colour = byte_colour(source, "LightColor", 255);
    const Triple glow = colour_of_temperature(source.number("Temperature", 6500));
    for (std::size_t c = 0; c < 3 && source.flag("bUseTemperature", false); ++c) colour[c] *= glow[c];
    light.put("irradiance", figures(colour, source.number("Intensity", 10)));
    if (!source.flag("bAtmosphereSunLight", true))
        light.note("bAtmosphereSunLight=False is not physical, so it lights the air all the same");
    note_not_physical(light, {"VolumetricScatteringIntensity", "IndirectLightingIntensity",
                              "AtmosphereSunDiskColorScale", "CloudScatteredLuminanceScale"});
}

void convert_height_fog(Conversion& fog) {
    Object& mist = fog.component;
    const double scale_height = fog_scale_height_m(mist.number("FogHeightFalloff", 0.2));
    const double base = pose_of(fog).origin.z;
    const double extinction_per_km = fog_extinction_per_km(fog, fog_radius_km(scale_height));
    fog.toml += "\n[fog]\n";
    fog.put("extinction_per_km", figure(extinction_per_km * mist.number("FogDensity", 0.02)));
    fog.put("albedo", figures(byte_colour(mist, "VolumetricFogAlbedo", 255)));
    fog.put("base_m", figure(base));
    fog.put("scale_height_m", figure(scale_height));
    fog.put("top_m", figure(base + std::min(12 * scale_height, 6e4)));  // where it has all but gone
    fog.put("radius_km", figure(fog_radius_km(scale_height)));
    fog.put("phase", fog_phase(mist));
    put_second_fog(fog, base, extinction_per_km);
    note_not_physical(
        fog, {"FogInscatteringLuminance", "FogInscatteringColor", "FogMaxOpacity", "StartDistance", "FogCutoffDistance",
              "DirectionalInscatteringExponent", "DirectionalInscatteringStartDistance",
              "DirectionalInscatteringLuminance", "VolumetricFogStartDistance"});
}

void convert_clouds(Conversion& clouds) {
    clouds.toml += "\n[clouds]\nshape = \"noise\"\n";
    clouds.put("bottom_km", figure(clouds.component.number("LayerBottomAltitude", 5)));
    clouds.put("thickness_km", figure(clouds.component.number("LayerHeight", 10)));
    clouds.note("its density is in its material, which is not in the text, so airlight's own noise stands in");
}

void convert_camera(Conversion& camera) {
    Object& lens = camera.component;
    const Transform pose = pose_of(camera);
    camera.toml += "\n[camera]\n";
    camera.put("position_m", position(pose.origin));
    // Straight up or down, the roll is all in the azimuth.
    const bool upright = std::hypot(pose.y.x, pose.y.y) < 1e-9;
    put_direction(camera, upright ? pose.y - 1e-10 * pose.y.z * pose.z : pose.y);
    camera.put("roll_deg", figure(upright ? 0 : degrees(std::atan2(-pose.x.z, pose.z.z))));

    const bool cine = lower_case(lens.kind).starts_with("cine");
    const Triple film =
        cine ? lens.members("Filmback", {"SensorWidth", "SensorHeight", "SensorAspectRatio"}, {23.76, 13.365, 0})
             : Triple{16, 9, 0};
    const double usual_fov = cine ? degrees(2 * std::atan2(film[0] / 2, lens.number("CurrentFocalLength", 35))) : 90;
    camera.put("fov_deg", figure(lens.number("FieldOfView", usual_fov)));
    camera.put("resolution",
               fmt::format("[640, {}]", figure(std::round(640 / lens.number("AspectRatio", film[0] / film[1])))));
    if (!lower_case(lens.text("ProjectionMode")).ends_with("orthographic")) return;
    camera.put("projection", "\"orthographic\"");
    camera.put("width_m", figure(metres_per_unit * lens.number("OrthoWidth", 1536)));
}

}  // namespace airlight::unreal
