#pragma once

#include <optional>
#include <vector>

#include "math/packet.hpp"
#include "math/random.hpp"
#include "tracer/media/phase/phase_function.hpp"
#include "tracer/surfaces/gloss.hpp"

namespace airlight {

/// For each wavelength and per steradian: the light that goes one way, and the density with which that way is drawn.
/// Both are relative to the vertex's strength. They differ only where there is gloss.
struct Scattering {
    Packet value;
    Packet pdf;
};

/// A place where a path scatters, in a medium or on a surface alike: a mixture of lobes, whose shares may differ from
/// one wavelength to the next. How much light scatters at all is in the path's weight.
class Vertex {
public:
    enum class Place { medium, surface };

    struct Lobe {
        Packet strength;
        const PhaseFunction* shape;
        Vec3 axis;  ///< The direction of travel in a medium, and the normal on a surface

        float density(const Vec3& direction) const { return static_cast<float>(shape->density_about(axis, direction)); }
    };

    Vec3 position;
    Place place{};

    void reset(const Vec3& point, Place where) {
        position = point;
        place = where;
        lobes_.clear();
        gloss_.reset();
        total_ = 0;
    }

    void add_lobe(const PhaseFunction& shape, const Vec3& axis, const Packet& strength) {
        lobes_.push_back({strength, &shape, axis});
        total_ += strength;
    }

    /// Puts gloss over the lobes. Their light has to pass it, and so fades at grazing angles.
    void add_gloss(const Gloss& gloss) {
        gloss_ = gloss;
        gloss_strength_ = max(gloss.fresnel(dot(gloss.view, gloss.normal)), 0.1F);  // faint highlights are bright too
        total_ += gloss_strength_;
    }

    /// The sum of the lobes' strengths: σs in a medium, and about the albedo on a surface.
    const Packet& strength() const { return total_; }

    const std::vector<Lobe>& lobes() const { return lobes_; }
    const std::optional<Gloss>& gloss() const { return gloss_; }

    /// Of scattering in a medium.
    Packet mean_cosine() const {
        if (lobes_.size() == 1) return static_cast<float>(lobes_.front().shape->mean_cosine());
        Packet sum;
        for (const Lobe& lobe : lobes_) sum += lobe.strength * static_cast<float>(lobe.shape->mean_cosine());
        return ratio(sum, total_);
    }

    Scattering toward(const Vec3& direction) const {
        if (lobes_.size() == 1 && !gloss_) {
            const Packet density = lobes_.front().density(direction);  // even in a lane where it has no strength
            return {density, density};
        }
        Packet sum;
        for (const Lobe& lobe : lobes_) sum = multiply_add(lobe.strength, lobe.density(direction), sum);
        sum = ratio(sum, total_);
        if (!gloss_) return {sum, sum};
        const Packet density = ratio(static_cast<float>(gloss_->pdf(direction)), total_);
        return {sum * (1 - grazing_share(dot(direction, gloss_->normal))) + density * gloss_->weight(direction),
                sum + density * gloss_strength_};
    }

    /// The phase matrix of the mixture, for light from a direction. A surface's diffuse lobes depolarise.
    PhaseRatios<Packet> ratios(const Vec3& direction) const {
        PhaseRatios<Packet> sum;
        const auto add = [&](const auto& part, const Packet& share) {
            sum = {sum.p12 + share * part.p12, sum.p22 + share * part.p22, sum.p33 + share * part.p33,
                   sum.p34 + share * part.p34, sum.p44 + share * part.p44};
        };
        if (place == Place::surface && !gloss_) return sum;
        const Packet per_light = ratio(1, toward(direction).value * total_);
        if (gloss_) {
            add(gloss_->ratios(direction),
                gloss_->weight(direction) * per_light * static_cast<float>(gloss_->pdf(direction)));
            return sum;
        }
        for (const Lobe& lobe : lobes_) {
            const PhaseRatios<float> part = lobe.shape->ratios(std::clamp(dot(lobe.axis, direction), -1.0, 1.0));
            if (part.p22 != 0) add(part, lobe.strength * per_light * lobe.density(direction));
        }
        return sum;
    }

    /// A direction, drawn from one lane's density. Stratified numbers u and v give stratified directions.
    Vec3 sample(int lane, double u, double v, Random& random) const {
        double rest = u * total_[lane];
        if (gloss_) {
            if (rest < gloss_strength_[lane]) {
                random.prime(rest / gloss_strength_[lane], v);
                return gloss_->sample(random);
            }
            rest -= gloss_strength_[lane];
        }
        auto lobe = lobes_.begin();
        for (; lobe + 1 != lobes_.end() && rest >= lobe->strength[lane]; ++lobe) rest -= lobe->strength[lane];
        random.prime(v, lobe->strength[lane] > 0 ? rest / lobe->strength[lane] : u);
        return lobe->shape->sample_about(lobe->axis, random);
    }
    Vec3 sample(int lane, Random& random) const {
        if (lobes_.size() == 1 && !gloss_) return lobes_.front().shape->sample_about(lobes_.front().axis, random);
        const double u = random.uniform();
        return sample(lane, u, random.uniform(), random);
    }

    /// In proportion to one lane's strengths. The vertex must have no gloss.
    const Lobe& pick_lobe(int lane, Random& random) const {
        if (lobes_.size() == 1) return lobes_.front();
        double rest = random.uniform() * total_[lane];
        auto lobe = lobes_.begin();
        for (; lobe + 1 != lobes_.end() && rest >= lobe->strength[lane]; ++lobe) rest -= lobe->strength[lane];
        return *lobe;
    }

    struct Peak {
        const PhaseFunction* shape = nullptr;
        double height = 0;  ///< Per steradian, and in the measure of the lobe's share of the vertex
    };

    /// The lobe that sends the most light straight ahead.
    Peak peak() const {
        if (lobes_.size() == 1) return {lobes_.front().shape, lobes_.front().shape->peak};
        Peak highest;
        for (const Lobe& lobe : lobes_) {
            const double height = lobe.shape->peak * lobe.strength.sum() / total_.sum();
            if (height > highest.height) highest = {lobe.shape, height};
        }
        return highest;
    }

private:
    Packet total_;
    Packet gloss_strength_;
    std::optional<Gloss> gloss_;
    std::vector<Lobe> lobes_;
};

}  // namespace airlight
