#pragma once

#include "suite/judge.hpp"
#include "suite/results.hpp"

namespace airlight {

/// The report: one HTML file that holds its own data, style and script.
class Page {
public:
    void add(const Judged& judged, double exposure);
    std::string html(const SuiteResult& suite) const;

private:
    Json scenes_ = Json::array();
};

}  // namespace airlight
