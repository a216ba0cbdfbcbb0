#include "sql/select.h"

#include <utility>

namespace xq {

Select plain_select(const Relation& rows, Unnester& unnester) {
    Select select;
    select.rows = &rows;
    select.conditions = unnester.conditions(rows);
    return select;
}

Select aggregate_select(const Scalar& aggregate, Unnester& unnester) {
    Select select = plain_select(*aggregate.rows, unnester);
    select.outputs = {{aggregate.arguments[0], ""}};
    return select;
}

Select source_select(const Source& source, std::vector<SelectOutput> outputs, Unnester& unnester) {
    Select select = plain_select(source.input, unnester);
    select.outputs = std::move(outputs);
    const Correlation* correlation = unnester.unnested(source);
    if (correlation) {
        select.conditions = correlation->inner;
        select.partition = correlation->partition();
    }
    Scalars keys = select.partition;
    keys.insert(keys.end(), source.keys.begin(), source.keys.end());
    if (source.kind == Source::Kind::grouped)
        select.group_by = keys;
    if (source.kind == Source::Kind::distinct)
        select.distinct_on = keys;
    // The limit is for each outer row. Without it, the condition on the position still holds.
    if (source.kind == Source::Kind::slice && select.partition.empty()) {
        select.is_ordered = true;
        select.limit = source.limit;
    } else if (is_first_row(source)) {
        select.is_ordered = true;
        select.distinct_on = select.partition;
    }
    // DISTINCT cannot do with an empty select list.
    if (!select.distinct_on.empty() && select.outputs.empty())
        select.outputs.push_back({keys[0], ""});
    return select;
}

bool is_first_row(const Source& source) {
    return source.kind == Source::Kind::slice && source.limit->kind == Scalar::Kind::constant &&
           source.limit->text == "1";
}

}  // namespace xq
