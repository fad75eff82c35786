#include "tracer/glints/survey.hpp"

#include "tracer/media/tracker.hpp"
#include "tracer/world.hpp"

namespace airlight {
namespace {

constexpr int survey_photons = 4096;
constexpr int most_reflections = 6;
/// Each image costs a search at every vertex, so it must stand for some photons, and only the commonest are kept.
constexpr std::size_t least_photons_of_image = 4;
constexpr std::size_t most_images = 16;
/// Two points of one source are at most twice its angular radius apart. This leaves a little room.
constexpr double radii_of_one_image = 2.5;
/// Scattered rays find a source that is wider than this by themselves, as they do rough gloss.
constexpr double widest_image = 2 * roughest_mirror;

/// Light on its way to a mirror.
struct Photon {
    Packet irradiance;
    double area = 0;  ///< Of the beam that it stands for
    LightImage image;
};

struct Reflection {
    LightImage image;  ///< That this mirror sees
    bool is_first;
    StrayBeam beam;
};

class PhotonTracer {
public:
    explicit PhotonTracer(const World& world)
        : world_(world),
          mirrors_(*world.scenery.mirrors()),
          band_(world.bands.all()[(world.bands.all().size() - 1) / 2]),
          tracker_(world.media.all, world.majorant_scale) {}

    /// A spot serves as the first mirror that light meets, and also as the second. Either alone would miss the light
    /// that passes between a vast mirror and a small one, in one direction.
    void send(const Box& viewers) {
        const Mirrors::Spot spot = mirrors_.sample_near(viewers, random_);
        const auto area_toward = [&](const Vec3& direction) {
            return std::abs(dot(spot.area, direction)) / survey_photons;
        };
        const auto from_light = [&](const auto& sample_at, const GlintSource& source, const Light* light) {
            const Vec3 toward = source.direction_from(spot.position);
            start({spot.position + toward, -toward}, spot.point, sample_at, light, area_toward(toward));
            mirrors_.aim(mirrors_.search_for(spot.position, source, {}), random_, aims_);
            if (aims_.empty()) return;
            const Mirrors::Aim aim = aims_[random_.below(static_cast<int>(aims_.size()))];
            const Ray ray{off_surface(spot, aim.direction), aim.direction};
            const Hit hit = first_hit(ray);
            if (!world_.scenery.is_mirror(hit) || !world_.scenery.shade(hit, ray, band_, vertex_)) return;
            const Vec3 lit = source.direction_from(vertex_.position);
            const double share = band_.mean(vertex_.toward(lit).pdf) / aim.density * static_cast<double>(aims_.size());
            start({vertex_.position + lit, -lit}, hit.point, sample_at, light, area_toward(aim.direction) * share);
        };
        for (const Light* light : world_.all_lights.distant) {
            std::optional<LightSample> sample = light->sample(band_, random_);
            if (!sample) continue;
            const GlintSource source = distant_source(world_, band_, spot.position, sample->direction);
            sample->direction = source.place;
            from_light([&](const Vec3& /*point*/) { return sample; }, source, light);
        }
        if (!world_.all_lights.has_lamps) return;
        const LampTree::Choice choice = world_.scenery.lamps().pick(importance_near(spot.position), random_.uniform());
        if (choice.lamp == nullptr) return;
        const LampPoint point = choice.lamp->sample_point(random_);
        const auto sample_at = [&](const Vec3& from) {
            std::optional<LightSample> sample = choice.lamp->light_from(point, from, band_);
            if (sample) sample->weight *= static_cast<float>(1 / choice.probability);
            return sample;
        };
        lamp_ = choice.lamp;
        from_light(sample_at, {point.position, false}, nullptr);
    }

    std::vector<Reflection> reflections;

private:
    Hit first_hit(const Ray& ray) {
        world_.scenery.trace(ray, false, hits_);
        return pick_hit(hits_, random_);
    }

    Vec3 off_surface(const Mirrors::Spot& spot, const Vec3& side) {
        world_.scenery.shade({.kind = Hit::Kind::mesh, .point = spot.point}, {spot.position, -side}, band_, vertex_);
        return vertex_.position;
    }

    double brightest(const Packet& light) const {
        std::vector<double> channels(world_.bands.channel_count());
        world_.bands.add_to_channels(band_, light, channels);
        return std::ranges::max(channels);
    }

