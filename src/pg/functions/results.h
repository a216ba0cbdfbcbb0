// Runs a query for a function whose result has any SQL type.
#pragma once

#include <optional>

#include "pg/runtime/call.h"
#include "pg/types/target.h"

namespace xq::pg {

class TypedCall final : public QueryCall {
public:
    // If the target is a column, each item stands for a row that has only that one.
    template <class... Arguments>
    TypedCall(Target target, bool is_column, const Arguments&... arguments)
        : QueryCall(arguments...), target_(std::move(target)), is_column_(is_column) {}

    NullableDatum whole_result();
    std::optional<NullableDatum> next_row();

private:
    // The tagger can then write the result straight from the rows.
    bool is_serialized() const { return target_.is_plain_xml() && !is_column_; }
    NullableDatum convert(const Item& item, xq::Query& query) const;

    Target target_;
    bool is_column_;
};

// The columns that the caller of a function that returns record expects.
Target expected_row(FunctionCallInfo fcinfo);

}  // namespace xq::pg
