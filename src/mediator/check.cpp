#include "mediator/check.h"

#include <fmt/core.h>

#include <map>

#include "mediator/outline.h"
#include "xdm/host.h"

namespace xq::mediator {
namespace {

class PathChecker {
public:
    PathChecker(const Mapping& mapping, std::size_t local, Outline outline)
        : name_(mapping.locals[local]), local_(local), outline_(std::move(outline)) {}

    void check(const GlobalNode& node) {
        check_stack();
        in_entry(to_string(node.path), name_, [&] {
            for (const Target& target : node.targets[local_]) {
                check_path(target.anchor);
                for (const Path& part : target.parts)
                    check_path(part);
                if (target.shape)
                    check_shape(target.anchor, *target.shape);
            }
        });
        for (const GlobalNode& child : node.children)
            check(child);
    }

private:
    // Entries are related by the steps that their paths share, so a step must be spelled alike in all.
    void check_path(PathView path) {
        const Path found = outline_.require(path, "the document");
        std::string written;
        std::string meant;
        for (std::size_t index = 0; index < path.size(); ++index) {
            const char* separator = path[index].is_deep ? "//" : "/";
            written += separator + spelling_of(path[index]);
            meant += separator + spelling_of(found[index]);
            if (const std::string& first = spellings_.try_emplace(meant, written).first->second;
                first != written)
                throw Error("XPST0005", fmt::format(R"(path "{}" is also written "{}")", written, first))
                    .with_hint(fmt::format(R"(Write "{}" throughout.)", meant));
        }
    }

    void check_shape(Path path, const NodeShape& shape) {
        path.emplace_back();
        for (const NodeShape::Member& member : shape.members) {
            path.back() = member.step;
            check_path(path);
            check_shape(path, member.inside);
        }
    }

    const std::string& name_;
    std::size_t local_;
    Outline outline_;
    std::map<std::string, std::string> spellings_;
};

}  // namespace

void check_mapping(const Mapping& mapping, const StoredQuery* scope, Database& database) {
    for (std::size_t local = 0; local < mapping.locals.size(); ++local)
        PathChecker(mapping, local, Outline::of_document(mapping.locals[local], scope, database))
            .check(mapping.root);
}

}  // namespace xq::mediator
