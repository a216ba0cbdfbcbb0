#include "analysis/name_check.h"

#include <fmt/core.h>
#include <unicode/unistr.h>

#include <algorithm>

#include "xdm/spelling.h"

namespace xq {
namespace {

// Leaves out what the caller may not read, so that a hint tells no secret.
std::vector<std::string> visible_names(ViewNodeSpan nodes) {
    std::vector<std::string> names;
    for (const ViewNode* node : nodes) {
        const std::string name = (node->kind == NodeKind::attribute ? "@" : "") + node->name.lexical();
        const bool is_visible = node->name && (!node->column || node->column->is_readable);
        if (is_visible && std::find(names.begin(), names.end(), name) == names.end())
            names.push_back(name);
    }
    return names;
}

std::string quoted_list(const std::vector<std::string>& names) {
    constexpr std::size_t longest = 20;  // names; a hint should fit on a few lines
    std::string list;
    for (std::size_t index = 0; index < std::min(names.size(), longest); ++index)
        list += fmt::format("{}\"{}\"", index ? ", " : "", names[index]);
    return names.size() > longest ? list + " and others" : list;
}

bool has(const std::vector<std::string>& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

std::string describe_origin(const ViewNode& origin) {
    if (origin.tree)
        return fmt::format("in document \"{}\"", origin.tree->root().name.local());
    return origin.name ? fmt::format("from \"{}\" in its view", origin.name.lexical()) : "in its view";
}

std::string hint_for(const Step& step, const std::string& local, ViewNodeSpan origins,
                     ViewNodeSpan candidates) {
    const std::vector<std::string> names = visible_names(candidates);
    if (has(names, local))
        return fmt::format(
            R"(Without a prefix, the name is in the default namespace; write "Q{{}}{0}" or "*:{0}".)", local);
    for (const ViewNode* origin : origins) {
        if (step.axis == Axis::attribute && has(visible_names(origin->children), local))
            return fmt::format(R"("{0}" is an element; write it without "@".)", local);
        if (step.axis == Axis::child && has(visible_names(origin->children), "@" + local))
            return fmt::format(R"(Perhaps you meant the attribute "@{}".)", local);
        for (const ViewNode* child : origin->children) {
            if (step.axis == Axis::child && has(visible_names(child->children), local))
                return fmt::format(R"(Perhaps you meant "{}/{}".)", child->name.lexical(), local);
        }
    }
    const std::string hint = spelling_hint(local, names);
    return !hint.empty() || names.empty() ? hint : "The names at this place are " + quoted_list(names) + ".";
}

}  // namespace

std::string fold_case(std::string_view name) {
    std::string folded;
    return icu::UnicodeString::fromUTF8(name).foldCase().toUTF8String(folded);
}

bool equal_but_for_case(std::string_view left, std::string_view right) {
    return fold_case(left) == fold_case(right);
}

std::optional<std::string> name_in_other_case(const NodeTest& test, ViewNodeSpan candidates) {
    std::optional<std::string> found;
    if (!test.name.local)
        return found;
    for (const ViewNode* candidate : candidates) {
        NodeTest respelled = test;
        respelled.name.local = candidate->name.local();
        if (!candidate->may_match(respelled) ||
            !equal_but_for_case(*test.name.local, candidate->name.local()))
            continue;
        if (found && found != respelled.name.local)
            return std::nullopt;
        found = respelled.name.local;
    }
    return found;
}

Error unmatched_step(const Expr& step, ViewNodeSpan origins, ViewNodeSpan candidates) {
    const Step& detail = step.as<Step>();
    const std::string local = detail.test.name.local.value_or("*");
    const std::string uri = detail.test.name.uri.value_or("");
    const std::string name = (detail.axis == Axis::attribute ? "@" : "") +
                             (uri.empty() ? local : fmt::format("Q{{{}}}{}", uri, local));
    return Error("XPST0005",
                 fmt::format(R"(step "{}" can match nothing {})", name, describe_origin(*origins[0])))
        .with_hint(hint_for(detail, local, origins, candidates))
        .at(step.location);
}

}  // namespace xq
