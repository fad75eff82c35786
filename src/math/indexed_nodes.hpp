#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace airlight {

/// Two or more ascending nodes, with a guide table that finds an interval in about one step (Chen and Asau 1974).
/// `spread` maps values to [0, 1] without changing their order, and should space the nodes about evenly.
template <double (*spread)(double)>
class IndexedNodes {
public:
    IndexedNodes() = default;
    explicit IndexedNodes(std::vector<double> nodes) : nodes_(std::move(nodes)), before_(4 * nodes_.size() + 1) {
        for (std::size_t i = 1; i + 1 < nodes_.size(); ++i) ++before_[bucket_of(nodes_[i]) + 1];
        std::partial_sum(before_.begin(), before_.end(), before_.begin());
    }

    /// As `find_interval` gives it.
    std::size_t interval_of(double x) const {
        const std::size_t bucket = bucket_of(x);
        const auto inner = nodes_.begin() + 1;
        return std::upper_bound(inner + before_[bucket], inner + before_[bucket + 1], x) - inner;
    }

    /// From 0 at the start of an interval to 1 at its end.
    double share_in(std::size_t interval, double x) const {
        return std::clamp((x - nodes_[interval]) / (nodes_[interval + 1] - nodes_[interval]), 0.0, 1.0);
    }

    double operator[](std::size_t i) const { return nodes_[i]; }
    std::size_t bytes() const { return nodes_.size() * sizeof(double) + before_.size() * sizeof(std::uint32_t); }

private:
    std::size_t bucket_of(double x) const {
        return static_cast<std::size_t>(std::min(1.0, std::max(0.0, spread(x))) *
                                        static_cast<double>(before_.size() - 2));
    }

    std::vector<double> nodes_;
    std::vector<std::uint32_t> before_;  ///< For each bucket, the inner nodes in all those below it
};

}  // namespace airlight
