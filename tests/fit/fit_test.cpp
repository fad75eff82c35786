#include "airlight/fit.hpp"

#include "support/catch.hpp"
#include "support/rendering.hpp"

namespace airlight::test {

TEST_CASE("a fit recovers planted parameters", "[fit][slow]") {
    const std::string model = GENERATE("linear", "exponential", "exponential_squared", "artistic");
    const Overrides view = {"camera.position_m=[0,0,300]", "camera.elevation_deg=-12", "camera.azimuth_deg=60",
                            "camera.resolution=[48,32]"};
    const Scene start = rgb_scene(view + Overrides{"realtime.aerial=" + model});
    const Scene planted =
        rgb_scene(view + Overrides{"realtime.aerial=" + model,
                                   R"(realtime.fog={ colour = [0.03, 0.05, 0.09], high_colour = [0.03, 0.05, 0.09], )"
                                   "start_m = 900, end_m = 7000, density_per_m = 3e-4, density_per_km = 0.4, ramp_km = "
                                   "2, glow_strength = 0.02 }"});
    const Image target = draw(planted, Method::realtime, 0);
    Scene fitted = start;
    fitted.realtime.fog =
        fit_fog_model(start, target, draw(rgb_scene(view + Overrides{"realtime.aerial=none"}), Method::realtime, 0));

    const FogModel& fog = fitted.realtime.fog;
    CAPTURE(model);
    for (std::size_t c = 0; c < 3; ++c) CHECK(fog.colour[c] == near(planted.realtime.fog.colour[c], 0.01));
    if (model == "linear") CHECK((fog.start_m == near(900, 0.01) && fog.end_m == near(7000, 0.01)));
    if (model.starts_with("exponential")) CHECK(fog.density_per_m == near(3e-4, 0.01));
    if (model == "artistic")
        CHECK((fog.density_per_km == near(0.4, 0.01) && fog.ramp_km == near(2, 0.01) &&
               fog.glow_strength == near(0.02, 0.01)));
    CHECK(surface_error(target, draw(checked(fitted), Method::realtime, 0)) < 0.003);
    CHECK(surface_error(target, draw(start, Method::realtime, 0)) > 0.3);
}

}  // namespace airlight::test
