#include "analysis/source_places.h"

#include <algorithm>
#include <span>

#include "xdm/host.h"

namespace xq {
namespace {

class PlaceFinder {
public:
    PlaceFinder(const NodeTest& test, BudgetLog& budgets) : test_(test), budgets_(budgets) {}

    // These are false where the places cannot be listed.
    bool add(const TuplePlace& place) {
        if (place.node->may_match(test_))
            found.push_back(place);
        return budgets_.allows(budget::search_places, found.size());
    }

    bool add_children(const TuplePlace& parent, Axis axis) {
        for (const ViewNode* child : follow(*parent.node, axis, test_)) {
            // A text node has its element's value only if nothing else is in there.
            if (child->kind == NodeKind::text && follow(*parent.node, Axis::child).size() == 1)
                found.push_back({parent.path, child, parent.may_be_many});
            else if (child->kind == NodeKind::text || (child->is_open && !test_.name.local) ||
                     !add(below(parent, *child, axis == Axis::attribute)))
                return false;
        }
        return true;
    }

    bool add_descendants(const TuplePlace& origin) {
        check_stack();
        if (follow(*origin.node, Axis::descendant, test_).empty())
            return true;
        if (origin.node->is_open || std::ranges::count(inside_, origin.node) > 0 ||
            !add_children(origin, Axis::child))
            return false;
        inside_.push_back(origin.node);
        for (const ViewNode* child : follow(*origin.node, Axis::child)) {
            if (!add_descendants(below(origin, *child, false)))
                return false;
        }
        inside_.pop_back();
        return true;
    }

    std::vector<TuplePlace> found;

private:
    TuplePlace below(const TuplePlace& parent, const ViewNode& child, bool is_attribute) const {
        const std::string name =
            child.is_open ? test_.name.local.value_or("*") : std::string(child.name.local());
        return {parent.path + (parent.path.empty() ? "" : "/") + (is_attribute ? "@" : "") + name, &child,
                parent.may_be_many || child.is_repeated || child.is_open};
    }

    const NodeTest& test_;
    BudgetLog& budgets_;
    std::vector<const ViewNode*> inside_;
};

}  // namespace

TuplePlaces one_at_a_time(TuplePlaces places) {
    for (TuplePlace& place : places ? *places : std::span<TuplePlace>())
        place.may_be_many = false;
    return places;
}

TuplePlaces places_after(const TuplePlaces& origins, Axis axis, const NodeTest& test, BudgetLog& budgets) {
    if (!origins || axis > Axis::descendant_or_self)
        return std::nullopt;
    PlaceFinder finder(test, budgets);
    for (const TuplePlace& origin : *origins) {
        const bool takes_self = axis == Axis::self || axis == Axis::descendant_or_self;
        const bool is_deep = axis == Axis::descendant || axis == Axis::descendant_or_self;
        // "//tuple" means the source's tuples, even where records without a schema might use that name too.
        if (takes_self && origin.path.empty() && test.name.local == tuple_name().local() &&
            finder.add(origin))
            continue;
        if ((takes_self && !finder.add(origin)) || (is_deep && !finder.add_descendants(origin)) ||
            (!takes_self && !is_deep && !finder.add_children(origin, axis)))
            return std::nullopt;
    }
    return std::move(finder.found);
}

}  // namespace xq
