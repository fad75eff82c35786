#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "airlight/compare.hpp"
#include "airlight/diagnose.hpp"
#include "airlight/realtime.hpp"
#include "airlight/reference.hpp"
#include "analysis/comparison_json.hpp"
#include "cli/command.hpp"
#include "cli/standard_output.hpp"
#include "scene/sweep.hpp"

/// How results are put into words and into JSON.
namespace airlight::cli {

void print_json(const Json& json);

/// Text from a user, with anything that would steer a terminal replaced.
std::string printable(std::string_view text);

/// Columns of text, aligned, with the first to the left and the rest to the right.
void print_table(const std::vector<std::vector<std::string>>& rows);

std::string percent(double fraction);
std::string signed_percents(const std::vector<double>& fractions);

/// These also print any warnings to standard error. `things` is "pixels" or "probes".
Json report(const Outcome& outcome, std::string_view things);
Json report(const FrameReport& frame, const std::string& device);

/// It prints them too, unless the output is to be JSON.
Json report_counters(const Outcome& outcome, bool as_json);

void warn(const std::vector<std::string>& warnings);

void print_diagnosis(const Diagnosis& diagnosis);

/// What a command prints for the points of a sweep. With no sweep, the one point's figures are printed as they are.
class SweepOutput {
public:
    explicit SweepOutput(bool as_json) : as_json_(as_json) {}

    void begin(const SweepPoint& point) const;
    void add(const SweepPoint& point, Json figures);
    void finish() const;

private:
    bool as_json_;
    Json all_;
};

Status status_of(Verdict verdict);

void print_replay(const std::vector<std::string>& channels, const std::vector<double>& radiance, bool json);

}  // namespace airlight::cli
