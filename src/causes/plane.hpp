#pragma once

#include <vector>

#include "math/packet.hpp"

namespace airlight {

/// One value for each channel of each block, laid out as an image's radiance is, and padded to whole packets.
class Plane {
public:
    Plane() = default;
    explicit Plane(std::size_t count, float value = 0) : values_(count, value) {
        values_.resize((count + Packet::size - 1) / Packet::size * Packet::size);
    }

    float& operator[](std::size_t i) { return values_[i]; }
    float operator[](std::size_t i) const { return values_[i]; }
    std::size_t size() const { return values_.size(); }

    void add(const Plane& other, float factor) {
        for (std::size_t i = 0; i < size(); i += Packet::size)
            multiply_add(other.packet(i), factor, packet(i)).store(&values_[i]);
    }

    /// `formula` takes a packet from each of the planes.
    template <class Formula, class... Planes>
    static Plane of(Formula formula, const Plane& first, const Planes&... others) {
        Plane result(first.size());
        for (std::size_t i = 0; i < first.size(); i += Packet::size)
            formula(first.packet(i), others.packet(i)...).store(&result.values_[i]);
        return result;
    }

    template <class Formula, class... Planes>
    static double sum_of(Formula formula, const Plane& first, const Planes&... others) {
        Packet sum;
        for (std::size_t i = 0; i < first.size(); i += Packet::size)
            sum += formula(first.packet(i), others.packet(i)...);
        return sum.sum();
    }

private:
    Packet packet(std::size_t i) const { return Packet::load(&values_[i]); }

    std::vector<float> values_;
};

}  // namespace airlight
