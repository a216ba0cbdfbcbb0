// xquery_evaluate: the evaluator, called from a generated statement.
#include <fmt/core.h>

#include <unordered_map>

#include "engine/row_formula.h"
#include "xdm/atomic/cast.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/failures.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/memory.h"
#include "pg/runtime/settings.h"
#include "pg/types/types.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery_evaluate);
}

namespace xq::pg {
namespace {

constexpr int first_argument = 2;  // after the result's type and the text

struct Outcome {
    std::optional<Atomic> value;
    bool has_failed = false;
};

// The outcomes for short arguments. Columns such as dates and codes repeat a few values over many rows.
class Memo {
public:
    // Null where they are not worth remembering; otherwise the place, which is empty the first time.
    std::optional<Outcome>* find(std::span<const Cell> arguments, std::span<const SqlType* const> types) {
        if (outcomes_.size() == most_outcomes && hits_ < ++calls_when_full_ / 2)
            return nullptr;
        key_.clear();
        for (std::size_t index = 0; index < arguments.size(); ++index) {
            if (!add_to_key(arguments[index], server_type(*types[index])))
                return nullptr;
        }
        if (const auto known = outcomes_.find(key_); known != outcomes_.end()) {
            ++hits_;
            return &known->second;
        }
        return outcomes_.size() < most_outcomes ? &outcomes_[key_] : nullptr;
    }

    static bool is_short(const Outcome& outcome) {
        return !outcome.value || !is_string_like(outcome.value->type()) ||
               outcome.value->text().size() <= longest;
    }

private:
    // The days of over ten years, in under a megabyte.
    static constexpr std::size_t most_outcomes = 4096;
    static constexpr std::size_t longest = 64;

    bool add_to_key(Cell value, const Type& type) {
        key_ += value.is_null ? '0' : '1';
        const char* data =
            type.by_value ? reinterpret_cast<const char*>(&value.datum) : DatumGetPointer(value.datum);
        if (value.is_null)
            return true;
        if (type.length < -1 || (type.length == -1 && VARATT_IS_EXTERNAL(data)))
            return false;
        const std::size_t size = type.by_value     ? sizeof value.datum
                                 : type.length > 0 ? type.length
                                                   : VARSIZE_ANY(data);
        if (key_.size() + size > longest)
            return false;
        key_.append(data, size);
        return true;
    }

    std::unordered_map<std::string, std::optional<Outcome>> outcomes_;
    std::string key_;
    std::size_t hits_ = 0;
    std::size_t calls_when_full_ = 0;
};

// Of one place in a statement.
struct CallSite {
    MemoryAccount account = {.limit = max_memory()};
    Types types;
    std::string text;
    std::optional<RowFormula> formula;
    std::vector<const SqlType*> argument_types;
    std::vector<Cell> arguments;
    Memo memo;
    Oid result_type = InvalidOid;
};

CallSite& site_of(FmgrInfo& function) {
    if (!function.fn_extra) {
        auto* callback = call_server([&] {
            return static_cast<MemoryContextCallback*>(
                MemoryContextAllocZero(function.fn_mcxt, sizeof(MemoryContextCallback)));
        });
        callback->func = [](void* site) { delete static_cast<CallSite*>(site); };
        callback->arg = function.fn_extra = new CallSite;
        MemoryContextRegisterResetCallback(function.fn_mcxt, callback);
    }
    return *static_cast<CallSite*>(function.fn_extra);
}

void compile(CallSite& site, FunctionCallInfo call, std::string_view text) {
    std::vector<const SqlType*>& types = site.argument_types = {};
    site.memo = {};
    for (int index = first_argument; index < call->nargs; ++index)
        types.push_back(&site.types.find(get_fn_expr_argtype(call->flinfo, index)));
    site.result_type = get_fn_expr_argtype(call->flinfo, 0);
    site.arguments.resize(types.size());
    site.formula.emplace(to_utf8(text), types);
    site.text = text;
}

Datum result_datum(const Atomic& value, Oid type) {
    if (type == BOOLOID && value.type() == AtomicType::boolean)
        return BoolGetDatum(value.as_boolean());
    if (type == TEXTOID && is_string_like(value.type()))
        return text_datum(value.text());
    if (type == FLOAT8OID && is_numeric(value.type()))
        return Float8GetDatum(value.as_double());
    // A double comes of a column's NaN or infinity.
    if (type != NUMERICOID || !(is_numeric(value.type()) || is_special_number(value)))
        throw UsageError(
            ERRCODE_DATATYPE_MISMATCH,
            fmt::format("a formula gave {}, which its result type cannot hold", describe(value)));
    if (const std::optional<std::int64_t> whole = value.as_int64())
        return call_server([&] { return DirectFunctionCall1(int8_numeric, Int64GetDatum(*whole)); });
    const std::string text = value.to_string();
    return call_server([&] {
        return DirectFunctionCall3(numeric_in, CStringGetDatum(text.c_str()), ObjectIdGetDatum(InvalidOid),
                                   Int32GetDatum(-1));
    });
}

Outcome run(CallSite& site) {
    try {
        return {site.formula->call(site.arguments)};
    } catch (const Error&) {
        return {.has_failed = true};
    }
}

std::optional<Atomic> call_or_fail(CallSite& site, FunctionCallInfo call) {
    for (std::size_t index = 0; index < site.arguments.size(); ++index)
        site.arguments[index] = {call->args[first_argument + index].value,
                                 call->args[first_argument + index].isnull};
    std::optional<Outcome>* known = site.memo.find(site.arguments, site.argument_types);
    Outcome outcome = known && *known ? **known : run(site);
    if (known && !*known && Memo::is_short(outcome))
        *known = outcome;
    if (outcome.has_failed)
        count_failure();
    return std::move(outcome.value);
}

}  // namespace
}  // namespace xq::pg

Datum xquery_evaluate(PG_FUNCTION_ARGS) {
    using namespace xq::pg;
    if (PG_ARGISNULL(1))
        PG_RETURN_NULL();
    return called_by_server([&] {
        CallSite& site = site_of(*fcinfo->flinfo);
        const Charging charging(site.account);
        if (const std::string_view text = varlena_bytes(PG_GETARG_DATUM(1));
            !site.formula || text != site.text)
            compile(site, fcinfo, text);
        const std::optional<xq::Atomic> result = call_or_fail(site, fcinfo);
        fcinfo->isnull = !result;
        return result ? result_datum(*result, site.result_type) : Datum{0};
    });
}
