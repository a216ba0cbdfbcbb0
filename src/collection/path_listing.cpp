#include "collection/path_listing.h"

#include <fmt/core.h>

#include <map>
#include <set>
#include <string>
#include <vector>

#include "xdm/host.h"

namespace xq {
namespace {

// The ways through a recursive schema are far too many to list.
constexpr std::size_t short_listing = 10'000;

class PathListing {
public:
    explicit PathListing(const Collection& collection) {
        lines_.push_back({collection.documents().top});
        unfold(0);
        // Breadth first, so that each table stands under its shortest path.
        std::set<const StoredTable*> listed;
        for (std::size_t index = 1; index < lines_.size(); ++index) {
            const StoredTable* table = lines_[index].path->leads_to;
            if (table && (listed.insert(table).second || (lines_.size() < short_listing && !recurs(index))))
                unfold(index);
        }
    }

    void tell(const std::function<void(const ListedPath&)>& receive) const {
        std::string expression;
        std::vector<std::pair<std::size_t, std::size_t>> waiting = {{0, 0}};  // line, length of its parent's
        while (!waiting.empty()) {
            check_interrupts();
            const auto [index, length] = waiting.back();
            waiting.pop_back();
            const Line& line = lines_[index];
            expression.resize(length);
            if (index > 0)
                receive(describe(line, expression += step(line)));
            for (auto child = line.children.rbegin(); child != line.children.rend(); ++child)
                waiting.emplace_back(*child, expression.size());
        }
    }

private:
    struct Line {
        const StoredPath* path;
        std::size_t parent = 0;
        int entry = 0;
        bool needs_namespace = false;  // a sibling has the same local name
        std::vector<std::size_t> children = {};
    };

    // As far as the row reaches.
    void unfold(std::size_t index) {
        check_stack();
        const std::vector<const StoredPath*>& children = lines_[index].path->content().children;
        std::map<std::pair<NodeKind, std::string_view>, int> uses;
        for (const StoredPath* child : children)
            ++uses[{child->kind, child->name.local()}];
        for (const StoredPath* child : children) {
            lines_[index].children.push_back(lines_.size());
            lines_.push_back({child, index, child->is_entry() ? child->id : lines_[index].entry,
                              !child->name.uri().empty() && uses[{child->kind, child->name.local()}] > 1});
            if (!child->is_entry())
                unfold(lines_.size() - 1);
        }
    }

    bool recurs(std::size_t index) const {
        for (std::size_t above = lines_[index].parent; above > 0; above = lines_[above].parent) {
            if (lines_[above].path == lines_[index].path)
                return true;
        }
        return false;
    }

    static std::string step(const Line& line) {
        const QName& name = line.path->name;
        const std::string qualifier = name.uri() == xml_namespace ? "xml:"
                                      : line.needs_namespace      ? fmt::format("Q{{{}}}", name.uri())
                                                                  : "";
        return fmt::format("#/{}{}{}", line.path->kind == NodeKind::attribute ? "@" : "", qualifier,
                           name.local());
    }

    static ListedPath describe(const Line& line, std::string_view expression) {
        const StoredPath& content = line.path->content();
        const StoredTable& table = *content.table;
        if (content.column == StoredPath::no_column)
            return {expression, content.is_top() ? std::string_view(table.parts[0]) : "", "", line.entry};
        const StoredTable::ValueColumn& column = table.columns[content.column];
        return {expression, table.parts[column.part], column.name, line.entry};
    }

    std::vector<Line> lines_;
};

}  // namespace

void list_paths(const Collection& collection, const std::function<void(const ListedPath&)>& receive) {
    PathListing(collection).tell(receive);
}

}  // namespace xq
