#include "algebra/scalar.h"

#include <algorithm>

namespace xq {

bool Scalar::is_constant(std::string_view text) const {
    const auto* constant = as<scalar::Constant>();
    return constant && constant->text == text;
}

bool Scalar::is_truth(bool value) const {
    return type->kind == SqlKind::boolean && is_constant(value ? "true" : "false");
}

bool Scalar::is_equality() const {
    const auto* compare = as<scalar::Compare>();
    return compare && compare->op == Comparison::eq && !compare->is_with_any;
}

bool Scalar::is_row_number() const {
    const auto* output = as<scalar::Output>();
    return output && output->origins[0]->as<scalar::RowNumber>();
}

const Range* Scalar::range() const {
    if (const auto* own = as<scalar::Column>())
        return own->range;
    return as<scalar::Output>() ? as<scalar::Output>()->range : nullptr;
}

const Column* Scalar::column() const {
    return as<scalar::Column>() ? as<scalar::Column>()->column : nullptr;
}

Relation* Scalar::subquery() const {
    if (const auto* exists = as<scalar::Exists>())
        return exists->rows;
    return as<scalar::Subquery>() ? as<scalar::Subquery>()->rows : nullptr;
}

bool any_subquery(const Scalars& scalars) {
    return std::ranges::any_of(scalars, &Scalar::has_subquery);
}

bool any_subquery(const Order& order) {
    return std::ranges::any_of(order, &Scalar::has_subquery, &SortKey::scalar);
}

}  // namespace xq
