// The parts of a document that are worth building, as a tree of element names.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace xq {

// Stands for the document node or for some elements. Those keep their attributes and namespaces.
struct Projection {
    // What a child element keeps, whatever its namespace. Null if it is left out.
    const Projection* child(std::string_view local_name) const {
        for (const auto& candidate : named) {
            if (candidate->name == local_name)
                return candidate.get();
        }
        return others.get();
    }

    std::string name;
    bool is_whole = false;  // all their content is kept; otherwise only these child elements:
    std::vector<std::unique_ptr<Projection>> named;
    std::unique_ptr<Projection> others;
};

}  // namespace xq
