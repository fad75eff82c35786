#include "causes/search.hpp"

#include <cstdlib>

#include "support/catch.hpp"

namespace airlight::test {
namespace {

constexpr int side = 16;
using Pattern = std::function<double(double, double)>;

/// A picture of 1, which each cause multiplies by the exponential of its value times its own pattern.
class Patterns : public LightModel {
public:
    explicit Patterns(const std::map<std::string, Pattern>& patterns) : patterns_(patterns) {
        for (const auto& [name, pattern] : patterns) {
            hypotheses_.push_back(factor_hypothesis(name, {1}, 1.01, [](double, Cause&) {}));
            hypotheses_.back().apply = [](Theory&, const Hypothesis::Values&) {};
        }
    }

    std::shared_ptr<const Light> light(const Terms& terms, const Light* /*same_tables*/) const override {
        const auto light = std::make_shared<Light>();
        light->air_single = light->air_multiple = light->air_bounced = light->ground_single = light->ground_multiple =
            none_;
        light->emitted = none_;
        for (int i = 0; i < side * side; ++i) {
            double sum = 0;
            for (const Term& term : terms) sum += term.values[0] * at(patterns_.at(term.hypothesis->cause), i);
            light->emitted[i] = static_cast<float>(std::exp(sum));
        }
        return light;
    }
    const Plane& noise() const override { return none_; }

    /// The value of each cause that is named, and whether it is established.
    std::map<std::string, std::pair<double, bool>> explain(const Pattern& logarithm) const {
        Image capture = Image::blank(side, side, {"550nm"});
        for (int i = 0; i < side * side; ++i) capture.radiance[i] = static_cast<float>(std::exp(at(logarithm, i)));
        Evidence evidence(std::array<const Image*, 1>{&capture}, {{side, side, side * side, 1}}, {});
        evidence.parts.resize(4);
        for (std::uint32_t i = 0; i < side * side; ++i) evidence.parts[4 * i / (side * side)].blocks.push_back(i);
        const Fitter fitter(*this, evidence);
        CauseSearch search(hypotheses_, fitter);
        const std::vector<Terms> explored = search.explore();
        const CauseSearch::Result found = search.challenged(search.climb(explored.front()), explored);
        std::map<std::string, std::pair<double, bool>> named;
        for (std::size_t i = 0; i < found.challenges.size(); ++i) {
            const auto& [hypothesis, values] = found.best.terms[i];
            named[hypothesis->cause] = {values[0], is_enough(found.challenges[i].support, *hypothesis)};
        }
        return named;
    }

private:
    static double at(const Pattern& pattern, int i) {
        const std::div_t place = std::div(i, side);
        return pattern((place.rem + 0.5) / side, (place.quot + 0.5) / side);
    }

    std::map<std::string, Pattern> patterns_;
    Hypotheses hypotheses_;
    Plane none_{std::size_t{side} * side};
};

double across(double x, double /*y*/) { return x - 0.5; }
double down(double /*x*/, double y) { return y - 0.5; }

}  // namespace

TEST_CASE("the search names the causes that are there, with their values, and no others", "[diagnosis]") {
    const Patterns model({{"across", across}, {"down", down}, {"twist", [](double x, double y) { return x * y; }}});
    CHECK(model.explain([](double, double) { return 0; }).empty());
    const auto named = model.explain([](double x, double y) { return 0.6 * across(x, y) - 0.3 * down(x, y); });
    REQUIRE(named.size() == 2);
    CHECK(named.at("across").first == near(0.6, 0.01));
    CHECK(named.at("down").first == near(-0.3, 0.01));
    CHECK((named.at("across").second && named.at("down").second));
}

TEST_CASE("a cause that has a double is only a lead", "[diagnosis]") {
    const Patterns model({{"across", across}, {"double", [](double x, double y) { return std::sin(across(x, y)); }}});
    const auto named = model.explain([](double x, double y) { return 0.5 * across(x, y); });
    REQUIRE(named.size() == 1);
    CHECK_FALSE(named.begin()->second.second);
}

TEST_CASE("a cause whose value wanders from part to part is not established", "[diagnosis]") {
    const Patterns model({{"across", across}});
    for (const auto& [cause, found] : model.explain([](double x, double y) { return y * across(x, y); }))
        CHECK_FALSE(found.second);
}

}  // namespace airlight::test
