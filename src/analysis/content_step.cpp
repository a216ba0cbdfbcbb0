// One step through a view tree.
#include <algorithm>
#include <iterator>
#include <unordered_set>
#include <utility>

#include "analysis/content.h"
#include "xdm/host.h"

namespace xq {
namespace {

using ViewNodes = std::vector<const ViewNode*>;

bool is_wanted(const ViewNode& node, const DownwardStep& step) {
    return std::ranges::any_of(step.tests, [&](const NodeTest& test) {
        const bool is_any_attribute = step.axis == Axis::attribute && !test.kind;
        return node.may_match(is_any_attribute ? NodeTest{NodeKind::attribute} : test);
    });
}

struct Reached {
    ViewNodes nodes;
    bool passes_origin = false;  // the origin lies inside itself, and the step goes that deep
};

Reached reach_from(const ViewNode& origin, const DownwardStep& step) {
    Reached reached;
    if (!step.is_deep()) {
        reached.nodes = follow(origin, step.axis);
    } else {
        reached.nodes = follow(origin, Axis::descendant);
        reached.passes_origin = std::ranges::count(reached.nodes, &origin) > 0;
        if (!reached.passes_origin && (step.axis == Axis::descendant_or_self || step.axis == Axis::attribute))
            reached.nodes.insert(reached.nodes.begin(), &origin);
    }
    if (step.is_deep() && step.axis == Axis::attribute) {
        for (const ViewNode* owner : std::exchange(reached.nodes, {}))
            std::ranges::copy(follow(*owner, Axis::attribute), std::back_inserter(reached.nodes));
    }
    std::erase_if(reached.nodes, [&](const ViewNode* node) { return !is_wanted(*node, step); });
    return reached;
}

// A source's replies are not validated, so its grammar is no promise of what comes only once.
bool may_repeat(const ViewNode& node) {
    return node.is_repeated ||
           (node.column && node.column->type->kind == SqlKind::xml && node.parents[0]->column);
}

// Whether nothing repeats on the one way down from the origin.
bool gives_one_at_most(const ViewNode& origin, const Reached& reached, const DownwardStep& step) {
    if (reached.nodes.empty() || step.axis == Axis::self)
        return true;
    if (reached.nodes.size() > 1 || reached.passes_origin)
        return false;
    const ViewNode* node = reached.nodes[0];
    if (node == &origin && step.axis == Axis::descendant_or_self)
        return true;
    for (; !may_repeat(*node) && node->parents.size() == 1; node = node->parents[0]) {
        if (node->parents[0] == &origin)
            return true;
    }
    return false;
}

// Of text, comments and processing instructions, a column holds only the text that is all of its element.
bool may_be_in_rows(const Content& input, const DownwardStep& step) {
    const auto wants_paths = [&](const NodeTest& test) {
        const bool is_named_kind = test.kind == NodeKind::element || test.kind == NodeKind::attribute;
        return !test.type && !test.tests_document_element &&
               (is_named_kind || (!test.kind && (step.axis == Axis::attribute || step.axis == Axis::self)));
    };
    if (!input.is_in_rows || std::ranges::count(*input.nodes, NodeKind::text, &ViewNode::kind) > 0)
        return false;
    if (step.takes_text_children())
        return std::ranges::all_of(*input.nodes,
                                   [](const ViewNode* node) { return node->stored->has_one_text_node(); });
    return std::ranges::all_of(step.tests, wants_paths);
}

}  // namespace

Content take_step(const Content& input, const DownwardStep& step, BudgetLog& budgets) {
    ViewNodes nodes;
    std::unordered_set<const ViewNode*> seen;
    bool is_single = input.is_single;
    for (const ViewNode* origin : *input.nodes) {
        check_interrupts();
        const Reached reached = reach_from(*origin, step);
        is_single = is_single && gives_one_at_most(*origin, reached, step);
        std::ranges::copy_if(reached.nodes, std::back_inserter(nodes),
                             [&](const ViewNode* node) { return seen.insert(node).second; });
    }
    Content result = Content::of_nodes(std::move(nodes));
    result.is_single = is_single;
    result.root = input.root;
    result.is_ordered = true;
    result.is_flat = is_single || (input.is_flat && !step.is_deep()) || !may_nest(*result.nodes);
    result.is_in_rows =
        may_be_in_rows(input, step) &&
        std::ranges::all_of(*result.nodes, [](const ViewNode* node) { return node->stored != nullptr; }) &&
        budgets.allows(budget::stored_paths, result.nodes->size());
    return result;
}

}  // namespace xq
