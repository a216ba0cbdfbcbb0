// The call handler of LANGUAGE xquery and LANGUAGE ddxmi.
#include "pg/catalog/signature.h"
#include "pg/functions/results.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/streaming.h"
#include "pg/types/variables.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery_call_handler);
}

namespace xq::pg {
namespace {

// With a single OUT or TABLE column, the result has that column's type and is no record.
Target result_target(FunctionCallInfo fcinfo, const FunctionSignature& signature) {
    if (signature.result == RECORDOID)
        return expected_row(fcinfo);
    if (signature.output_names.size() == 1)
        return Target::column(signature.result, -1, signature.output_names[0]);
    return {signature.result, -1, "the result"};
}

QueryCall::Supplier argument_supplier(FunctionCallInfo fcinfo, const FunctionSignature& signature) {
    return [fcinfo, &signature](QueryInput& input) {
        Types types;
        const NullableDatum* argument = fcinfo->args;
        for (const auto& [variable, type] : signature.inputs)
            input.variables.emplace_back(variable, read_argument(*argument++, types.find(type), variable));
    };
}

std::unique_ptr<TypedCall> start(FunctionCallInfo fcinfo, const FunctionSignature& signature) {
    return std::make_unique<TypedCall>(result_target(fcinfo, signature), signature.output_names.size() == 1,
                                       fcinfo->flinfo->fn_oid, argument_supplier(fcinfo, signature));
}

Datum call_for_value(FunctionCallInfo fcinfo) {
    const FunctionSignature signature = read_signature(fcinfo->flinfo->fn_oid);
    if (signature.is_library())
        return 0;
    const std::unique_ptr<TypedCall> call = start(fcinfo, signature);
    const NullableDatum result = call->whole_result();
    call->finish();
    fcinfo->isnull = result.isnull;
    return result.value;
}

}  // namespace
}  // namespace xq::pg

using namespace xq::pg;

Datum xquery_call_handler(PG_FUNCTION_ARGS) {
    if (!fcinfo->flinfo->fn_retset)
        return called_by_server([&] { return call_for_value(fcinfo); });
    return next_of_set(
        fcinfo, [&] { return start(fcinfo, read_signature(fcinfo->flinfo->fn_oid)); },
        [](TypedCall& call) { return call.next_row(); });
}
