#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "airlight/compare.hpp"
#include "airlight/reference.hpp"

namespace airlight {

/// One reason why a capture differs from the truth.
struct Cause {
    /// A capture is taken wrongly, a method has a known limit, or a renderer has a bug.
    enum class Kind { capture, limit, bug };
    using Value = std::variant<std::monostate, double, std::vector<double>, std::string>;

    std::string cause;  ///< Such as "single_scattering", or "key"
    Kind kind{};
    std::string key;  ///< As `--set` spells it, if the cause is a key
    Value expected;
    Value found;
    std::string text;
    double error = 0;                       ///< The mean relative change that it makes to the image
    double share = 0;                       ///< That, over the sum for all the causes and what they leave unexplained
    std::vector<std::string> alternatives;  ///< For a lead: other causes that fit about as well
    std::string settled_by;                 ///< And a view that would tell whether it is true, if there is one
    std::string remedy;                     ///< What to change
    std::optional<double> error_if_mended;  ///< What `error_before` would then be
};

const char* to_string(Cause::Kind kind);

struct ViewError {
    std::string name;
    double error_before = 0;
    double error_with_leads = 0;
};

/// Errors are means over the pixels that count in all views, away from edges and the sun's disc, as fractions of the
/// truth.
struct Diagnosis {
    double error_before = 0;
    double error_after = 0;       ///< With the findings allowed for. It includes the noise
    double noise = 0;             ///< What noise alone would leave
    std::vector<Cause> findings;  ///< What is established, with the largest first
    std::vector<std::string> warnings;
    std::vector<Cause> leads;  ///< What merely fits
    double error_with_leads = 0;
    std::vector<ViewError> views;
    bool too_noisy = false;  ///< For the lack of findings to mean that the sky is right
};

struct DiagnoseOptions {
    CaptureOptions capture;
    std::vector<std::string> ignore_regions;  ///< Besides the scene's `validate.ignore`
    /// For each of the two or three small references that are traced. With no limit, each takes a few seconds.
    Sampling sampling;
};

/// The fewest causes that explain a capture of the scene. It may have any size with the camera's proportions.
Diagnosis diagnose(const Scene& scene, const Image& capture, const DiagnoseOptions& options = {});

struct CapturedView {
    std::string name;
    Scene scene;
    Image capture;
};

/// One set of causes for many captures from the same renderer.
Diagnosis diagnose(const std::vector<CapturedView>& captured, const DiagnoseOptions& options = {});

/// The scene's own view, and others that tell causes apart, from a renderer that can draw any scene's camera.
std::vector<CapturedView> choose_views(const Scene& scene, const std::function<Image(const Scene&)>& draw);

std::string to_json(const Diagnosis& diagnosis);

}  // namespace airlight