    /// Follows the light that comes along a ray to a point of a mirror, if it is not shadowed.
    template <class SampleAt>
    void start(const Ray& ray, const MeshPoint& point, const SampleAt& sample_at, const Light* light, double area) {
        if (!(area > 0)) return;
        world_.scenery.shade({.kind = Hit::Kind::mesh, .point = point}, ray, band_, vertex_);
        const std::optional<LightSample> sample = sample_at(vertex_.position);
        if (!sample) return;
        const Ray shadow{vertex_.position, sample->direction};
        const float visibility =
            world_.scenery.visibility(shadow, sample->distance, light != nullptr ? nullptr : lamp_);
        if (visibility == 0) return;
        const GlintSource source{light != nullptr ? sample->direction : shadow.at(sample->distance), light != nullptr,
                                 std::sqrt(1 / (pi * sample->pdf))};
        follow({sample->weight * visibility * tracker_.transmittance(shadow, sample->distance, band_, random_),
                area,
                {source, light}});
    }

    /// From `vertex_`, by the mirror direction alone.
    void follow(Photon photon) {
        for (int count = 0; count < std::min(most_reflections, world_.max_order - 1) && vertex_.gloss(); ++count) {
            const Gloss gloss = *vertex_.gloss();
            const double cosine = dot(gloss.view, gloss.normal);
            const Ray ray{vertex_.position, normalize(2 * cosine * gloss.normal - gloss.view)};
            const LightImage seen = photon.image;
            GlintSource& source = photon.image.source;
            source.place = source.is_distant ? -ray.direction : ray.at(-source.distance_from(ray.origin));
            source.blur = std::hypot(source.blur, 2 * gloss.alpha);
            photon.irradiance *= gloss.fresnel(cosine);
            const double irradiance = brightest(photon.irradiance);
            if (source.blur > widest_image || !(irradiance > 0)) return;
            const Hit hit = first_hit(ray);
            reflections.push_back({seen,
                                   count == 0,
                                   {ray, hit.distance, 2 * std::sqrt(photon.area), irradiance * photon.area,
                                    irradiance / (pi * square(source.blur))}});
            if (!world_.scenery.is_mirror(hit)) return;
            world_.scenery.shade(hit, ray, band_, vertex_);
        }
    }

    const World& world_;
    const Mirrors& mirrors_;
    const Band& band_;
    Tracker tracker_;
    Random random_{0};
    const Lamp* lamp_ = nullptr;
    Vertex vertex_;
    std::vector<Hit> hits_;
    std::vector<Mirrors::Aim> aims_;
};

bool shows(const LightImage& image, const Reflection& reflection) {
    const Vec3& mirror = reflection.beam.ray.origin;
    const Vec3 apart = image.source.direction_from(mirror) - reflection.image.source.direction_from(mirror);
    return image.light == reflection.image.light && dot(apart, apart) < square(radii_of_one_image * image.source.blur);
}

/// Flat mirrors show a light in one place to every photon, and curved ones in another to each.
std::vector<LightImage> commonest_images(const std::vector<Reflection>& reflections) {
    constexpr std::size_t most_candidates = 1024;
    struct Candidate {
        LightImage image;
        std::size_t photons = 0;
    };
    std::vector<Candidate> candidates;
    for (const Reflection& one : reflections) {
        const auto known = std::ranges::find_if(candidates, [&](const Candidate& c) { return shows(c.image, one); });
        if (known != candidates.end()) {
            Vec3& mean = known->image.source.place;
            mean = mean + (1 / static_cast<double>(++known->photons)) * (one.image.source.place - mean);
            if (known->image.source.is_distant) mean = normalize(mean);
        } else if (candidates.size() < most_candidates) {
            candidates.push_back({one.image, 1});
        }
    }
    std::ranges::stable_sort(candidates, std::greater(), &Candidate::photons);
    std::vector<LightImage> images;
    for (const Candidate& one : candidates) {
        if (one.photons >= least_photons_of_image && images.size() < most_images) images.push_back(one.image);
    }
    return images;
}

}  // namespace

GlintSource distant_source(const World& world, const Band& band, const Vec3& point, const Vec3& true_direction) {
    if (!world.refraction) return {true_direction};
    const auto image =
        world.refraction->of(band).image_of(world.scenery.mirrors()->bounds().nearest(point), true_direction);
    return {image ? image->direction : true_direction};
}

GlintSurvey::GlintSurvey(const Scene& scene, const World& world) {
    Box viewers;
    viewers.add(to_vec3(scene.camera.position_m));
    for (const Probe& probe : scene.probes) viewers.add(to_vec3(probe.position_m));
    PhotonTracer tracer(world);
    for (int i = 0; i < survey_photons; ++i) tracer.send(viewers);

    std::vector<Reflection>& reflections = tracer.reflections;
    if (world.estimator == Estimator::fast) {
        std::erase_if(reflections, [](const Reflection& one) { return one.is_first; });
        images = commonest_images(reflections);
    }
    for (const Reflection& one : reflections) {
        if (std::ranges::none_of(images, [&](const LightImage& image) { return shows(image, one); }))
            strays.push_back(one.beam);
    }
}

}  // namespace airlight
