#include "diagnosis/diagnosis_json.hpp"

namespace airlight {
namespace {

void put_value(Json& json, const char* name, const Cause::Value& value) {
    if (const auto* number = std::get_if<double>(&value)) json[name] = *number;
    if (const auto* list = std::get_if<std::vector<double>>(&value)) json[name] = *list;
    if (const auto* word = std::get_if<std::string>(&value)) json[name] = *word;
}

}  // namespace

Json json_of(const Diagnosis& diagnosis) {
    Json findings = Json::array();
    for (const Cause& cause : diagnosis.findings) {
        Json json = {{"cause", cause.cause}, {"kind", to_string(cause.kind)}};
        if (!cause.key.empty()) json["key"] = cause.key;
        put_value(json, "expected", cause.expected);
        put_value(json, "found", cause.found);
        json.update({{"text", cause.text},
                     {"error", cause.error},
                     {"share", cause.share},
                     {"alternatives", cause.alternatives}});
        findings.push_back(json);
    }
    return {{"error_before", diagnosis.error_before},
            {"error_after", diagnosis.error_after},
            {"noise", diagnosis.noise},
            {"findings", findings},
            {"warnings", diagnosis.warnings}};
}

std::string to_json(const Diagnosis& diagnosis) { return text_of(json_of(diagnosis)); }

}  // namespace airlight
