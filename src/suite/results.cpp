#include "suite/results.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "diagnosis/diagnosis_json.hpp"

/// A suite's results for other programs to read.
namespace airlight {
namespace {

Json json_of(const Explanation& explanation) {
    Json json = {{"total", explanation.total}, {"suspect", explanation.suspect}};
    for (const PassError& pass : explanation.passes) {
        json["passes"].push_back({{"name", pass.name},
                                  {"added", pass.added},
                                  {"resolution", pass.resolution},
                                  {"steps", pass.steps},
                                  {"method", pass.method},
                                  {"noise", pass.noise},
                                  {"cause", pass.cause}});
        if (pass.change) json["passes"].back()["change"] = *pass.change;
    }
    return json;
}

/// XML has no way to write most control characters, U+FFFE or U+FFFF, nor bytes that are not UTF-8. A trip through JSON
/// mends the last.
std::string xml_text(const std::string& text) {
    std::string valid = Json::parse(text_of(text)).get<std::string>();
    for (const std::string_view barred : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"}) {
        for (std::size_t at = 0; (at = valid.find(barred, at)) != std::string::npos;)
            valid.replace(at, barred.size(), "?");
    }
    std::string escaped;
    for (const char c : valid) {
        if (std::string_view("<>&\"'\n\t").find(c) != std::string_view::npos) {
            escaped += fmt::format("&#{};", static_cast<int>(c));
        } else {
            escaped += static_cast<unsigned char>(c) < ' ' ? '?' : c;
        }
    }
    return escaped;
}

}  // namespace

Json json_of_values(const std::vector<std::string>& assignments) {
    Json values = Json::object();
    for (const std::string& assignment : assignments) {
        const std::string text = assignment.substr(assignment.find('=') + 1);
        values[assignment.substr(0, assignment.find('='))] = Json::accept(text) ? Json::parse(text) : Json(text);
    }
    return values;
}

Json json_of(const SceneResult& scene) {
    Json json = {{"name", scene.name}};
    if (!scene.swept.empty()) json["values"] = json_of_values(scene.swept);
    if (scene.comparison) json.update(json_of(*scene.comparison));
    if (scene.standard_mean_error && scene.high_mean_error)
        json.update({{"standard_mean_error", *scene.standard_mean_error}, {"high_mean_error", *scene.high_mean_error}});
    json.update({{"verdict", to_string(scene.finding)},
                 {"messages", scene.messages},
                 {"judged_by", scene.judged_by},
                 {"severity", scene.severity},
                 {"scale", scene.scale},
                 {"samples", scene.samples},
                 {"seconds", scene.seconds},
                 {"pass_milliseconds", Json::object()}});
    for (const PassTime& pass : scene.frame.passes) json["pass_milliseconds"][pass.name] = pass.milliseconds;
    if (const std::optional<Drift>& drift = scene.drift) {
        json["drift"] = {{"region", drift->region},
                         {"figure", drift->figure},
                         {"known", drift->known},
                         {"found", drift->found},
                         {"allowed", drift->allowed}};
    }
    if (scene.explanation) json["explanation"] = json_of(*scene.explanation);
    if (scene.diagnosis) json["diagnosis"] = json_of(*scene.diagnosis);
    return json;
}

std::string to_json(const SuiteResult& result) {
    Json json = {{"verdict", to_string(result.finding)}, {"device", result.device}};
    for (const SceneResult& scene : result.scenes) json["scenes"].push_back(json_of(scene));
    if (result.diagnosis) json["diagnosis"] = json_of(*result.diagnosis);
    return text_of(json);
}

/// Whatever stops a verdict is an error, so that no CI system shows it as green.
std::string to_junit(const SuiteResult& result) {
    std::string cases;
    int failures = 0;
    int errors = 0;
    double seconds = 0;
    for (const SceneResult& scene : result.scenes) {
        seconds += scene.seconds;
        cases += fmt::format("  <testcase classname=\"airlight\" name=\"{}\" time=\"{:.3f}\">\n", xml_text(scene.name),
                             scene.seconds);
        const std::string messages = xml_text(fmt::format("{}", fmt::join(scene.messages, "\n")));
        if (scene.finding != Finding::pass) {
            const bool failed = scene.finding == Finding::fail;
            ++(failed ? failures : errors);
            cases += fmt::format("    <{0} type=\"{1}\" message=\"{2}\">{2}</{0}>\n", failed ? "failure" : "error",
                                 to_string(scene.finding), messages);
        } else if (!messages.empty()) {
            cases += fmt::format("    <system-out>{}</system-out>\n", messages);
        }
        cases += "  </testcase>\n";
    }
    return fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
        "<testsuite name=\"airlight validate\" tests=\"{}\" failures=\"{}\" errors=\"{}\" "
        "time=\"{:.3f}\">\n{}</testsuite>\n</testsuites>\n",
        result.scenes.size(), failures, errors, seconds, cases);
}

}  // namespace airlight
