#include "xdm/item.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

std::optional<bool> truth_of(const Atomic& value) {
    switch (primitive_type(value.type())) {
    case AtomicType::boolean:
        return value.as_boolean();
    case AtomicType::string:
    case AtomicType::untyped_atomic:
    case AtomicType::any_uri:
        return !value.text().empty();
    case AtomicType::float32:
    case AtomicType::float64:
        return value.as_double() != 0 && !std::isnan(value.as_double());
    default:
        if (!is_numeric(value.type()))
            return std::nullopt;
        // A decimal may be too small for a double.
        return value.as_double() != 0 || value.to_string() != "0";
    }
}

}  // namespace

std::string string_value(const Item& item) {
    if (item.is_function())
        throw Error("FOTY0014", fmt::format("{} has no string value", describe_type(item)));
    return item.is_node() ? std::string(item.node().string_value()) : item.atomic().to_string();
}

bool effective_boolean_value(const Sequence& items) {
    if (items.empty())
        return false;
    const Item& first = items.front();
    if (first.is_node())
        return true;
    if (items.size() > 1)
        throw Error("FORG0006",
                    fmt::format("a sequence of {} items that starts with {} is neither true nor false",
                                items.size(), describe_type(first)))
            .with_hint("Use exists() to test whether there are any items.");
    if (const std::optional<bool> truth = first.is_atomic() ? truth_of(first.atomic()) : std::nullopt)
        return *truth;
    throw Error("FORG0006",
                fmt::format("a value of type {} is neither true nor false", describe_type(first)));
}

void sort_in_document_order(Sequence& nodes) {
    const auto precedes = [](const Node& left, const Node& right) {
        check_interrupts();
        return document_order(left, right) < 0;
    };
    const Node* previous = nullptr;
    const bool is_sorted = std::all_of(nodes.begin(), nodes.end(), [&](const Item& item) {
        const Node* before = std::exchange(previous, &item.node());
        return !before || precedes(*before, item.node());
    });
    if (is_sorted)
        return;

    std::vector<const Node*> order;
    order.reserve(nodes.size());
    for (const Item& item : nodes)
        order.push_back(&item.node());
    std::stable_sort(order.begin(), order.end(),
                     [&](const Node* left, const Node* right) { return precedes(*left, *right); });
    std::vector<Item> distinct;
    distinct.reserve(order.size());
    for (const Node* node : order) {
        if (distinct.empty() || precedes(distinct.back().node(), *node))
            distinct.emplace_back(*node);
    }
    nodes = Sequence(std::move(distinct));
}

std::string describe_type(const Item& item) {
    if (item.is_atomic())
        return std::string(type_name(item.atomic().type()));
    if (item.is_node())
        return fmt::format("{}({})", kind_name(item.node().kind()), item.node().name().lexical());
    if (item.is_map())
        return "map(*)";
    return item.is_array() ? "array(*)" : "function(*)";
}

}  // namespace xq
