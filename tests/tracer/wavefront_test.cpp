#include <algorithm>
#include <numeric>

#include "math/exact_sum.hpp"
#include "math/statistics.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/rendering.hpp"
#include "tracer/film/pixel_sampler.hpp"
#include "tracer/media/phase/henyey_greenstein.hpp"
#include "tracer/walk/region.hpp"

namespace airlight::test {
namespace {

const std::string heaps =
    "[[clouds]]\nvoxels = [32, 12]\nbottom_km = 0.5\nthickness_km = 0.5\ncoverage = 0.5\nextinction_per_km = 16\n";
const std::string sheet =
    "[[clouds]]\ntype = 'stratus'\nvoxels = [20, 6]\nbottom_km = 0.8\nthickness_km = 0.6\ntile_km = 3\n";
const std::string mist = "[fog]\nextinction_per_km = 40\nscale_height_m = 100\nradius_km = 1\nalbedo = 0.9\n";
const std::string drops = "phase = { type = 'mie', effective_radius_um = 0.8 }\n";
const std::string roof = "[[mesh]]\ntype = 'box'\nposition_m = [0, 300, 400]\nsize_m = [700, 700, 300]\n";
const std::string lamp = "[[light]]\ntype = 'sphere'\nposition_m = [0, -300, 300]\nradius_m = 100\nintensity = 1e5\n";

Scene scene_with(const std::string& text, const Overrides& changes = {}) {
    return rgb_scene(Overrides{"sun.elevation_deg=40", "planet.albedo=[0.5, 0.3, 0.1]"} + changes,
                     {probe_at(20, 35, 10), probe_at(2500, -50, 200)}, text);
}

/// Of the first probe, in batches of a given size.
std::vector<double> samples_of(const Scene& scene, const Tuning& tuning, std::size_t count, std::size_t batch) {
    const World world(scene, Estimator::fast, {}, tuning);
    const Sensor sensor(scene.probes);
    PixelSampler sampler(world, sensor, 7);
    std::vector<SampleId> ids;
    for (std::size_t i = 0; i < count; ++i) ids.push_back({0, i});
    std::vector<double> values;
    for (std::size_t first = 0; first < count; first += batch)
        std::ranges::copy(sampler.sample(std::span(ids).subspan(first, std::min(batch, count - first))),
                          std::back_inserter(values));
    return values;
}

Estimate green_of(const Scene& scene, const Tuning& tuning, std::size_t count) {
    const std::vector<double> values = samples_of(scene, tuning, count, 64);
    Moments moments;
    for (std::size_t i = 0; i < count; ++i) moments.add(values[3 * i + 1], i + 1);
    return {moments.mean, moments.standard_error(count)};
}

}  // namespace

TEST_CASE("an exact sum loses no small term among large ones, in any order", "[tracer]") {
    std::vector<float> terms = {3e30F, 0.25F, -3e30F, 1e-30F, 1e10F, -0.25F, -1e10F};
    std::ranges::sort(terms);
    do {
        ExactSum sum;
        for (const float term : terms) sum.add(term);
        REQUIRE(sum.value() == 1e-30F);
    } while (std::ranges::next_permutation(terms).found);
    ExactSum broken;
    broken.add(HUGE_VALF);
    CHECK(std::isnan(broken.value()));
}

TEST_CASE("a phase table keeps the mean cosine of a peak of any width", "[tracer]") {
    const double g = GENERATE(-0.6, 0.0, 0.85, 0.98, 0.9995);
    PhaseTables tables;
    tables.add(HenyeyGreenstein(g));
    WalkTables lent{};
    tables.lend_to(lent);
    // Light diffuses by 1 − g, so that is what must be right.
    CHECK(1 - lent.mean_cosines[0] == near(1 - g, 2e-4));
}

TEST_CASE("a cloud's blocks bound its density for as far as they say", "[tracer]") {
    const Scene scene = rgb_scene({"clouds.voxels=[31, 13]", "clouds.coverage=0.15"});
    const CloudField field(scene.clouds);
    const CloudBlocks blocks(field, 31);
    const auto [across, along, up] = blocks.counts;
    Random random(1);
    int widest = 0;
    for (int i = 0; i < 100000; ++i) {
        const std::array block = {random.below(across), random.below(along), random.below(up)};
        const unsigned code = blocks.codes[(block[1] * across + block[0]) * up + block[2]];
        const auto radius = static_cast<int>(code >> block_code::radius_shift & block_code::most_radius);
        const auto density_within = [&](int reach) {
            const auto place = [&](int axis) {
                return (block[axis] - reach + (2 * reach + 1) * random.uniform()) / blocks.counts[axis];
            };
            return field.density(place(0), place(1), place(2)) / blocks.most_density;
        };
        const auto level = static_cast<int>(code & block_code::top_level);
        REQUIRE(density_within(radius) <= (level > 0 ? std::ldexp(1.000001, level - 7) : 0));
        REQUIRE(255.001 * density_within(0) >= code >> block_code::least_shift);
        if (level == 0) widest = std::max(widest, radius);
    }
    CHECK(widest >= 1);
}

TEST_CASE("a sample has the same bits with any number of lanes, and among any other samples", "[tracer]") {
    const auto [text, changes] = GENERATE(table<std::string, Overrides>(
        {{heaps, {}},
         {heaps + drops + sheet + mist + roof, {"spectrum.mode=spectral", "render.layers=['orders']"}},
         {heaps + "albedo = [0.9, 0.95, 1]\n" + lamp, {"environment.radiance=0.1", "fog.extinction_per_km=2"}},
         {heaps, {"render.polarisation=true", "render.refraction=true"}}}));
    CAPTURE(text, changes);
    const Scene scene = scene_with(text, changes);
    const std::vector<double> widest = samples_of(scene, {}, 40, 40);
    CHECK(std::reduce(widest.begin(), widest.end()) > 0);
    CHECK(samples_of(scene, {}, 40, 1) == widest);
    for (const float lanes : {1.0F, 4.0F, 8.0F}) CHECK(samples_of(scene, {.lanes = lanes}, 40, 7) == widest);
}

TEST_CASE("no constant of the walk changes its mean", "[tracer][slow]") {
    const Scene scene = scene_with(heaps + mist);
    const auto green = [&](const Tuning& tuning) { return green_of(scene, tuning, 5000); };
    const Estimate usual = green({});
    CHECK(usual.error < 0.006 * usual.value);
    check_consistent(green({.thin_collisions = 0, .skipping = 0, .steering = 0, .sunward_rate = 0}), usual);
    check_consistent(
        green({.walks_per_path = 3, .steering = 2, .roulette_below = 0.8F, .sunward_rate = 8, .sky_error = 20}), usual);
}

TEST_CASE("paths toward the sun lower the noise under a sharp peak, and leave the mean alone", "[tracer][slow]") {
    const Scene scene = rgb_scene({"atmosphere.preset=none", "sun.elevation_deg=50"}, {probe_at(2, 60, 90)}, R"(
        clouds = { shape = 'uniform', bottom_km = 0.01, thickness_km = 1, extinction_per_km = 3.2, phase.g = 0.92 }
        fog = { extinction_per_km = 0.5, phase.g = 0.2 })");
    const Estimate with = green_of(scene, {}, 150000);
    const Estimate without = green_of(scene, {.sunward_rate = 0}, 150000);
    check_unbiased(with, without);
    CHECK(with.error < 0.85 * without.error);
}

// Each of some 60 values is allowed 4.5 standard errors, so a correct walk fails with a probability of 0.04%.
TEST_CASE("a wavefront finds what a plain path does, in each kind of scene that it serves", "[tracer][slow]") {
    const auto [text, changes] = GENERATE(table<std::string, Overrides>(
        {{heaps + sheet + "[[clouds]]\nshape = 'uniform'\nbottom_km = 2\nthickness_km = 0.1\nextinction_per_km = 5\n",
          {}},
         {heaps + drops, {"spectrum.mode=spectral"}},
         {sheet + "extinction_per_km = [3, 8, 20]\nalbedo = [1, 0.9, 0.95]\n", {"render.majorant_scale=2"}},
         {heaps + roof + mist, {}},
         {heaps + lamp + roof, {"sun.irradiance=0"}},
         {heaps,
          {"atmosphere.preset=none", "environment.radiance=0.05", "sun.angular_diameter_deg=30",
           "sun.volumetric_scale=2"}},
         {heaps, {"render.max_order=3", "environment.radiance=0.05"}},
         {heaps, {"render.polarisation=true", "render.refraction=true"}},
         {"[fog]\nextinction_per_km = 4\nscale_height_m = 100\nradius_km = 3\nphase.g = 0.93\n", {}},
         {heaps + "[[atmosphere.constituent]]\nscattering_per_km = [0.4, 0.7, 1.2]\nabsorption_per_km = 0.05\n", {}}}));
    CAPTURE(text, changes);
    const Scene scene = scene_with(text, changes);
    check_consistent(measure(scene, Method::fast, 3000), measure(scene, Method::plain, 60000, 1));
}

TEST_CASE("a faint cloud on a grid costs little more than a clear sky, and is right", "[tracer][slow]") {
    const Scene scene = scene_with(sheet + "extinction_per_km = 0.05\n");
    const std::vector<ProbeValue> fast = measure(scene, Method::fast, 2000);
    check_consistent(fast, measure(scene, Method::plain, 200000, 1));
    CHECK(fast[0].std_error[0] < 0.003 * fast[0].radiance[0]);
}

TEST_CASE("the counters tell a cloud's work from a clear sky's", "[tracer]") {
    const auto counted = [](const Scene& scene) {
        const Outcome outcome = ReferenceRenderer(scene).probe({.spp = 16}).outcome;
        return std::map(outcome.counters.begin(), outcome.counters.end());
    };
    const auto clear = counted(scene_with(""));
    CHECK(clear.at("predictions") >= clear.at("camera_paths"));
    CHECK(clear.at("walks") == 0);
    const auto cloudy = counted(scene_with(heaps));
    CHECK(cloudy.at("walks") > cloudy.at("camera_paths"));
    CHECK(cloudy.at("walk_steps") <= cloudy.at("walk_lanes"));
    CHECK(cloudy.at("lit_shadow_rays") < cloudy.at("shadow_rays"));
}

}  // namespace airlight::test
