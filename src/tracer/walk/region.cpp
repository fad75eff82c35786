#include "tracer/walk/region.hpp"

#include "files/kept.hpp"
#include "tracer/walk/air_shells.hpp"
#include "tracer/world.hpp"

namespace airlight {
namespace {

/// The sine of the lowest elevation that the light is solved for. Under a lower sun, it still comes from above.
constexpr double lowest_sun = 0.05;

/// Per steradian, as Henyey and Greenstein's function has at g = 0.65. A lower peak is not worth paths toward the sun.
constexpr double least_peak = 1;

const CosineLobe ground_lobe;

Vec3f in_floats(const Vec3& v) { return {static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)}; }
Vec3 from_counts(const std::array<int, 3>& counts) { return {1.0 * counts[0], 1.0 * counts[1], 1.0 * counts[2]}; }
Vec3 quotients(const Vec3& a, const Vec3& b) { return {a.x / b.x, a.y / b.y, a.z / b.z}; }

bool is_flat(const std::vector<Packet>& spectrum, const Bands& bands) {
    const float most = peak(spectrum);
    return std::ranges::all_of(
        bands.all(), [&](const Band& band) { return (band.used * most).nowhere_above(spectrum[band.index]); });
}

bool holds(Media media, const Medium* medium) { return std::ranges::count(media, medium) > 0; }

}  // namespace

WalkRegion::WalkRegion(const Scene& scene, const World& world, const LightGroup& lights, Media held)
    : globe_(world.globe) {
    tables.tuning = world.tuning;
    tables.max_order =
        world.max_order == std::numeric_limits<int>::max() ? endless : static_cast<float>(world.max_order);
    tables.planet_radius = static_cast<float>(globe_.radius());
    tables.most_bending = 1e-5F + (world.refraction ? static_cast<float>(world.refraction->most_bending()) : 0);
    tables.majorant_scale = static_cast<float>(world.majorant_scale);
    const double sun_height = dot(globe_.up(to_vec3(scene.camera.position_m)), lights.key_direction);
    tables.solved_sun = in_floats(lights.key_direction);
    tables.solved_height = static_cast<float>(lights.key_light != nullptr ? std::max(sun_height, lowest_sun) : 1);
    if (lights.guided_sun) daylight_range = globe_.radius() * (0.003 + 0.05 * std::abs(sun_height));

    if (world.media.thick.empty()) beam_share_ = 0.2F;
    set_bounds(world, lights, held);
    add_volumes(world);
    shadow_tables = tables;
    shadow_tables.volume_count = static_cast<int>(world.media.all.size() - analytic.size());
    shadow_tables.has_solids = false;
    for (int k = 0; k < shadow_tables.volume_count; ++k)
        shadow_tables.volumes[k].is_grey = is_flat(scatterers_[k].sigma_t, world.bands);
    add_air(world);
    scatterers_.push_back({.sigma_s = world.bands.tabulate(scene.planet.albedo, Quantity::reflectance)});
    tabulate_phases(world);
    add_light_grids(scene, world, lights);
    phase_tables.lend_to(tables);
}

/// The sides take in the media's shadow on the ground, where their glow about the sun is most of the light.
void WalkRegion::set_bounds(const World& world, const LightGroup& lights, Media held) {
    Box box;
    bool has_sides = true;
    for (const Medium* medium : held) {
        const Lattice lattice = medium->lattice();
        if (medium == world.media.fog) {
            const Box bounds = world.media.fog->bounds();
            const HeightFog::Cylinder fog = world.media.fog->cylinder();
            box.add(bounds.low);
            box.add(bounds.high);
            for (unsigned i = 0; i < 8; ++i)
                top_ = std::max(top_, fog.round ? fog.top : globe_.altitude(bounds.corner(i)));
            continue;
        }
        has_sides = has_sides && !lattice.tiled;
        box.add(lattice.corner);
        box.add(lattice.corner + lattice.size);
        top_ = std::max(top_, std::ranges::max(medium->knots()));
    }
    // Altitudes keep most digits near the datum, so it goes to the layer that needs them most.
    if (!world.media.clouds.empty())
        datum_ = std::ranges::min(world.media.clouds, {}, [](const CloudMedium* cloud) { return cloud->box().size.z; })
                     ->box()
                     .corner.z;
    top_ *= 1 + 1e-6;
    tables.radius = static_cast<float>(globe_.radius() + datum_);
    tables.ground = static_cast<float>(-datum_);
    tables.top = static_cast<float>(top_ - datum_);

    const std::optional<Box>& solids = world.scenery.solids();
    centre_ = solids ? solids->centre() : box.centre();
    if (has_sides) {
        const Vec3 shadow = -(top_ / std::max(lights.key_direction.z, 0.1)) * lights.key_direction;
        for (const Vec3& corner : {box.low + shadow, box.high + shadow}) box.add(corner);
        sides_ = box.grown(1e-5 * length(box.high - centre_) + 1e-5 * box.radius());
        sides_->low.z = -infinity;
        sides_->high.z = infinity;
        tables.low_side = in_floats(sides_->low - centre_);
        tables.high_side = in_floats(sides_->high - centre_);
    }
    tables.has_sides = has_sides;
    tables.has_solids = solids.has_value();
    if (!solids) return;
    tables.low_solids = in_floats(solids->low - centre_);
    tables.high_solids = in_floats(solids->high - centre_);
}

