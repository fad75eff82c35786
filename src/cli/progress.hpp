#pragma once

#include <string>

#include "airlight/reference.hpp"
#include "files/system.hpp"

namespace airlight::cli {

/// For as long as it lives, shows a run's progress on a terminal, and turns Ctrl-C or SIGTERM into a request to stop
/// with what there is. A second signal, a second or more later, ends the program.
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
