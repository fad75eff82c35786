#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>
#include <vector>

/// The text that Unreal's editor copies, as actors, components and properties. Names match in any letter case.
namespace airlight::unreal {

struct Property {
    std::string name;
    std::string value;
    int line = 0;
    bool used = false;
};

/// An actor or a component. It notes which of its properties are asked for.
class Object {
public:
    bool has(std::string_view property) const;
    std::string text(std::string_view property, std::string_view fallback = "");
    bool flag(std::string_view property, bool fallback);
    double number(std::string_view property, double fallback);

    /// Three members of a value such as (X=1,Y=2,Z=3). Any that is left out keeps its fallback.
    std::array<double, 3> members(std::string_view property, const std::array<std::string_view, 3>& names,
                                  std::array<double, 3> fallback);

    std::string kind;  ///< The class, without its package
    std::string name;
    std::string archetype;                       ///< The object whose values it has, wherever the text gives none
    std::map<std::string, Property> properties;  ///< By name in lower case

private:
    const Property* take(std::string_view property);
};

struct Actor {
    Object self;
    std::map<std::string, Object> components;  ///< By name in lower case

    /// The component that a value such as "/Script/Engine.SceneComponent'Root'" refers to, if it is one of these.
    Object* component(std::string_view reference);
};

/// Errors begin with the line's number and a colon.
std::vector<Actor> read_actors(std::string_view text);

}  // namespace airlight::unreal