template <class Source>
Volume& WalkRegion::add_volume(const World& world, const Source& medium) {
    Scatterer& scatterer = scatterers_.emplace_back(Scatterer{.phase = &medium.spectral_phase()});
    for (const Band& band : world.bands.all()) {
        scatterer.sigma_s.push_back(medium.sigma_s(band) * band.used);
        scatterer.sigma_t.push_back(medium.sigma_t(band) * band.used);
    }
    volumes_.push_back(&medium);
    if (sharpest == nullptr || medium.phase()->peak > sharpest->peak) sharpest = medium.phase();
    Volume& volume = tables.volumes.at(tables.volume_count++);
    volume.sigma_t = peak(scatterer.sigma_t);
    volume.albedo = volume.sigma_t > 0 ? peak(scatterer.sigma_s) / volume.sigma_t : 0;
    volume.is_grey = is_flat(scatterer.sigma_t, world.bands) && is_flat(scatterer.sigma_s, world.bands) &&
                     scatterer.phase->shapes().size() == 1;
    volume.is_thin =
        !holds(world.media.thick, &medium) && medium.transmittance({{}, {0, 0, 1}}, 0, world.bands.all().front());
    if (volume.is_thin) thin.push_back(&medium);
    return volume;
}

void WalkRegion::add_volumes(const World& world) {
    std::vector<const CloudMedium*> clouds = world.media.clouds;
    std::ranges::stable_sort(clouds, {}, &CloudMedium::is_uniform);
    for (const CloudMedium* cloud : clouds) {
        const Lattice& box = cloud->box();
        const auto radius = static_cast<int>(world.tuning.skipping);
        const CloudBlocks& blocks = *blocks_.emplace_back(kept(cloud->field().fingerprint + std::to_string(radius),
                                                               [&] { return CloudBlocks(cloud->field(), radius); }));
        const Vec3 per_metre = quotients(from_counts(blocks.counts), box.size);
        std::array<std::uint32_t, 3> size{};
        std::ranges::copy(cloud->field().voxels.size, size.begin());
        Volume& volume = add_volume(world, *cloud);
        volume.most_density = blocks.most_density;
        volume.cloud = {.blocks = in_floats(from_counts(blocks.counts)),
                        .per_metre = in_floats(per_metre),
                        .size = in_floats(from_counts(cloud->field().voxels.size)),
                        .bottom = static_cast<float>(box.corner.z - datum_),
                        .tiled = box.tiled,
                        .codes = blocks.codes.data(),
                        .bytes = blocks.voxels.data(),
                        .byte_strides = {size[2], size[0] * size[2], 1},
                        .voxels = cloud->field().voxels.values.data(),
                        .voxel_strides = {1, size[0], size[0] * size[1]}};
        frames_.push_back({box.corner, {{{per_metre.x, 0, 0}, {0, per_metre.y, 0}, {}}}});
        if (cloud->is_uniform()) analytic.push_back(cloud);
    }
    if (world.media.air != nullptr) analytic.push_back(world.media.air);
    if (world.media.fog == nullptr) return;

    const HeightFog::Cylinder fog = world.media.fog->cylinder();
    const double scale_height = world.media.fog->scale_height();
    const double zero = fog.round ? datum_ : 0;
    Volume& volume = add_volume(world, *world.media.fog);
    volume.is_fog = true;
    volume.most_density =
        static_cast<float>(std::exp(std::min((fog.base - (fog.round ? 0 : fog.floor)) / scale_height, 50.0)));
    volume.fog = {.axes = {in_floats(fog.axes[0]), in_floats(fog.axes[1]), in_floats(fog.axes[2])},
                  .radius = static_cast<float>(fog.radius),
                  .floor = static_cast<float>(fog.floor),
                  .top = static_cast<float>(fog.top - zero),
                  .base = static_cast<float>(fog.base - zero),
                  .scale_height = static_cast<float>(scale_height),
                  .round = fog.round};
    frames_.push_back({fog.foot, fog.axes});
    analytic.push_back(world.media.fog);
}

