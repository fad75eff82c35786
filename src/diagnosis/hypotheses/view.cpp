#include <algorithm>

#include <fmt/format.h>

#include "diagnosis/hypotheses/hypotheses.hpp"
#include "math/constants.hpp"
#include "scene/axes.hpp"
#include "scene/contents.hpp"

/// The keys of the sun, the camera and the planet.
namespace airlight {
namespace {

constexpr double least_angle_deg = 0.25;

using Landmark = Hypothesis::Landmark;

Hypothesis& add_key(Hypotheses& all, Hypothesis made, const char* key, Landmark landmark = Landmark::none) {
    made.cause = "key";
    made.kind = Cause::Kind::bug;
    made.key = key;
    made.tier = Hypothesis::Tier::key;
    made.cost = cost_of_key;
    made.landmark = landmark;
    made.excludes = {key};
    return all.emplace_back(std::move(made));
}

struct Angle {
    const char* key;
    const char* words;
    double expected;
    std::vector<double> offsets;
    std::function<double&(Scene&)> in;
    const char* remark = "";
    std::optional<double> seen;  ///< As the sun's disc shows it
};

/// The value is what is added, so that it means the same in another view.
void add_angle(Hypotheses& all, const Angle& angle) {
    const double most = std::string_view(angle.key).ends_with("elevation_deg") ? 90 : infinity;
    const std::array range = {-most - angle.expected, most - angle.expected};
    Hypothesis made{.starts = {}, .ranges = {range}, .step = 0.1};
    made.keeps_tables = std::string_view(angle.key) != "sun.elevation_deg";
    for (const double offset : angle.offsets) made.starts.push_back({std::clamp(offset, range[0], range[1])});
    made.apply = [=](Theory& theory, const Values& at) {
        angle.in(theory.scene) = std::clamp(angle.in(theory.scene) + at[0], -most, most);
    };
    made.matters = [](const Values& at) { return std::abs(std::remainder(at[0], 360)) > least_angle_deg; };
    if (angle.seen && made.matters({*angle.seen - angle.expected}))
        made.starts.push_back(made.in_methods["a moved sun"] = {std::remainder(*angle.seen - angle.expected, 360)});
    made.describe = [=](const Values& at, Cause& named) {
        const double found = angle.expected + std::remainder(at[0], 360);
        named.expected = angle.expected;
        named.found = found;
        named.text =
            fmt::format("{} is {:.1f}° in place of {:.1f}°.{}", angle.words, found, angle.expected, angle.remark);
    };
    add_key(all, made, angle.key, Landmark::any);
}

void add_reversed_sun(Hypotheses& all) {
    Hypothesis& made = add_key(
        all,
        switch_hypothesis(
            "", {},
            "The sun's vector is reversed. It is taken as the way that the light travels, and not the way to the sun.",
            "Negate it"),
        "sun.direction");
    made.apply = [](Theory& theory, const Values&) {
        theory.scene.sun.elevation_deg *= -1;
        theory.scene.sun.azimuth_deg += 180;
    };
    made.excludes = {"sun.elevation_deg", "sun.azimuth_deg"};
    made.cost = cost_of_switch;
}

void add_field_of_view(Hypotheses& all, const Camera& camera) {
    const bool flat = camera.projection == Camera::Projection::perspective;
    const double aspect = static_cast<double>(camera.resolution[0]) / camera.resolution[1];
    const auto widened = [=](double fov_deg, double factor) {
        return flat ? 2 * std::atan(factor * std::tan(radians(fov_deg) / 2)) / radians(1)
                    : std::min(factor * fov_deg, 360.0);
    };
    const auto apply = [=](Theory& theory, double factor) {
        theory.scene.camera.fov_deg = widened(theory.scene.camera.fov_deg, factor);
    };
    const auto describe = [=](double factor, Cause& named) {
        named.expected = camera.fov_deg;
        named.found = widened(camera.fov_deg, factor);
        named.text = fmt::format("The field of view is {:.1f}° in place of {:.1f}°.", widened(camera.fov_deg, factor),
                                 camera.fov_deg);
        if (flat && is_about(factor, aspect))
            named.text += " The capture has the scene's angle across its height: give it as camera.vertical_fov_deg.";
        if (flat && is_about(factor, 1 / aspect))
            named.text += " Its vertical angle has been taken for the horizontal one.";
    };
    Hypothesis& made = add_key(all, factor_hypothesis("", {aspect, 1 / aspect, 0.85, 1.2}, 1.02, describe),
                               "camera.fov_deg", Landmark::any);
    made.apply = of_factor(apply);
    made.keeps_tables = true;
    made.step = 0.005;
    made.ranges = {{-2.5, 2.5}};
    if (!flat || is_about(aspect, 1)) return;
    Hypothesis other_axis = made;  // the usual mistake, whose value is known
    other_axis.starts = {{std::log(aspect)}, {-std::log(aspect)}};
    other_axis.ranges.clear();
    other_axis.cost *= 0.6;
    made.matters = [=](const Values& at) {
        return other_axis.matters(at) && std::abs(std::abs(at[0]) - std::abs(std::log(aspect))) > 0.02;
    };
    all.push_back(other_axis);
}

/// To two figures.
double rounded(double value) {
    const double unit = value > 0 ? std::pow(10, std::floor(std::log10(value)) - 1) : 1;
    return std::round(value / unit) * unit;
}

void add_altitude(Hypotheses& all, const Scene& scene) {
    const double own = scene.camera.position_m[2];
    if (own < 0) return;
    const double height = scene.atmosphere.height_km * metres_per_km;
    const double lift = 1e-3 * height;  // so that a camera on the ground can rise too
    const auto raised = [=](double from, double factor) { return std::max(from + (from + lift) * (factor - 1), 0.0); };
    const auto apply = [=](Theory& theory, double factor) {
        theory.scene.camera.position_m[2] = raised(theory.scene.camera.position_m[2], factor);
    };
    const auto describe = [=, position = scene.camera.position_m, axes = order_of(scene.axes)](double factor,
                                                                                               Cause& named) {
        const std::array before = axes.to_engine(position);
        const std::array after = axes.to_engine(std::array{position[0], position[1], rounded(raised(own, factor))});
        named.expected = std::vector(before.begin(), before.end());
        named.found = std::vector(after.begin(), after.end());
        named.text =
            fmt::format("The camera is about {:.0f} m up in place of {:.0f} m.", rounded(raised(own, factor)), own);
    };
    Hypothesis& made =
        add_key(all, factor_hypothesis("", {0.3, 3, 15}, 1.3, describe), "camera.position_m", Landmark::horizon);
    made.apply = of_factor(apply);
    made.family = "altitude";
    made.ranges[0][0] = std::log(lift / (own + lift)) + 1e-3;
    made.starts[0][0] = std::max(made.starts[0][0], made.ranges[0][0]);
}

/// Many skies are made to be seen from the ground, and are drawn so wherever the camera is.
void add_fixed_altitude(Hypotheses& all) {
    Hypothesis& made = all.emplace_back(
        switch_hypothesis("fixed_altitude", Cause::Kind::limit,
                          "The camera's altitude is ignored: the sky is drawn as it looks from the ground.",
                          "Start the rays at the camera"));
    made.apply = [](Theory& theory, const Values&) {
        theory.scene.camera.position_m[2] = std::min(theory.scene.camera.position_m[2], 1.0);
    };
    made.excludes = {"camera.position_m"};
    made.family = "altitude";
    made.cost = cost_of_value;
    made.tier = Hypothesis::Tier::method;
    made.mimics = true;  // and no landmark can vouch for it, since such a sky may still put its horizon right
}

void add_albedo(Hypotheses& all, const Spectrum& albedo) {
    const Spectrum base = is_zero(albedo) ? Spectrum{.value = 0.1} : albedo;
    const double greatest = std::ranges::max(channel_values(base, Quantity::reflectance, {Channels::Mode::rgb}));
    const auto apply = [=](Theory& theory, double factor) {
        theory.scene.planet.albedo = scaled_spectrum(base, std::min(factor, 1 / greatest));
    };
    const auto describe = [=](double factor, Cause& named) {
        named.expected = value_of(albedo, Quantity::reflectance);
        named.found = value_of(scaled_spectrum(base, factor), Quantity::reflectance);
        named.text =
            fmt::format("The ground's albedo is {} in place of {}.{}", in_words(named.found), in_words(named.expected),
                        is_about(factor, pi) ? " That is π times as much: a matte surface divides by π." : "");
    };
    Hypothesis& made =
        add_key(all, factor_hypothesis("", {0.5, 2}, is_zero(albedo) ? 1 : 1.15, describe), "planet.albedo");
    made.apply = of_factor(apply);
    made.excludes = {"albedo"};
    made.ranges = {{std::log(0.1), 0.02 - std::log(greatest)}};  // less is better told as no ground
    made.starts[1][0] = std::min(made.starts[1][0], made.ranges[0][1]);
}

void add_size(Hypotheses& all, const char* key, const char* words, double expected,
              const std::function<double&(Scene&)>& in, double least_km) {
    const auto apply = [=](Theory& theory, double factor) { in(theory.scene) *= factor; };
    const auto describe = [=](double factor, Cause& named) {
        named.expected = expected;
        named.found = expected * factor;
        named.text =
            fmt::format("{} is about {:g} km in place of {:.4g}.", words, rounded(expected * factor), expected);
    };
    Hypothesis& made = add_key(all, factor_hypothesis("", {0.15, 0.5, 2}, 1.15, describe), key);
    made.apply = of_factor(apply);
    made.ranges = {{std::log(std::max(least_km / expected, 1e-3)), std::log(1e3)}};
    for (Hypothesis::Values& start : made.starts) start[0] = std::max(start[0], made.ranges[0][0]);
    made.cost *= 1.5;  // it is seldom wrong, and it changes the length of every step
}

}  // namespace

void add_view_hypotheses(Hypotheses& all, const Scene& scene, const std::optional<Vec3>& disc) {
    const Camera& camera = scene.camera;
    const double elevation = scene.sun.elevation_deg;
    if (!is_zero(scene.sun.irradiance)) {
        add_angle(all, {"sun.elevation_deg",
                        "The sun's elevation",
                        elevation,
                        {0, -5, 5, -20, 20, 90 - 2 * elevation},
                        [](Scene& in) -> double& { return in.sun.elevation_deg; },
                        "",
                        disc ? std::optional(std::asin(disc->z) / radians(1)) : std::nullopt});
        add_angle(all, {"sun.azimuth_deg",
                        "The sun's azimuth",
                        scene.sun.azimuth_deg,
                        {0, -20, 20, -50, 50, -90, 90, -135, 135, 180},
                        [](Scene& in) -> double& { return in.sun.azimuth_deg; },
                        " A camera that is turned the other way would look the same.",
                        disc ? std::optional(std::atan2(disc->x, disc->y) / radians(1)) : std::nullopt});
    }
    if (!is_zero(scene.sun.irradiance)) add_reversed_sun(all);
    add_angle(all, {"camera.elevation_deg",
                    "The camera's elevation",
                    camera.elevation_deg,
                    {0, -5, 5, -2 * camera.elevation_deg},
                    [](Scene& in) -> double& { return in.camera.elevation_deg; }});
    add_angle(
        all, {"camera.roll_deg", "The camera's roll", camera.roll_deg, {0, -10, 10, -90, 90}, [](Scene& in) -> double& {
                  return in.camera.roll_deg;
              }});
    all.back().cost += 0.05;  // from straight below, it is the sun's azimuth
    if (camera.projection == Camera::Projection::perspective || camera.projection == Camera::Projection::fisheye)
        add_field_of_view(all, camera);
    add_altitude(all, scene);
    if (camera.position_m[2] >= 0) add_fixed_altitude(all);
    add_albedo(all, scene.planet.albedo);
    double top_of_clouds_km = 0;
    for (const Clouds* layer : cloud_layers(scene))
        top_of_clouds_km = std::max(top_of_clouds_km, layer->bottom_km + layer->thickness_km);
    if (camera.position_m[2] >= 0) {
        add_size(
            all, "planet.radius_km", "The planet's radius", scene.planet.radius_km,
            [](Scene& in) -> double& { return in.planet.radius_km; }, 0);
    }
    add_size(
        all, "atmosphere.height_km", "The atmosphere's height", scene.atmosphere.height_km,
        [](Scene& in) -> double& { return in.atmosphere.height_km; }, top_of_clouds_km);
}

}  // namespace airlight
