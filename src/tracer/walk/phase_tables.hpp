#pragma once

#include <cstdint>
#include <vector>

#include "tracer/media/phase/phase_function.hpp"
#include "tracer/walk/tables.hpp"

namespace airlight {

/// Phase functions in the one form that the wide stages draw from. Each cell holds the function's mean over a ring at
/// most a quarter of a degree wide. Only the turns of a walk use them: its shadow rays use the functions themselves.
class PhaseTables {
public:
    /// Returns the table's number.
    std::uint32_t add(const PhaseFunction& phase);

    std::uint32_t count() const { return static_cast<std::uint32_t>(mean_cosines_.size()); }
    float density(std::uint32_t table, std::uint32_t cell) const { return densities_[table * phase_cells + cell]; }

    void lend_to(WalkTables& tables) const {
        tables.densities = densities_.data();
        tables.aliases = aliases_.data();
        tables.mean_cosines = mean_cosines_.data();
    }

private:
    void add_aliases(std::vector<double> masses);

    std::vector<float> densities_;
    std::vector<std::uint32_t> aliases_;
    std::vector<float> mean_cosines_;
};

}  // namespace airlight
