#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "airlight/scene.hpp"
#include "image/polarisation.hpp"
#include "tracer/polarisation.hpp"

namespace airlight {

/// The radiance of one sample, and the parts of it that the scene asks to keep apart.
class Layers {
public:
    explicit Layers(const Transport& transport) : last_order_(transport.layer_orders) {
        const auto add = [&](const std::string& key, const std::string& name) -> std::size_t {
            if (std::find(transport.layers.begin(), transport.layers.end(), key) == transport.layers.end()) return 0;
            names_.push_back(name);
            return names_.size();
        };
        transmittance_ = add("transmittance", "transmittance");
        inscatter_ = add("inscatter", "inscatter");
        orders_ = add("orders", "order0");
        for (int order = 1; order <= last_order_; ++order) add("orders", "order" + std::to_string(order));
        add("orders", "higher_orders");
        has_parts_ = !names_.empty();
        if (transport.polarisation) {
            stokes_ = names_.size() + 1;
            names_.insert(names_.end(), stokes_layers.begin(), stokes_layers.end());
        }
        values_.resize(1 + names_.size());
    }

    const std::vector<std::string>& names() const { return names_; }

    /// Whether any layers are asked for, besides those of polarisation.
    bool has_parts() const { return has_parts_; }

    /// Of Q among the values, with U and V after it. It is 0 without polarisation.
    std::size_t stokes_place() const { return stokes_; }

    /// The whole, and then each of the named layers.
    const std::vector<Packet>& values() const { return values_; }

    /// The place of the transmittance among the values, or 0 if it is not wanted.
    std::size_t transmittance_place() const { return transmittance_; }

    void clear() { std::fill(values_.begin(), values_.end(), 0); }
    void set(std::size_t place, const Packet& value) { values_[place] = value; }

    /// `inscattered` light had its last event, the one nearest to the camera, in a medium.
    void add(const Packet& light, int order, bool inscattered) {
        values_[0] += light;
        if (inscatter_ != 0 && inscattered) values_[inscatter_] += light;
        if (orders_ != 0) values_[orders_ + std::min(order, last_order_ + 1)] += light;
    }

    void add(const Stokes& light, int order, bool inscattered) {
        add(light.parts[0], order, inscattered);
        for (std::size_t i = 1; i < light.parts.size(); ++i) values_[stokes_ + i - 1] += light.parts[i];
    }

private:
    int last_order_;
    bool has_parts_ = false;
    std::size_t stokes_ = 0;
    std::size_t transmittance_ = 0;
    std::size_t inscatter_ = 0;
    std::size_t orders_ = 0;
    std::vector<std::string> names_;
    std::vector<Packet> values_;
};

}  // namespace airlight
