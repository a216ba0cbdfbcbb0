#include "collection/inlining_types.h"

#include <algorithm>
#include <numeric>

#include "xdm/host.h"

namespace xq {
namespace {

// An element that takes more kinds of recursive children belongs to a language like MathML, in which nearly
// anything may stand in anything else. Its paths would grow with the square of its names.
constexpr std::ptrdiff_t most_recursive_children = 48;
// A type with more paths is not copied into each of several parents: copies of copies grow exponentially.
constexpr std::size_t most_copied_paths = 64;

using TypeGraph = std::vector<std::vector<std::size_t>>;

// Searches depth first from each start in turn, and calls finish(type, start) as it leaves a type.
template <class Finish>
void search_types(const TypeGraph& graph, const std::vector<std::size_t>& starts, const Finish& finish) {
    std::vector<bool> is_seen(graph.size());
    std::vector<std::pair<std::size_t, std::size_t>> trail;  // type, next edge
    const auto enter = [&](std::size_t type) {
        if (!is_seen[type])
            trail.emplace_back(type, 0);
        is_seen[type] = true;
    };
    for (const std::size_t start : starts) {
        for (enter(start); !trail.empty();) {
            check_interrupts();
            const auto [type, edge] = trail.back();
            if (trail.back().second++ < graph[type].size()) {
                enter(graph[type][edge]);
            } else {
                trail.pop_back();
                finish(type, start);
            }
        }
    }
}

class TreatmentChooser {
public:
    explicit TreatmentChooser(const Grammar& grammar)
        : types_(grammar.types), treatments_(types_.size()), is_root_(types_.size()), all_(types_.size()) {
        std::iota(all_.begin(), all_.end(), 0);
        for (const Grammar::Element& root : grammar.roots)
            is_root_[root.type] = true;
    }

    std::vector<TypeTreatment> choose() {
        for (const std::size_t type : all_)
            treatments_[type].has_child_paths = !types_[type].is_mixed || must_be_split(type);
        keep_languages_whole(recursive_types());
        choose_tables(recursive_types());
        return std::move(treatments_);
    }

private:
    // Markup lies in one row, which is held in memory.
    bool must_be_split(std::size_t type) const { return is_root_[type] || types_[type].is_large; }

    const std::vector<Grammar::Element>& children_with_paths(std::size_t type) const {
        static const std::vector<Grammar::Element> none;
        return treatments_[type].has_child_paths ? types_[type].children : none;
    }

    // Kosaraju's strongly connected components.
    std::vector<bool> recursive_types() const {
        TypeGraph down(all_.size());
        TypeGraph up(all_.size());
        for (const std::size_t type : all_) {
            for (const Grammar::Element& child : children_with_paths(type)) {
                down[type].push_back(child.type);
                up[child.type].push_back(type);
            }
        }
        std::vector<std::size_t> order;
        search_types(down, all_, [&](std::size_t type, std::size_t) { order.push_back(type); });
        std::reverse(order.begin(), order.end());
        std::vector<std::size_t> component(all_.size());
        search_types(up, order, [&](std::size_t type, std::size_t start) { component[type] = start; });

        std::vector<bool> is_recursive(all_.size());
        for (const std::size_t type : all_) {
            is_recursive[type] = std::any_of(down[type].begin(), down[type].end(), [&](std::size_t child) {
                return component[child] == component[type];
            });
        }
        return is_recursive;
    }

    void keep_languages_whole(const std::vector<bool>& is_recursive) {
        const auto recurs = [&](const Grammar::Element& child) { return is_recursive[child.type]; };
        for (const std::size_t type : all_) {
            const std::vector<Grammar::Element>& children = types_[type].children;
            if (!must_be_split(type) &&
                std::count_if(children.begin(), children.end(), recurs) > most_recursive_children)
                treatments_[type].has_child_paths = false;
        }
    }

    void choose_tables(const std::vector<bool>& is_recursive) {
        std::vector<bool> has_rows = is_root_;
        std::vector<std::size_t> copies(all_.size());
        TypeGraph single(all_.size());
        for (const std::size_t type : all_) {
            for (const Grammar::Element& child : children_with_paths(type)) {
                if (child.is_repeated) {
                    has_rows[child.type] = true;
                } else {
                    single[type].push_back(child.type);
                    ++copies[child.type];
                }
            }
        }
        // All levels of a recursive element lie in one table, so that "//" has one place to look.
        for (const std::size_t type : all_)
            treatments_[type].needs_table = is_recursive[type] && has_rows[type];

        std::vector<std::size_t> paths(all_.size());  // zero until the search has left the type
        search_types(single, all_, [&](std::size_t type, std::size_t) {
            std::size_t count = 1 + types_[type].attributes.size() + children_with_paths(type).size();
            for (const std::size_t child : single[type]) {
                treatments_[child].needs_table |= paths[child] == 0;  // it closes a cycle
                count += treatments_[child].needs_table ? 0 : paths[child] - 1;
            }
            paths[type] = count;
            treatments_[type].needs_table |=
                copies[type] > 1 && count > most_copied_paths && !children_with_paths(type).empty();
        });
    }

    const std::vector<Grammar::Type>& types_;
    std::vector<TypeTreatment> treatments_;
    std::vector<bool> is_root_;
    std::vector<std::size_t> all_;
};

}  // namespace

std::vector<TypeTreatment> choose_treatments(const Grammar& grammar) {
    return TreatmentChooser(grammar).choose();
}

}  // namespace xq
