#include "airlight/scene.hpp"
#include "support/catch.hpp"
#include "support/rendering.hpp"

namespace airlight::test {

TEST_CASE("an override does the same to a filled-in scene as to the one that it was made from", "[scene]") {
    const std::string text =
        GENERATE("", "atmosphere.preset = 'mars'\nplanet.albedo = 0.3", "atmosphere.preset = 'us_standard'",
                 "axes = 'y_up'\nrealtime = { quality = 'high', max_steps = 50 }\nplanet.radius_km = 5000",
                 "clouds = [{ type = 'stratus' }, { bottom_km = 9 }]\nmesh = [{ type = 'terrain' }]\nlight = [{}]");
    const std::string change = GENERATE("atmosphere.preset=mars", "atmosphere.preset=earth", "atmosphere.preset=none",
                                        "atmosphere={preset='unity'}", "realtime.quality=high", "realtime.quality=low",
                                        "realtime.sky=precomputed", "atmosphere.height_km=60",
                                        "camera.projection=fisheye", "sun.irradiance=1", "sun.elevation_deg=3");
    CAPTURE(text, change);
    CHECK(to_toml(parse_scene(to_toml(parse_scene(text)), {change})) == to_toml(parse_scene(text, {change})));
}

TEST_CASE("a key that someone wrote stays as it is, though it is a default", "[scene]") {
    const Scene scene = parse_scene("format_version = 1\nplanet.radius_km = 6360", {"atmosphere.preset=mars"});
    CHECK(scene.planet.radius_km == 6360);
}

TEST_CASE("a preset that could not change the air is refused, with a way that does", "[scene]") {
    const std::string text =
        to_toml(parse_scene(GENERATE("[[atmosphere.constituent]]", "atmosphere.visibility_km = 20")));
    CHECK_THROWS_WITH(parse_scene(text, {"atmosphere.preset=mars"}), has("constituents of its own"));
    CHECK(to_toml(parse_scene(text, {"atmosphere={ preset = \"mars\" }"})) ==
          to_toml(parse_scene("atmosphere.preset = 'mars'")));
}

}  // namespace airlight::test
