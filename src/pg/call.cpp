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

QueryCall::QueryCall(FunctionCallInfo call)
    : call_(call), text_(utf8_argument(call, 0)), account_{max_memory()}, database_(call_server([&] {
          return get_func_namespace(call->flinfo->fn_oid);
      })) {}

xq::Query& QueryCall::compile() {
    QueryInput input;
    input.text = text_;
    if (const std::string context = utf8_argument(call_, 1); context != no_context)
        input.context_item = read_xml_document(context);
    input.variables = read_variables(call_->args[2].value);
    input.strategy = strategy_setting();
    input.replace_invalid_characters = replaces_invalid_characters();
    input.current_time = transaction_time();
    query_ = std::make_unique<xq::Query>(std::move(input), database_);
    return *query_;
}

void QueryCall::finish() {
    query_.reset();
    session_.finish();
    release_text_buffer();
}

}  // namespace xq::pg
