// A DDXMI document: the global tree, and where each local document holds each of its nodes.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mediator/operation.h"
#include "mediator/path.h"
#include "xdm/error.h"

namespace xq::mediator {

// One "targ".
struct Target {
    enum class Kind : std::uint8_t { whole, merge, part };  // type 0, 1 and 2

    Kind kind = Kind::whole;
    Path anchor;              // the local node that stands for the global one; of a merge, the common parent
    std::vector<Path> parts;  // of a merge, in their order
    std::optional<NodeShape> shape;       // of the anchor
    std::vector<Conversion> conversions;  // its own, then those of its source
};

struct GlobalNode {
    Path path;
    bool is_listed = false;                    // or else it is only an ancestor of a "source"
    std::vector<std::vector<Target>> targets;  // for each local document
    std::vector<GlobalNode> children;
    std::vector<GlobalNode> only_declared;  // the other children that the global DTD gives it

    const PathStep& step() const { return path.back(); }
};

struct Mapping {
    std::vector<std::string> locals;  // as doc() takes them
    GlobalNode root;
};

// It looks at no local document. Its errors name the entry.
Mapping read_mapping(std::string_view ddxmi, const SqlFunctions& sql_functions);

// Runs the action, and makes any Error name the entry. `local` may be empty.
void name_entry(Error& error, std::string_view source, std::string_view local);
template <class Action>
auto in_entry(std::string_view source, std::string_view local, const Action& action) {
    try {
        return action();
    } catch (Error& error) {
        name_entry(error, source, local);
        throw;
    }
}

}  // namespace xq::mediator
