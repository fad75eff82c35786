#pragma once

#include <string>

#include "airlight/reference.hpp"
#include "files/signals.hpp"
#include "files/system.hpp"
#include "tracer/holding_signals.hpp"

namespace airlight::cli {

/// For as long as it lives, shows a run's progress on a terminal, and passes on any signal that is waiting as a
/// request to stop with what there is.
class ProgressLine {
public:
    explicit ProgressLine(std::string label);
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine();

    void relabel(std::string label) { label_ = std::move(label); }

    /// The sampling, made to report to this line.
    Sampling watch(Sampling sampling) const;

private:
    std::string label_;
    bool on_terminal_;
};

}  // namespace airlight::cli
