#pragma once

#include <memory>

#include "suite/cases.hpp"
#include "suite/references.hpp"

namespace airlight {

struct Judged {
    SceneResult result;
    Image reference;  ///< Empty unless the two were compared
    Image test;
    std::vector<std::uint8_t> ignored;  ///< For each pixel, 1 if it is in a region that counts for nothing
};

/// Takes one case after another from its images to its finding.
class Judge {
public:
    /// Opens the GPU, unless captures are judged.
    Judge(const ValidateOptions& options, References& references);

    std::string device_name() const { return gpu_ ? gpu_->device_name() : ""; }
    bool is_asked_to_stop();

    /// What goes wrong with one case is its finding, and stops no other.
    Judged operator()(const Case& one);

    /// One set of causes for all the views of a sweep that were to be explained.
    std::optional<Diagnosis> diagnose_sweep();

private:
    /// Whose sky is tested. Only airlight's own may pass by a rule that the user did not choose.
    enum class Sky { own, edited, users };

    Sky sky_of(const Case& one) const;
    void take_test_image(const Case& one, Judged& judged);
    void weigh(const Case& one, bool reference_is_stored, Judged& judged) const;
    void weigh_qualities(const Case& one, Judged& judged);
    Diagnosis diagnosis_of(const std::vector<CapturedView>& views) const;
    void add_explanation(const Case& one, Judged& judged);

    const ValidateOptions& options_;
    References& references_;
    std::unique_ptr<RealtimeRenderer> gpu_;
    std::unique_ptr<RealtimeRenderer> baseline_;  ///< With airlight's own shaders, to explain a user's
    std::vector<CapturedView> swept_views_;
    bool asked_to_stop_ = false;
};

}  // namespace airlight
