#include "pg/runtime/call.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/settings.h"
#include "pg/types/context_document.h"
#include "pg/types/variables.h"

namespace xq::pg {
namespace {

std::string utf8_argument(FunctionCallInfo call, int index) {
    const ScratchMemory scratch;
    return to_utf8(varlena_bytes(call->args[index].value));
}

std::int64_t transaction_time() {
    return GetCurrentTransactionStartTimestamp() + (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE) * USECS_PER_DAY;
}

}  // namespace

QueryCall::QueryCall(FunctionCallInfo call, Options options) {
    const auto supply = [&](QueryInput& input) { input.variables = read_variables(call->args[2].value); };
    start(utf8_argument(call, 0), InvalidOid, supply, [&](QueryInput& input) {
        PreparedQuery& prepared = *compiled_->prepared;
        if (options.is_pure && prepared.outside_input)
            throw UsageError(ERRCODE_FEATURE_NOT_SUPPORTED,
                             "a pure query cannot use " + *prepared.outside_input,
                             "Call the function without \"_pure\" in its name.");
        input.context_item = read_context_document(call->args[1].value, prepared.projection(options.use));
    });
}

QueryCall::QueryCall(Oid function, const Supplier& supply) {
    start("", function, supply, [](QueryInput& /*input*/) {});
}

template <class Complete>
void QueryCall::start(std::string text, Oid function, const Supplier& supply, const Complete& complete) {
    account_.limit = max_memory();
    const Charging charging(account_);
    const Session::Entered entered(session_);
    QueryInput input;
    input.replace_invalid_characters = replaces_invalid_characters();
    input.current_time = transaction_time();
    supply(input);
    const SearchPath path = OidIsValid(function) ? SearchPath() : current_search_path();
    compiled_ =
        find_or_compile({std::move(text), function, strategy_setting(), GetUserId(), path}, input.variables);
    complete(input);
    query_ = std::make_unique<xq::Query>(*compiled_->prepared, std::move(input));
}

void QueryCall::finish() {
    query_.reset();
    session_.finish();
    release_text_buffer();
}

}  // namespace xq::pg
