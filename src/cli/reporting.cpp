#include "cli/reporting.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace airlight::cli {
namespace {

std::size_t characters(const std::string& text) {
    return std::count_if(text.begin(), text.end(), [](unsigned char byte) { return (byte & 0xc0U) != 0x80; });
}

/// Broken between words to fit a terminal, with every line but the first indented as far as the label is long.
void print_paragraph(const std::string& label, const std::string& text) {
    constexpr std::size_t widest = 100;
    std::istringstream words(printable(text));
    std::string line = label;
    for (std::string word; words >> word;) {
        if (characters(line) + characters(word) >= widest && characters(line) > characters(label)) {
            print_out("{}\n", line);
            line.assign(characters(label), ' ');
        }
        line += " " + word;
    }
    print_out("{}\n", line);
}

}  // namespace

void warn(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) fmt::print(stderr, "airlight: warning: {}\n", printable(warning));
}

void print_diagnosis(const Diagnosis& diagnosis) {
    print_out("The mean error is {}.", percent(diagnosis.error_before));
    if (diagnosis.findings.empty()) {
        print_out(" Noise accounts for {}, and no mistake is found.\n", percent(diagnosis.noise));
        return;
    }
    print_out("\n\n{:7} {:>5}  cause\n", "kind", "share");
    for (const Cause& cause : diagnosis.findings) {
        const std::string share = cause.error > 0 ? fmt::format("{:.0f}%", 100 * cause.share) : "";
        const std::string label = fmt::format("{:7} {:>5} ", to_string(cause.kind), share);
        print_paragraph(label, cause.key.empty() ? cause.text : fmt::format("{} ({})", cause.text, cause.key));
        for (const std::string& other : cause.alternatives)
            print_paragraph(std::string(label.size(), ' '), "This fits as well: " + other);
    }
    print_out("\nAn error of {} is left unexplained, of which noise accounts for {}.\n", percent(diagnosis.error_after),
              percent(std::min(diagnosis.noise, diagnosis.error_after)));
}

void print_json(const Json& json) { print_out("{}\n", text_of(json)); }

std::string printable(std::string_view text) {
    std::string result(text);
    std::replace_if(
        result.begin(), result.end(), [](unsigned char byte) { return byte < 0x20 || byte == 0x7f; }, '?');
    return result;
}

void print_table(const std::vector<std::vector<std::string>>& rows) {
    std::vector<std::size_t> widths(rows.front().size());
    for (const auto& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], characters(row[i]));
    }
    for (const auto& row : rows) {
        std::string line = printable(row[0]) + std::string(widths[0] - characters(row[0]), ' ');
        for (std::size_t i = 1; i < row.size(); ++i) {
            line += std::string(2 + widths[i] - characters(row[i]), ' ') + printable(row[i]);
        }
        print_out("{}\n", line);
    }
}

std::string percent(double fraction) { return fmt::format("{:.2f}%", 100 * fraction); }

std::string signed_percents(const std::vector<double>& fractions) {
    std::vector<std::string> parts;
    for (const double fraction : fractions) parts.push_back(fmt::format("{:+.2f}%", 100 * fraction));
    return fmt::format("{}", fmt::join(parts, " "));
}

Json report(const Outcome& outcome, std::string_view things) {
    const std::vector<std::string> warnings = warnings_of(outcome, things);
    warn(warnings);
    return {{"method", "reference"},
            {"seconds", outcome.seconds},
            {"samples", outcome.mean_samples},
            {"stopped_by", to_string(outcome.stopped_by)},
            {"short_of_error", outcome.short_of_error},
            {"unlit", outcome.unlit},
            {"unreliable", outcome.unreliable},
            {"warnings", warnings}};
}

Json report_counters(const Outcome& outcome, bool as_json) {
    Json json = Json::object();
    std::vector<std::vector<std::string>> rows = {{"counter", "in all", "for each camera path"}};
    const auto paths = static_cast<double>(outcome.counters.empty() ? 0 : outcome.counters.front().second);
    for (const auto& [name, count] : outcome.counters) {
        json[name] = count;
        rows.push_back(
            {name, std::to_string(count), fmt::format("{:.2f}", static_cast<double>(count) / std::max(paths, 1.0))});
    }
    if (!as_json) print_table(rows);
    return json;
}

Json report(const FrameReport& frame, const std::string& device) {
    warn(frame.warnings);
    Json passes = Json::object();
    for (const PassTime& pass : frame.passes) passes[pass.name] = pass.milliseconds;
    return {{"method", "realtime"},
            {"seconds", frame.seconds},
            {"device", device},
            {"pass_milliseconds", passes},
            {"warnings", frame.warnings}};
}

Status status_of(Verdict verdict) {
    if (verdict == Verdict::pass) return Status::done;
    return verdict == Verdict::fail ? Status::differs : Status::too_noisy;
}

void print_replay(const std::vector<std::string>& channels, const std::vector<double>& radiance, bool json) {
    if (json) return print_json({{"channels", channels}, {"radiance", radiance}});
    for (std::size_t c = 0; c < channels.size(); ++c) print_out("{} {}\n", channels[c], radiance[c]);
}

}  // namespace airlight::cli
