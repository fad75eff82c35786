#include "scene/schema/schema.hpp"

namespace airlight {
namespace {

void declare_volumetric_scale(Keys& keys, double& scale) {
    keys.number({"volumetric_scale", "Multiplies this light's first scattering in a medium. 1 is physical."}, scale, 1,
                {0, 1e6});
}

void declare_spot(Keys& keys, LightSource& light) {
    keys.number({"elevation_deg", "Of the way that it points."}, light.elevation_deg, -90, elevation_range);
    keys.number({"azimuth_deg", "Clockwise from north."}, light.azimuth_deg, 0, turn_range);
    declare_direction(keys, "The way that it points, in place of the two angles.", light.elevation_deg,
                      light.azimuth_deg);
    keys.number({"cone_deg", "The full angle beyond which it is dark."}, light.cone_deg, 90, {0.1, 360});
    keys.number(
        {"inner_cone_deg", "Within this it is full. Between them is a smooth step in the cosine.", "0.75 × cone_deg"},
        light.inner_cone_deg, 0.75 * light.cone_deg, {0, 360});
    keys.require(light.inner_cone_deg <= light.cone_deg, "inner_cone_deg", "must not be above cone_deg");
}

}  // namespace

void declare_sun(Keys& keys, Sun& sun) {
    keys.number({"elevation_deg", "Of the disc's centre, above the level."}, sun.elevation_deg, 10, elevation_range);
    keys.number({"azimuth_deg", "Clockwise from north."}, sun.azimuth_deg, 90, turn_range);
    declare_direction(keys, "Toward the disc, of any length, in place of the two angles.", sun.elevation_deg,
                      sun.azimuth_deg);
    keys.number({"angular_diameter_deg", "0 is a point, which no ray sees."}, sun.angular_diameter_deg, 0.5357,
                {0, 90});
    keys.require(sun.angular_diameter_deg == 0 || sun.angular_diameter_deg >= 1e-4, "angular_diameter_deg",
                 "must be 0 or at least 0.0001");
    keys.number({"limb_darkening", "How much dimmer the rim is than the centre, by the linear law. About 0.6 is real."},
                sun.limb_darkening, 0, unit_range);
    keys.spectrum({"irradiance", "Normal to the beam, outside the atmosphere."}, sun.irradiance,
                  {.form = Spectrum::Form::builtin, .value = 1, .builtin = "solar"}, light_range);
    declare_volumetric_scale(keys, sun.volumetric_scale);
}

void declare_environment(Keys& keys, Environment& environment) {
    keys.spectrum({"radiance", "The same from every direction."}, environment.radiance, constant_spectrum(0),
                  light_range);
    keys.file({"image", "An equirectangular image of radiance, or a cube map, which adds to that."}, environment.image);
    keys.number({"image_scale", "Multiplies the image."}, environment.image_scale, 1, light_range);
    keys.number({"azimuth_deg", "Of the image's centre, clockwise from north."}, environment.azimuth_deg, 90,
                turn_range);
    declare_volumetric_scale(keys, environment.volumetric_scale);
}

void declare_light(Keys& keys, LightSource& light) {
    using Type = LightSource::Type;
    keys.choice({"type", "Only a sphere can be seen, and it blocks other light. A directional light is like the sun."},
                light.type, {"point", "spot", "sphere", "directional"});
    keys.text({"name", "Lets `--set` pick it out."}, light.name, "");
    keys.when(light.type != Type::directional, "type is not directional", [&] {
        keys.vector({"position_m", "From the origin."}, light.position_m, {0, 0, 5}, position_range_m);
        keys.spectrum({"intensity", "Per steradian."}, light.intensity, constant_spectrum(1000), light_range);
        declare_volumetric_scale(keys, light.volumetric_scale);
    });
    keys.when(light.type == Type::spot, "type is spot", [&] { declare_spot(keys, light); });
    keys.when(light.type == Type::sphere, "type is sphere", [&] {
        keys.number({"radius_m", "Its radiance is its intensity over π radius²."}, light.radius_m, 0.1, {1e-3, 1e12});
    });
    keys.when(light.type == Type::directional, "type is directional", [&] { declare_sun(keys, light.directional); });
}

}  // namespace airlight
