#pragma once

#include <memory>
#include <span>
#include <vector>

#include "tracer/guide/local_light.hpp"
#include "tracer/guide/shadow_map.hpp"
#include "tracer/guide/surroundings.hpp"
#include "tracer/refraction/refraction.hpp"
#include "tracer/tuning.hpp"

namespace airlight {

/// A prediction of sunlight: how much a ray will find, where along it, and from which directions. It shapes
/// probabilities and serves as a control variate, so its errors cost noise and never bias. At twilight nearly all light
/// arrives along paths too rare to find without one.
class Guide {
public:
    /// Solves the coarse skies and traces the shadow maps that have not been kept from an earlier call, on the threads
    /// of the current arena. The guide serves the given suns, which have one volumetric scale, and numbers them in that
    /// order. A single sun's prediction may take in a uniform `environment` too, which is its radiance by band, or
    /// empty.
    Guide(const Scene& scene, const std::vector<Sun>& suns, const std::vector<Packet>& environment, const Bands& bands,
          const MediaSet& media, const Scenery& scenery, const Refraction* refraction, const Tuning& tuning);

    /// The chance that a path should be guided. It fades to 0 in air that is too thick or too finely layered for a
    /// coarse sky. The rest of the class serves only bands for which it is above 0.
    double confidence(const Band& band) const { return solution_for(band).confidence; }

    /// Fills in the profile of a ray as far as a distance. It allows for fog on the ray, and
    /// for shadows, whose edges a `fine` profile resolves better.
    void predict(const Ray& ray, double distance, std::size_t sun, const Band& band, bool fine,
                 RayProfile& profile) const;

    LocalLight light_at(const Vec3& point, std::size_t sun, const Band& band) const {
        return {*solution_for(band).sky, point, suns_[sun].direction};
    }
    const Vertex& aureole(std::size_t sun, const Band& band) const { return solution_for(band).aureoles[sun]; }

    /// The radiance that a ray would find with no scenery, from the coarse sky's table alone.
    Packet radiance_along(const Ray& ray, std::size_t sun, const Band& band) const;

    /// The radiance that a profile's ray would find on the bare planet where it ends.
    Packet ground_radiance(const Vec3& point, std::size_t sun, const Band& band) const {
        return solution_for(band).sky->ground_radiance(point, suns_[sun].direction);
    }

    /// A rough bound on the diffuse radiance that scenery adds at a point. Clouds may be in sunlight when it is not.
    Packet unpredicted_radiance(const LocalLight& light, std::size_t sun, const Band& band) const {
        return max(light.sunlight(), sunlight_on_dense(sun, band)) * surroundings_.unpredicted_radiance();
    }
    const Packet& sunlight_on_dense(std::size_t sun, const Band& band) const {
        return solution_for(band).sunlight_on_dense[sun];
    }

    const Tuning& tuning() const { return tuning_; }
    const Surroundings& surroundings() const { return surroundings_; }
    const Vec3& direction(std::size_t sun) const { return suns_[sun].direction; }

    /// The share of a sun's light that scenery is expected to leave unshadowed at a point.
    float visibility(const Vec3& point, std::size_t sun) const {
        return suns_[sun].shadows ? suns_[sun].shadows->visibility(point) : 1;
    }

    /// The band that was solved to stand for another.
    const Band& solved_band(const Band& band) const { return solution_for(band).sky->band; }

    /// The unit of a sun's predictions: its irradiance, with that of any environment.
    const Packet& irradiance(std::size_t sun, const Band& band) const { return suns_[sun].irradiance[band.index]; }

    /// Turns a prediction into radiance in a band. In spectral mode only the middle band is solved, and another's
    /// wavelengths lie between its lanes. This map is linear, so a prediction's integral stays exact.
    Packet in_band(const Packet& prediction, std::size_t sun, const Band& band) const {
        if (band_offsets_.empty()) return irradiance(sun, band) * prediction;
        const float offset = band_offsets_[band.index];
        const Packet::Lanes v = prediction.lanes();
        const Packet beside(offset < 0 ? Packet::Lanes{v[0], v[0], v[1], v[2], v[3], v[4], v[5], v[6]}
                                       : Packet::Lanes{v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[7]});
        return irradiance(sun, band) * mix(prediction, beside, std::abs(offset));
    }

    /// In spectral mode, adds the mean of that over all bands to red, green and blue.
    void add_colour(const Packet& prediction, std::size_t sun, std::span<double> channels) const {
        for (std::size_t c = 0; c < 3; ++c) channels[c] += (prediction * suns_[sun].colours[c]).sum();
    }

private:
    struct Solution {
        double confidence = 0;
        std::shared_ptr<const CoarseSky> sky;
        std::vector<Vertex> aureoles;           ///< By sun
        std::vector<Packet> sunlight_on_dense;  ///< By sun, at the top of the dense media over the camera
    };
    struct GuidedSun {
        Vec3 direction;
        std::vector<Packet> irradiance;  ///< By band
        std::array<Packet, 3> colours;
        std::shared_ptr<const ShadowMap> shadows;
    };

    const Solution& solution_for(const Band& band) const { return solutions_[solution_of_band_[band.index]]; }
    std::array<Packet, 3> colour_of_lanes(const Bands& bands, std::size_t sun) const;

    Tuning tuning_;
    const HeightFog* fog_;
    float volumetric_scale_;
    Surroundings surroundings_;
    std::vector<GuidedSun> suns_;
    std::vector<Solution> solutions_;
    std::vector<std::size_t> solution_of_band_;
    std::vector<float> band_offsets_;  ///< In spectral mode: from the middle band, in lanes
};

}  // namespace airlight
