#pragma once

#include "files/signals.hpp"
#include "suite/cases.hpp"

namespace airlight {

/// Finds each case's reference: the stored one, or one that is traced for this run or to be stored.
class References {
public:
    explicit References(const ValidateOptions& options) : options_(options) {}

    struct Found {
        Image image;
        bool is_stored = false;  ///< Whether later runs will be judged against this very image
        bool was_traced = false;
    };

    /// If there is none to judge by, the result is given a finding that says why.
    Found find(const Case& one, SceneResult& result);

    /// Until then, each finished reference keeps its checkpoint, so an update that is begun again traces none twice.
    void finish_update() const;

private:
    ReferenceImage trace(const Case& one, const Checkpointing& plan, SignalHold* hold, SceneResult& result) const;
    Found update(const Case& one, std::optional<Image> stored, SceneResult& result);
    bool has_limit() const { return options_.sampling.spp || options_.sampling.error || options_.sampling.seconds; }

    const ValidateOptions& options_;
    std::vector<std::filesystem::path> spent_checkpoints_;
};

}  // namespace airlight
