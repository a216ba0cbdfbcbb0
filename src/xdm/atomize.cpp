// Atomizes items, and flattens arrays.
#include <fmt/core.h>

#include <algorithm>

#include "xdm/array.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/item.h"

namespace xq {
namespace {

template <class Predicate>
bool holds_only(const Sequence& items, Predicate predicate) {
    return items.is_range() ? predicate(items.front()) : std::all_of(items.begin(), items.end(), predicate);
}

// Visits an item, or the items inside an array.
template <class Visit>
void visit_flat(const Item& item, const Visit& visit) {
    if (!item.is_array()) {
        check_interrupts();
        visit(item);
        return;
    }
    check_stack();
    for (const Sequence& member : item.array().members()) {
        for (const Item& inner : member)
            visit_flat(inner, visit);
    }
}

template <bool as_text>
void atomize_item(const Item& outer, Sequence& out) {
    visit_flat(outer, [&out](const Item& item) {
        if (item.is_atomic())
            out.push_back(item);
        else if (item.is_function())
            throw Error("FOTY0013", fmt::format("cannot atomize {}", describe_type(item)));
        else if (as_text && item.node().column_type())
            out.push_back(Atomic::untyped(item.node().string_value()));
        else if (std::optional<Atomic> value = item.node().typed_value())
            out.push_back(std::move(*value));
    });
}

template <bool as_text>
Sequence atomize_items(const Sequence& items) {
    if (holds_only(items, [](const Item& item) { return item.is_atomic(); }))
        return items;
    Sequence values;
    for (const Item& item : items)
        atomize_item<as_text>(item, values);
    return values;
}

}  // namespace

Sequence atomize(const Sequence& items) {
    return atomize_items<false>(items);
}

void atomize(const Item& item, Sequence& out) {
    atomize_item<false>(item, out);
}

Sequence atomize_as_text(const Sequence& items) {
    return atomize_items<true>(items);
}

void atomize_as_text(const Item& item, Sequence& out) {
    atomize_item<true>(item, out);
}

Sequence flatten_arrays(const Sequence& items) {
    if (holds_only(items, [](const Item& item) { return !item.is_array(); }))
        return items;
    Sequence flat;
    for (const Item& outer : items)
        visit_flat(outer, [&flat](const Item& item) { flat.push_back(item); });
    return flat;
}

}  // namespace xq
