#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include <nlohmann/json.hpp>

#include "airlight/compare.hpp"
#include "airlight/realtime.hpp"
#include "airlight/reference.hpp"
#include "cli/command.hpp"

/// How results are put into words and into JSON.
namespace airlight::cli {

using Json = nlohmann::ordered_json;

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

Json to_json(const Comparison& comparison);
Status status_of(Verdict verdict);

/// The error at which a difference picture saturates: a round number that leaves the larger errors in range.
double difference_scale(const Comparison& comparison);

void print_replay(const std::vector<std::string>& channels, const std::vector<double>& radiance, bool json);

}  // namespace airlight::cli
