#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "math/interpolation.hpp"
#include "scene/contents.hpp"
#include "scene/schema/schema.hpp"
#include "scene/sun_position.hpp"
#include "spectrum/spectrum.hpp"

/// Keys that are other ways of giving the rest. They are turned into those as a scene is read.
namespace airlight {
namespace {

/// −ln 0.02: the optical depth that leaves a black object a contrast of 2% (Koschmieder 1924).
constexpr double depth_of_visibility = 3.912;

/// A profile's density at the ground, and its integral from there to a height.
std::array<double, 2> ground_and_column(const Density& density, double height_km) {
    if (density.type == Density::Type::exponential)
        return {1, -density.scale_height_km * std::expm1(-height_km / density.scale_height_km)};
    if (density.type == Density::Type::constant) return {1, height_km};
    const double centre = density.center_km;
    const Curve curve =
        density.type == Density::Type::table
            ? density.table
            : Curve{{centre - density.half_width_km, centre, centre + density.half_width_km}, {0, 1, 0}};
    double column = 0;
    for (std::size_t i = 1; i < curve.x.size(); ++i) {
        const double low = std::clamp(curve.x[i - 1], 0.0, height_km);
        const double high = std::clamp(curve.x[i], 0.0, height_km);
        if (high > low) column += (high - low) * interpolate(curve.x, curve.y, (low + high) / 2);
    }
    return {curve.x.front() <= 0 && curve.x.back() > 0 ? interpolate(curve.x, curve.y, 0) : 0, column};
}

double extinction_at_550(const Constituent& one) {
    return spectral_value(one.scattering_per_km, Quantity::coefficient, 550) +
           spectral_value(one.absorption_per_km, Quantity::coefficient, 550);
}

/// It keeps its single-scattering albedo at 550 nm.
void set_extinction(Constituent& aerosol, double at_550, double exponent) {
    const double before = extinction_at_550(aerosol);
    const double absorbed =
        before > 0 ? spectral_value(aerosol.absorption_per_km, Quantity::coefficient, 550) / before : 0;
    const auto power_law = [&](double green) {
        return Spectrum{.form = Spectrum::Form::rgb,
                        .rgb = std::array{green * std::pow(680.0 / 550, -exponent), green,
                                          green * std::pow(440.0 / 550, -exponent)}};
    };
    aerosol.scattering_per_km = power_law((1 - absorbed) * at_550);
    aerosol.absorption_per_km = power_law(absorbed * at_550);
}

}  // namespace

void declare_haze(Keys& keys, Atmosphere& atmosphere) {
    double visibility_km = 0;
    double depth = 0;
    double wavelength_nm = 0;
    double exponent = 0;
    keys.number({"visibility_km",
                 "Sets the aerosol so that a black object this far along the ground has a contrast of 2%.", "none"},
                visibility_km, 0, {1e-3, 1e6});
    keys.number({"aerosol_optical_depth", "Or sets it to this, straight up from the ground.", "none"}, depth, 0,
                {0, 1e3});
    keys.number({"aerosol_wavelength_nm", "At which that depth is given."}, wavelength_nm, 550, {200, 4000});
    keys.number(
        {"angstrom_exponent", "With either, the aerosol's extinction follows the wavelength to minus this power."},
        exponent, 1.3, {-2, 4});
    const bool by_sight = keys.has("visibility_km");
    const bool by_depth = keys.has("aerosol_optical_depth");
    keys.require(!(by_sight && by_depth), "visibility_km", "cannot go with aerosol_optical_depth");
    keys.require(by_sight || by_depth || !keys.has("angstrom_exponent"), "angstrom_exponent",
                 "needs visibility_km or aerosol_optical_depth");
    keys.require(by_depth || !keys.has("aerosol_wavelength_nm"), "aerosol_wavelength_nm",
                 "needs aerosol_optical_depth");
    if (!by_sight && !by_depth) return;

    const char* key = by_sight ? "visibility_km" : "aerosol_optical_depth";
    std::vector<Constituent>& all = atmosphere.constituents;
    const auto aerosol =
        std::find_if(all.begin(), all.end(), [](const Constituent& one) { return one.name == "aerosol"; });
    keys.require(aerosol != all.end(), key, "needs a constituent named \"aerosol\"");
    double others = 0;
    for (const Constituent& one : all)
        others +=
            &one == &*aerosol ? 0 : extinction_at_550(one) * ground_and_column(one.density, atmosphere.height_km)[0];
    const double wanted =
        by_sight ? depth_of_visibility / visibility_km - others : depth * std::pow(550 / wavelength_nm, -exponent);
    keys.require(wanted >= 0, key,
                 fmt::format("is more than the {:.4g} km of this air with no aerosol", depth_of_visibility / others));
    const double amount = ground_and_column(aerosol->density, atmosphere.height_km)[by_sight ? 0 : 1];
    keys.require(wanted < 1e8 * amount, key, "cannot be met, since the aerosol's profile leaves it no density there");
    set_extinction(*aerosol, wanted / amount, exponent);
}

void declare_sun_by_clock(Keys& keys, Sun& sun) {
    std::string date;
    std::string time;
    std::string zone;
    double latitude_deg = 0;
    double longitude_deg = 0;
    keys.moment({"date", "Such as 2026-06-21. With the next four, it gives both angles, with no refraction."}, date,
                "");
    keys.moment({"time", "On the clock, such as \"18:30\"."}, time, "12:00");
    keys.moment({"time_zone", R"(A name such as "Europe/Oslo", or an offset such as "-04:00" or 5.5.)"}, zone, "UTC");
    keys.number({"latitude_deg", "North of the equator."}, latitude_deg, 0, elevation_range);
    keys.number({"longitude_deg", "East of Greenwich."}, longitude_deg, 0, {-360, 360});
    for (const char* key : {"time", "time_zone", "latitude_deg", "longitude_deg"})
        keys.require(keys.has("date") || !keys.has(key), key, "needs a date");
    if (!keys.has("date")) return;
    for (const char* key : {"elevation_deg", "azimuth_deg", "direction"})
        keys.require(!keys.has(key), key, "cannot go with a date");
    try {
        const SunAngles angles = sun_angles(utc_seconds(date, time, zone), latitude_deg, longitude_deg);
        sun.elevation_deg = angles.elevation_deg;
        sun.azimuth_deg = angles.azimuth_deg;
    } catch (const Error& error) {
        keys.require(false, "date", error.what());
    }
}

void declare_planet_placement(Keys& keys, const Planet& planet, std::array<double, 3>& top_m) {
    enum class Placed { top_at_origin, top_at_position, centre_at_position } placed{};
    keys.choice({"placement", "Once it is read, the whole scene is moved so that the planet's top is at the origin."},
                placed, {"top_at_origin", "top_at_position", "centre_at_position"});
    keys.vector({"position_m", "For the last two of those."}, top_m, {0, 0, 0}, position_range_m);
    if (placed == Placed::top_at_origin) top_m = {};
    if (placed == Placed::centre_at_position) top_m[2] += 1000 * planet.radius_km;
}

void move_to_planet_top(Keys& keys, Scene& scene, const std::array<double, 3>& top_m) {
    if (top_m == std::array<double, 3>{}) return;
    const auto move = [&](std::span<double> position, std::size_t first_axis, double most) {
        for (std::size_t i = 0; i < position.size(); ++i) {
            position[i] -= top_m.at(first_axis + i);
            keys.require(std::abs(position[i]) <= most, "planet.position_m",
                         "leaves part of the scene too far from the planet");
        }
    };
    move(scene.camera.position_m, 0, position_range_m.high);
    for (Probe& probe : scene.probes) move(probe.position_m, 0, position_range_m.high);
    for (LightSource& light : scene.lights) move(light.position_m, 0, position_range_m.high);
    for (Mesh& mesh : scene.meshes) move(mesh.placement.position_m, 0, position_range_m.high);
    for (Clouds* layer : all_cloud_layers(scene)) {
        if (layer->shape != Clouds::Shape::none) move(layer->position_m, 0, 1e9);
    }
    if (!has_fog(scene) || is_round(scene.fog)) return;
    for (double* z : {&scene.fog.base_m, &scene.fog.top_m}) move({z, 1}, 2, 1e7);
}

/// The air goes on down as its profile does. A table is level below its first row, if that was at the ground.
void lower_ground(Keys& keys, Scene& scene, double depth_m) {
    if (depth_m == 0) return;
    const double depth_km = depth_m / 1000;
    keys.require(depth_km < scene.planet.radius_km / 2, "planet.ground_m",
                 "must be less than half of the radius below 0");
    move_to_planet_top(keys, scene, {0, 0, -depth_m});
    scene.planet.radius_km -= depth_km;
    scene.atmosphere.height_km += depth_km;
    for (Clouds* layer : all_cloud_layers(scene)) layer->bottom_km += depth_km;
    for (double* altitude : {&scene.fog.base_m, &scene.fog.top_m}) *altitude += is_round(scene.fog) ? depth_m : 0;
    for (Constituent& one : scene.atmosphere.constituents) {
        Density& density = one.density;
        density.center_km += depth_km;
        for (double& altitude : density.table.x) altitude += depth_km;
        if (!density.table.x.empty() && density.table.x.front() > 0 && density.table.x.front() <= depth_km) {
            density.table.x.insert(density.table.x.begin(), 0);
            density.table.y.insert(density.table.y.begin(), density.table.y.front());
        }
        if (density.type != Density::Type::exponential) continue;
        keys.require(depth_km < 10 * density.scale_height_km, "planet.ground_m",
                     "is over ten of a constituent's scale heights below 0");
        for (Spectrum* amount : {&one.scattering_per_km, &one.absorption_per_km, &one.refractivity})
            *amount = scaled_spectrum(*amount, std::exp(depth_km / density.scale_height_km));
    }
}

}  // namespace airlight
