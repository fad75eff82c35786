#include "cli/reporting.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "diagnosis/diagnosis_json.hpp"
#include "suite/results.hpp"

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

void print_causes(const std::vector<Cause>& causes, const char* heading, std::optional<double> error_before) {
    print_out("\n{:7} {:>5}  {}\n", "kind", "share", heading);
    for (const Cause& cause : causes) {
        const std::string share = cause.error > 0 ? fmt::format("{:.0f}%", 100 * cause.share) : "";
        const std::string label = fmt::format("{:7} {:>5} ", to_string(cause.kind), share);
        const std::string indent(label.size(), ' ');
        print_paragraph(label, cause.key.empty() ? cause.text : fmt::format("{} ({})", cause.text, cause.key));
        for (const std::string& other : cause.alternatives) print_paragraph(indent, "This fits as well: " + other);
        if (!cause.settled_by.empty()) print_paragraph(indent, "To settle it: " + cause.settled_by);
        if (error_before && !cause.remedy.empty()) print_paragraph(indent, advice_on(cause, *error_before));
    }
}

}  // namespace

void warn(const std::vector<std::string>& warnings) {
    static std::set<std::string> given;  // a sweep would repeat them for each of its points
    for (const std::string& warning : warnings) {
        if (given.insert(warning).second) fmt::print(stderr, "airlight: warning: {}\n", printable(warning));
    }
}

void print_diagnosis(const Diagnosis& diagnosis) {
    print_out("The mean error is {}{}.", percent(diagnosis.error_before),
              diagnosis.views.size() > 1 ? fmt::format(", over {} views", diagnosis.views.size()) : "");
    if (diagnosis.findings.empty()) {
        print_out(" Noise accounts for {}, and no mistake is established.\n", percent(diagnosis.noise));
    } else {
        print_out("\n");
        print_causes(diagnosis.findings, "cause", diagnosis.error_before);
        print_out("\nAn error of {} is left unexplained, of which noise accounts for {}.\n",
                  percent(diagnosis.error_after), percent(std::min(diagnosis.noise, diagnosis.error_after)));
    }
    if (diagnosis.leads.empty()) return;
    print_out("\nThese leads would leave {}. They fit, but are not established.\n",
              percent(diagnosis.error_with_leads));
    print_causes(diagnosis.leads, "lead", std::nullopt);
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

void SweepOutput::begin(const SweepPoint& point) const {
    if (as_json_ || point.overrides.empty()) return;
    print_out("{}{}\n", all_.is_null() ? "" : "\n", printable(fmt::format("{}", fmt::join(point.overrides, ", "))));
}

void SweepOutput::add(const SweepPoint& point, Json figures) {
    if (point.overrides.empty()) {
        all_ = std::move(figures);
        return;
    }
    figures["values"] = json_of_values(point.overrides);
    all_["sweep"].push_back(std::move(figures));
}

void SweepOutput::finish() const {
    if (as_json_) print_json(all_);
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
