#include "pg/functions/results.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"

namespace xq::pg {

NullableDatum TypedCall::convert(const Item& item, xq::Query& query) const {
    return is_column_ ? target_.value_in(item, true, query.characters())
                      : target_.value(item, query.characters());
}

NullableDatum TypedCall::whole_result() {
    return run([&](xq::Query& query) {
        if (is_serialized())
            return NullableDatum{xml_datum(query.serialize()), false};
        Sequence items;
        if (target_.takes_many_items()) {
            while (std::optional<Item> item = query.next_item())
                items.push_back(std::move(*item));
        } else {
            items = query.only_item();
        }
        return items.size() == 1 ? convert(items.front(), query) : target_.value(items, query.characters());
    });
}

std::optional<NullableDatum> TypedCall::next_row() {
    return run([&](xq::Query& query) {
        if (is_serialized()) {
            const std::optional<std::string_view> text = query.next_row();
            return text ? std::optional(NullableDatum{xml_datum(*text), false}) : std::nullopt;
        }
        const std::optional<Item> item = query.next_item();
        return item ? std::optional(convert(*item, query)) : std::nullopt;
    });
}

Target expected_row(FunctionCallInfo fcinfo) {
    TupleDesc columns = nullptr;
    if (call_server([&] { return get_call_result_type(fcinfo, nullptr, &columns); }) != TYPEFUNC_COMPOSITE)
        throw UsageError(ERRCODE_FEATURE_NOT_SUPPORTED, "the columns of the result are not known",
                         "Call the function in FROM, with a list such as AS t(id integer, name text).");
    return Target(columns);
}

}  // namespace xq::pg
