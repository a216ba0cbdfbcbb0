#include "algebra/relation.h"

#include <algorithm>
#include <utility>

#include "xdm/host.h"

namespace xq {

const Scalars* Relation::keys() const {
    if (const auto* aggregate = as<relation::Aggregate>())
        return &aggregate->keys;
    if (const auto* window = as<relation::Window>())
        return &window->partition;
    return as<relation::Distinct>() ? &as<relation::Distinct>()->keys : nullptr;
}

Scalars* Relation::keys() {
    return const_cast<Scalars*>(std::as_const(*this).keys());
}

bool Relation::provides(const Range* wanted) const {
    return range == wanted ||
           (!as<relation::Aggregate>() && !as<relation::Union>() && inputs_provide(wanted));
}

bool Relation::inputs_provide(const Range* wanted) const {
    check_stack();
    return std::ranges::any_of(inputs, [&](const Relation* input) { return input->provides(wanted); });
}

bool reads_from(const Scalar& scalar, const Relation& rows) {
    return std::ranges::any_of(scalar.reads, [&](const Range* range) { return rows.provides(range); });
}

bool reads_beyond(const Ranges& reads, const Relation& rows) {
    return !std::ranges::all_of(reads, [&](const Range* range) { return rows.provides(range); });
}

std::string suggested_name(const Scalar& scalar) {
    check_stack();
    if (const Column* column = scalar.column())
        return column->sql_name;
    if (scalar.as<scalar::RowNumber>())
        return "place";
    if (const auto* output = scalar.as<scalar::Output>())
        return suggested_name(*output->origins[0]);
    if (const auto* subquery = scalar.as<scalar::Subquery>())
        return suggested_name(*subquery->rows->outputs[0]);
    if (const auto* call = scalar.as<scalar::AggregateCall>())
        return std::string(call->name.substr(call->is_own ? call->name.find('_') + 1 : 0));
    if (const auto* call = scalar.as<scalar::Call>())
        return std::string(call->name.substr(call->is_own ? call->name.find('_') + 1 : 0));
    return scalar.arguments.empty() ? "value" : suggested_name(*scalar.arguments[0]);
}

}  // namespace xq