/// A walk looks the daylight up again at its collisions with the air, so those come at least once in its range.
void WalkRegion::add_air(const World& world) {
    air_scales.assign(world.bands.all().size(), 1);
    if (world.media.air == nullptr) return;
    const Air& air = world.media.air->air();
    for (const Species& species : air.species)
        scatterers_.push_back({species.sigma_s, species.sigma_t, &species.phase, species.density.get()});
    const AirShells shells(air, world.bands, top_);
    air_height = air.height;
    air_scales = shells.scales;
    tables.air_is_thin = !holds(world.media.thick, world.media.air);
    if (tables.air_is_thin) thin.push_back(world.media.air);
    tables.air_shell_count = static_cast<int>(shells.bounds.size());
    for (std::size_t i = 0; i < shells.altitudes.size(); ++i)
        tables.air_altitudes.at(i) = static_cast<float>(shells.altitudes[i] - datum_);
    for (std::size_t i = 0; i < shells.bounds.size(); ++i)
        tables.air_bounds.at(i) = std::max(shells.bounds[i], static_cast<float>(1 / daylight_range));
    tables.most_air = std::ranges::max(tables.air_bounds);
}

void WalkRegion::add_lobes(Vertex& vertex, std::uint32_t scatterer, const Vec3& axis, const Packet& strength,
                           const Band& band) const {
    if (scatterer == ground()) return vertex.add_lobe(ground_lobe, axis, strength);
    scatterers_[scatterer].phase->add_lobes(vertex, axis, strength, band);
}

void WalkRegion::tabulate_phases(const World& world) {
    table_of_[&ground_lobe] = phase_tables.add(ground_lobe);
    for (const bool is_grey : {true, false}) {
        tables.grey_table_count = static_cast<float>(phase_tables.count());
        for (std::uint32_t i = 0; i < ground(); ++i) {
            if ((scatterers_[i].phase->shapes().size() == 1) != is_grey) continue;
            for (const auto& shape : scatterers_[i].phase->shapes()) table_of_[shape.get()] = phase_tables.add(*shape);
        }
    }
    Vertex vertex;
    for (std::uint32_t i = 0; i <= ground(); ++i) {
        for (const Band& band : world.bands.all()) {
            vertex.reset({}, Vertex::Place::medium);
            add_lobes(vertex, i, {}, 1, band);
            std::vector<Scatterer::Part>& parts = scatterers_[i].parts.emplace_back();
            for (const Vertex::Lobe& lobe : vertex.lobes()) parts.push_back({lobe.strength, table_of_.at(lobe.shape)});
        }
    }
    for (int k = 0; k < tables.volume_count; ++k)
        tables.volumes[k].table = static_cast<float>(scatterers_[k].parts[0][0].table);
}

/// Each medium that is dense or thick has a grid, which is lit by what the one above it lets through.
void WalkRegion::add_light_grids(const Scene& scene, const World& world, const LightGroup& lights) {
    if (lights.has_lamps) {
        light_cells_.assign(3, even_light);
        tables.grids[tables.grid_count++] = {.volume = -1, .scale = {0, 0, 1}, .cells = {1, 1, 1}};
        tables.light_cells = light_cells_.data();
        return;
    }
    const Band& band = world.bands.all()[(world.bands.all().size() - 1) / 2];
    const Vec3 camera = to_vec3(scene.camera.position_m);
    LightGrid::Lighting lighting{.up = globe_.up(camera),
                                 .sun = lights.key_direction,
                                 .sun_height = tables.solved_height,
                                 .sky_per_sun = lights.skylight() / (lights.sunlight() + 1e-20F),
                                 .ground_albedo = band.mean(scatterers_.back().sigma_s[band.index])};
    if (lights.guided_sun && world.guide->confidence(band) > 0) {
        const LocalLight light = world.guide->light_at(top_over(camera), *lights.guided_sun, band);
        lighting.sky_per_sun = band.mean(light.mean_radiance()) / (band.mean(light.sunlight()) + 1e-20F);
    }
    std::vector<const Medium*> lit = world.media.dense;
    if (!lights.guided_sun && !tables.air_is_thin && world.media.air != nullptr) lit.push_back(world.media.air);
    const auto top_of = [](const Medium* medium) { return medium->lattice().corner.z + medium->lattice().size.z; };
    std::ranges::stable_sort(lit, std::greater(), top_of);
    for (const Medium* medium : lit) {
        std::vector<const Medium*> within = world.media.layered;
        if (!holds(within, medium)) within.push_back(medium);
        if (!grids_.empty() && grids_.back()->lattice.tiled) lighting.above = grids_.back()->level_at(top_of(medium));
        const LightGrid& grid =
            *grids_.emplace_back(kept_light_grid(*medium, within, globe_, band, lighting, world.tuning));
        const auto volume = static_cast<int>(std::ranges::find(volumes_, medium) - volumes_.begin());
        const PhaseFunction& phase =
            medium->phase() != nullptr ? *medium->phase() : main_phase(world.media.air->air(), band);
        const Vec3 per_metre = quotients(from_counts(grid.lattice.cells), grid.lattice.size);
        LightGridTables& added = tables.grids.at(tables.grid_count++) = {
            .volume = volume < tables.volume_count ? volume : -1,
            .scale = in_floats(per_metre),
            .shift = {0, 0, static_cast<float>((datum_ - grid.lattice.corner.z) * per_metre.z)},
            .per_metre = in_floats(per_metre),
            .cells = in_floats(from_counts(grid.lattice.cells)),
            .tiled = grid.lattice.tiled,
            .top = static_cast<float>(top_of(medium) - datum_),
            .first = static_cast<std::uint32_t>(light_cells_.size()),
            .sunward_table = static_cast<float>(table_of_.at(&phase)),
            .mean_cosine = static_cast<float>(std::max(phase.mean_cosine(), 0.0)),
            .fading = static_cast<float>(1 - phase.peak_share)};
        tables.has_peak = tables.has_peak || (phase.peak > least_peak && world.tuning.sunward_rate > 0);
        if (medium == world.media.fog) {
            added.shift = {added.cells.x / 2, added.cells.y / 2, added.shift.z};
        } else if (added.volume >= 0) {
            const Vec3f& blocks = tables.volumes[volume].cloud.blocks;
            added.scale = {added.cells.x / blocks.x, added.cells.y / blocks.y, added.scale.z};
        }
        light_cells_.insert(light_cells_.end(), grid.cells.begin(), grid.cells.end());
    }
    tables.light_cells = light_cells_.data();
}

