#include "files/kept.hpp"

#include <future>

#include <tbb/task_group.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/folder.hpp"
#include "tracer/world.hpp"

namespace airlight::test {
namespace {

/// It only claims its size.
struct Ballast {
    std::size_t bytes() const { return size; }
    std::size_t size;
};

/// A high sun and two orders, so that the guide is quick to solve.
Scene kept_scene(const Overrides& changes) {
    const Overrides quick = {"sun.elevation_deg=75", "render.max_order=2"};
    return rgb_scene(quick + changes, {probe_at(200, 30, 60), probe_at(200, -30)},
                     "[[atmosphere.constituent]]\nscattering_per_km = [0.01, 0.02, 0.04]\nrefractivity = 3e-4");
}

std::vector<double> radiances_of(const Scene& scene, int threads = 0) {
    std::vector<double> all;
    for (const ProbeValue& probe : ReferenceRenderer(scene).probe({.spp = 16, .threads = threads}).probes)
        all.insert(all.end(), probe.radiance.begin(), probe.radiance.end());
    return all;
}

std::vector<double> radiances_afresh(const Scene& scene) {
    forget_kept();
    return radiances_of(scene);
}

}  // namespace

TEST_CASE("what is kept is made once, and what was used least recently makes room", "[tracer]") {
    forget_kept();
    const auto is_made = [](const std::string& name, std::size_t size = most_kept_bytes * 2 / 5) {
        bool made = false;
        kept(name, [&] {
            made = true;
            return Ballast{size};
        });
        return made;
    };
    CHECK((is_made("a") && is_made("b") && !is_made("a")));
    CHECK((is_made("c") && !is_made("a") && !is_made("c") && is_made("b")));
    CHECK((is_made("huge", most_kept_bytes) && is_made("huge", most_kept_bytes) && !is_made("b")));
    CHECK(kept("b", [] { return std::vector{7}; })->front() == 7);  // the same name, for another type

    CHECK_THROWS(kept("failed", []() -> Ballast { throw Error("no"); }));
    CHECK(is_made("failed"));
    tbb::task_group group;
    group.run_and_wait([&] {
        group.cancel();
        is_made("cancelled");
    });
    CHECK(is_made("cancelled"));
}

TEST_CASE("cameras, nearby suns and the wind share one set-up", "[tracer]") {
    const Scene still = kept_scene(small_cumulus());
    const World first(still, Estimator::fast);
    const auto field = kept_field(still.clouds);
    const Band& band = first.bands.all().front();
    for (const char* change : {"camera.position_m=[3000,-500,9000]", "camera.azimuth_deg=10", "sun.azimuth_deg=10",
                               "sun.elevation_deg=75.5", "sun.irradiance=[1,2,3]", "clouds.position_m=[300,0]"}) {
        CAPTURE(change);
        const Scene moved = kept_scene(small_cumulus() + Overrides{change});
        const World world(moved, Estimator::fast);
        CHECK(world.media.layered == first.media.layered);
        CHECK(&world.guide->solved_band(band) == &first.guide->solved_band(band));
        CHECK(kept_field(moved.clouds) == field);
    }
}

TEST_CASE("a scene has the same bits whatever was traced before it, by renderers that are gone", "[tracer][slow]") {
    const Overrides veil = {"clouds.shape=uniform", "clouds.extinction_per_km=0.2"};
    const Overrides heaps = small_cumulus() + Overrides{"clouds.voxels=[16,4]"};
    const auto [start, changes] = GENERATE_REF(table<Overrides, Overrides>({
        {{},
         {"spectrum.mode=spectral", "spectrum.wavelengths_nm=[500]", "planet.radius_km=6000", "planet.albedo=0.5",
          "atmosphere.height_km=90", "atmosphere.constituent.0.scattering_per_km=0.03",
          "atmosphere.constituent.0.phase.depolarisation=0.1", "atmosphere.constituent.0.density.scale_height_km=5",
          "sun.elevation_deg=40", "sun.azimuth_deg=10", "sun.angular_diameter_deg=20", "sun.volumetric_scale=2",
          "sun.irradiance=2", "render.max_order=3", "render.refraction=true", "camera.position_m=[0,0,9e5]"}},
        {{"render.max_order=unlimited", "environment.radiance=0.1"}, {"environment.radiance=0.2", "sun.irradiance=2"}},
        {{"render.refraction=true"}, {"atmosphere.constituent.0.refractivity=2e-4", "planet.radius_km=6000"}},
        {veil, {"clouds.extinction_per_km=0.3", "clouds.phase.g=0.5", "clouds.bottom_km=3", "clouds.albedo=0.5"}},
        {veil + Overrides{"clouds.wind_m_per_s=[9,0]"}, {"clouds.time_s=50"}},
        {heaps + Overrides{"clouds.wind_m_per_s=[9,0]"},
         {"clouds.time_s=50", "clouds.seed=1", "clouds.coverage=0.9", "clouds.extinction_per_km=3",
          "sun.azimuth_deg=10", "camera.position_m=[9000,0,200]"}},
    }));
    std::vector<std::vector<double>> afresh;
    for (const std::string& change : changes) afresh.push_back(radiances_afresh(kept_scene(start + Overrides{change})));
    const std::vector<double> unchanged = radiances_afresh(kept_scene(start));
    for (std::size_t i = 0; i < changes.size(); ++i) {
        CAPTURE(start, changes[i]);
        CHECK(radiances_of(kept_scene(start + Overrides{changes[i]})) == afresh[i]);
    }
    CHECK(radiances_of(kept_scene(start)) == unchanged);
}

TEST_CASE("renderers on several threads get the same bits while what is kept comes and goes", "[tracer][slow]") {
    const Scene scene = kept_scene({"atmosphere.constituent.0.phase.type=henyey_greenstein"});
    const std::vector<double> expected = radiances_afresh(scene);
    std::vector<std::future<bool>> runs(3);
    for (std::future<bool>& run : runs) {
        run = std::async(std::launch::async, [&] {
            const bool same = radiances_of(scene, 1) == expected;
            forget_kept();
            return radiances_of(scene) == expected && same;
        });
    }
    for (std::future<bool>& run : runs) CHECK(run.get());
}

TEST_CASE("a file of clouds that is written again is read again", "[tracer]") {
    const Folder folder;
    const auto weather = [&](char level) { return folder.write("a.pgm", std::string("P5 1 1 255\n") + level); };
    const auto grid = [&](const std::string& name) { return folder.write("a.vdb", read_bytes(grid_file(name))); };
    const Overrides air = {"atmosphere.preset=none", "clouds.voxels=[16,4]", "clouds.coverage=1"};
    const auto scene_with = [&](const Overrides& keys) { return rgb_scene(air + keys, {probe_at(200, 90)}); };

    const Scene noise = scene_with({"clouds.weather_map=" + weather('\xff').string()});
    CHECK(radiances_of(noise).front() > 0);
    weather(0);
    CHECK(radiances_of(noise).front() == 0);
#ifdef AIRLIGHT_OPENVDB
    const Scene from_grid = scene_with({"clouds.shape=grid", "clouds.file=" + grid("puffs.vdb").string()});
    const std::vector<double> before = radiances_of(from_grid);
    grid("undershoot.vdb");
    const std::vector<double> after = radiances_of(from_grid);
    CHECK(after != before);
    CHECK(after == radiances_afresh(from_grid));
#endif
}

}  // namespace airlight::test
