#pragma once

#include <memory>

#include "suite/cases.hpp"

namespace airlight {

struct Judged {
    SceneResult result;
    Image reference;  ///< Empty unless the two were compared
    Image test;
};

/// Takes one case after another from its images to its finding.
class Judge {
public:
    /// Opens the GPU, unless captures are judged.
    explicit Judge(const ValidateOptions& options);

    std::string device_name() const { return gpu_ ? gpu_->device_name() : ""; }
    bool interrupted() const { return interrupted_; }

    /// What goes wrong with one case is its finding, and stops no other.
    Judged operator()(const Case& one);

private:
    enum class Stored { none, stale, current };

    Stored find_reference(const Case& one, Judged& judged);
    void render_reference(const Case& one, Judged& judged);
    void weigh(const Case& one, Stored stored, Judged& judged) const;
    void weigh_qualities(const Case& one, Judged& judged);
    void add_explanation(const Case& one, Judged& judged);
    /// False for a capture, and for a user's shader.
    bool draws_own_sky(const Case& one) const;
    bool has_limit() const { return options_.sampling.spp || options_.sampling.error || options_.sampling.seconds; }

    const ValidateOptions& options_;
    std::unique_ptr<RealtimeRenderer> gpu_;
    std::unique_ptr<RealtimeRenderer> baseline_;  ///< With airlight's own shaders, to explain a user's
    bool interrupted_ = false;
};

}  // namespace airlight