Interval WalkRegion::clip(const Ray& ray, double distance) const {
    const Chord<double> chord = globe_.quick_chord(ray.origin, ray.direction);
    const double top = globe_.excess_at(top_);
    if (chord.excess >= top && !chord.descends_into(top)) return {};
    const Interval under{chord.excess >= top ? chord.entry(top) : 0, std::min(chord.exit(top), distance)};
    return sides_ ? sides_->clip(ray, under) : under;
}

Packet WalkRegion::mean_radiance(const Vec3& point, const Daylight& daylight) const {
    if (grids_.empty()) return 1;
    const double altitude = globe_.quick_altitude(point);
    const LightGrid* chosen = grids_.front().get();
    for (const auto& grid : grids_)
        chosen = altitude <= grid->lattice.corner.z + grid->lattice.size.z ? grid.get() : chosen;
    const LightGrid::Level& level = chosen->level_at(altitude);
    return daylight.sun * (level.from_sun + level.beam * beam_share_) + daylight.sky * level.from_sky;
}

void WalkRegion::load(Flights& flights, int lane, const Ray& ray, std::uint64_t stream, int volumes) const {
    const auto set = [lane](VectorColumns& columns, const Vec3& v) {
        columns.x[lane] = static_cast<float>(v.x);
        columns.y[lane] = static_cast<float>(v.y);
        columns.z[lane] = static_cast<float>(v.z);
    };
    const double altitude = std::max(globe_.quick_altitude(ray.origin), 0.0);
    flights.key[lane] = static_cast<std::uint32_t>(stream >> 32U);
    flights.counter[lane] = static_cast<std::uint32_t>(stream);
    flights.altitude[lane] = static_cast<float>(altitude - datum_);
    set(flights.start, ray.origin - centre_);
    set(flights.moved, {});
    set(flights.direction, ray.direction);
    set(flights.up, (1 / (globe_.radius() + altitude)) * (ray.origin - globe_.centre()));
    for (int k = 0; k < volumes; ++k) {
        const Vec3 offset = ray.origin - frames_[k].origin;
        Vec3 at{dot(offset, frames_[k].axes[0]), dot(offset, frames_[k].axes[1]), dot(offset, frames_[k].axes[2])};
        const CloudTables& cloud = tables.volumes[k].cloud;
        if (!tables.volumes[k].is_fog) at.z = (flights.altitude[lane] - cloud.bottom) * cloud.per_metre.z;
        if (cloud.tiled) {
            at.x -= cloud.blocks.x * std::floor(at.x / cloud.blocks.x);
            at.y -= cloud.blocks.y * std::floor(at.y / cloud.blocks.y);
        }
        set(flights.places[k].at, at);
        if (tables.volumes[k].is_fog) continue;
        const auto cell = [](double place, float count) {
            return static_cast<std::size_t>(std::clamp(static_cast<float>(place), 0.0F, count - 1));
        };
        const std::size_t column =
            cell(at.y, cloud.blocks.y) * static_cast<std::size_t>(cloud.blocks.x) + cell(at.x, cloud.blocks.x);
        flights.places[k].block[lane] =
            cloud.codes[column * static_cast<std::size_t>(cloud.blocks.z) + cell(at.z, cloud.blocks.z)];
    }
}

}  // namespace airlight
