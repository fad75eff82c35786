#include "diagnosis/diagnosis_json.hpp"

#include <fmt/format.h>

namespace airlight {
namespace {

void put_value(Json& json, const char* name, const Cause::Value& value) {
    if (const auto* number = std::get_if<double>(&value)) json[name] = *number;
    if (const auto* list = std::get_if<std::vector<double>>(&value)) json[name] = *list;
    if (const auto* word = std::get_if<std::string>(&value)) json[name] = *word;
}

Json json_of(const std::vector<Cause>& causes) {
    Json all = Json::array();
    for (const Cause& cause : causes) {
        Json json = {{"cause", cause.cause}, {"kind", to_string(cause.kind)}};
        if (!cause.key.empty()) json["key"] = cause.key;
        put_value(json, "expected", cause.expected);
        put_value(json, "found", cause.found);
        json.update({{"text", cause.text},
                     {"error", cause.error},
                     {"share", cause.share},
                     {"alternatives", cause.alternatives}});
        if (!cause.settled_by.empty()) json["settled_by"] = cause.settled_by;
        if (!cause.remedy.empty()) json["remedy"] = cause.remedy;
        if (cause.error_if_mended) json["error_if_mended"] = *cause.error_if_mended;
        all.push_back(json);
    }
    return all;
}

}  // namespace

std::string advice_on(const Cause& cause, double error_before) {
    if (!cause.error_if_mended) return cause.remedy + ".";
    const double after = *cause.error_if_mended;
    if (after < error_before)
        return fmt::format("{}, and the error falls from {:.1f}% to {:.1f}%.", cause.remedy, 100 * error_before,
                           100 * after);
    return fmt::format("{}. This error hides another, so with only this mended the whole would be {:.1f}%.",
                       cause.remedy, 100 * after);
}

Json json_of(const Diagnosis& diagnosis) {
    Json views = Json::array();
    for (const ViewError& view : diagnosis.views)
        views.push_back(
            {{"name", view.name}, {"error_before", view.error_before}, {"error_with_leads", view.error_with_leads}});
    return {{"error_before", diagnosis.error_before},
            {"error_after", diagnosis.error_after},
            {"error_with_leads", diagnosis.error_with_leads},
            {"noise", diagnosis.noise},
            {"findings", json_of(diagnosis.findings)},
            {"leads", json_of(diagnosis.leads)},
            {"views", views},
            {"warnings", diagnosis.warnings}};
}

std::string to_json(const Diagnosis& diagnosis) { return text_of(json_of(diagnosis)); }

}  // namespace airlight
