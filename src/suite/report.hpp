#pragma once

#include <chrono>

#include "files/relative_paths.hpp"
#include "image/drawing.hpp"
#include "suite/page.hpp"

namespace airlight {

/// The output folder. It is meant to be published, so its files name others only from that folder.
class Report {
public:
    /// Checks that every file can be written, and writes the summaries with no scene judged yet.
    Report(const std::vector<Case>& cases, const ValidateOptions& options, std::string device);

    /// Takes the cases in order. It writes their images, and now and then the summaries.
    void add(const Judged& judged);

    /// Scenes that were not reached are inconclusive.
    SuiteResult finish(std::optional<Diagnosis> of_sweep = {});

private:
    using Clock = std::chrono::steady_clock;

    std::filesystem::path path_of(const Case& one, const char* file) const;
    void write_images(const Case& one, const Judged& judged, double exposure, double scale) const;
    void write_summaries();

    const std::vector<Case>& cases_;
    std::filesystem::path folder_;
    MessagePaths published_;
    SuiteResult suite_;
    std::size_t judged_ = 0;
    Page page_;
    std::vector<std::vector<Panel>> panels_;
    Clock::time_point next_summaries_;
};

}  // namespace airlight
