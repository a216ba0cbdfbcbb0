#include "pg/call.h"

#include "xdm/xml_reader.h"

#include "pg/encoding.h"
#include "pg/guard.h"
#include "pg/settings.h"
#include "pg/variables.h"

namespace xq::pg {
namespace {

// The default of the argument, since NULL must give NULL.
constexpr std::string_view no_context = R"(<no-context xmlns="urn:xquery_wrapper"/>)";

std::string utf8_argument(FunctionCallInfo call, int index) {
    const ScratchMemory scratch;
    return to_utf8(varlena_bytes(call->args[index].value));
}

std::int64_t transaction_time() {
    return GetCurrentTransactionStartTimestamp() + (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE) * USECS_PER_DAY;
}

}  // namespace

QueryCall::QueryCall(FunctionCallInfo call) {
    start(utf8_argument(call, 0), InvalidOid, [&](QueryInput& input) {
        if (const std::string context = utf8_argument(call, 1); context != no_context)
            input.context_item = read_xml_document(context);
        input.variables = read_variables(call->args[2].value);
    });
}

QueryCall::QueryCall(Oid function, const Supplier& supply) {
    start("", function, supply);
}

void QueryCall::start(std::string text, Oid function, const Supplier& supply) {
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
    query_ = std::make_unique<xq::Query>(*compiled_->prepared, std::move(input));
}

void QueryCall::finish() {
    query_.reset();
    session_.finish();
    release_text_buffer();
}

}  // namespace xq::pg
