// The guard on the way out: puts the engine's errors into the server's terms.
#include <fmt/core.h>

#include <array>

#include "catalog/source_view.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/leftovers.h"
#include "pg/runtime/memory.h"

namespace xq::pg {
namespace {

// All in the server's memory, so that raising it skips no destructor.
struct Report {
    ErrorData* server_error = nullptr;
    int sqlstate = ERRCODE_OUT_OF_MEMORY;
    const char* message = "out of memory";
    const char* detail = nullptr;
    const char* hint = nullptr;
};

struct StateOfCode {
    std::string_view prefix;
    int sqlstate;
};

// The first that fits is taken.
constexpr auto states = std::to_array<StateOfCode>({
    {"XPST0005", ERRCODE_UNDEFINED_COLUMN},
    {"XPST0008", ERRCODE_UNDEFINED_PARAMETER},
    {"XPST0017", ERRCODE_UNDEFINED_FUNCTION},
    {"XPST0051", ERRCODE_UNDEFINED_OBJECT},
    {"XQST0093", ERRCODE_INVALID_OBJECT_DEFINITION},
    {"XQST0059", ERRCODE_UNDEFINED_FUNCTION},
    {"XQST0009", ERRCODE_FEATURE_NOT_SUPPORTED},
    {"XQST0075", ERRCODE_FEATURE_NOT_SUPPORTED},
    {"XPST", ERRCODE_SYNTAX_ERROR},
    {"XQST", ERRCODE_SYNTAX_ERROR},
    {"XUST", ERRCODE_SYNTAX_ERROR},
    {"XUTY", ERRCODE_DATATYPE_MISMATCH},
    {"XPDY0002", ERRCODE_UNDEFINED_PARAMETER},
    {"XPDY0050", ERRCODE_DATATYPE_MISMATCH},
    {"XPDY0130", ERRCODE_PROGRAM_LIMIT_EXCEEDED},
    {"XPTY", ERRCODE_DATATYPE_MISMATCH},
    {"XQTY", ERRCODE_DATATYPE_MISMATCH},
    {"FOTY", ERRCODE_DATATYPE_MISMATCH},
    {"XQDY0026", ERRCODE_INVALID_XML_PROCESSING_INSTRUCTION},
    {"XQDY0072", ERRCODE_INVALID_XML_COMMENT},
    {"XQDY0025", ERRCODE_INVALID_XML_CONTENT},
    {"FOAR0001", ERRCODE_DIVISION_BY_ZERO},
    {"FOAR0002", ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE},
    {"FOAY", ERRCODE_ARRAY_SUBSCRIPT_ERROR},
    {"FOCH0002", ERRCODE_UNDEFINED_OBJECT},
    {"FODC0002", ERRCODE_UNDEFINED_TABLE},
    {"FODC0006", ERRCODE_INVALID_XML_DOCUMENT},
    {"FODT", ERRCODE_DATETIME_VALUE_OUT_OF_RANGE},
    {"FOER", ERRCODE_RAISE_EXCEPTION},
    {"FORG0001", ERRCODE_INVALID_TEXT_REPRESENTATION},
    {"FORG0003", ERRCODE_CARDINALITY_VIOLATION},
    {"FORG0004", ERRCODE_CARDINALITY_VIOLATION},
    {"FORG0005", ERRCODE_CARDINALITY_VIOLATION},
    {"FORG0006", ERRCODE_DATATYPE_MISMATCH},
    {"FORX", ERRCODE_INVALID_REGULAR_EXPRESSION},
    {"SE", ERRCODE_INVALID_XML_CONTENT},
});

int sqlstate_of(const QName& code) {
    if (code.uri() != error_namespace)
        return ERRCODE_RAISE_EXCEPTION;
    for (const auto& [prefix, sqlstate] : states) {
        if (code.local().starts_with(prefix))
            return sqlstate;
    }
    return ERRCODE_DATA_EXCEPTION;
}

int sqlstate_of(SourceError::Cause cause) {
    switch (cause) {
    case SourceError::Cause::definition:
        return ERRCODE_INVALID_OBJECT_DEFINITION;
    case SourceError::Cause::privilege:
        return ERRCODE_INSUFFICIENT_PRIVILEGE;
    case SourceError::Cause::nothing_to_search_by:
        return ERRCODE_FDW_DYNAMIC_PARAMETER_VALUE_NEEDED;
    case SourceError::Cause::bad_input:
        return ERRCODE_INVALID_PARAMETER_VALUE;
    case SourceError::Cause::connection:
    case SourceError::Cause::timeout:
        return ERRCODE_FDW_UNABLE_TO_ESTABLISH_CONNECTION;
    case SourceError::Cause::size:
        return ERRCODE_PROGRAM_LIMIT_EXCEEDED;
    case SourceError::Cause::program:
        return ERRCODE_EXTERNAL_ROUTINE_EXCEPTION;
    case SourceError::Cause::reply:
        break;
    }
    return ERRCODE_FDW_ERROR;
}

const char* server_copy(const std::string& text) {
    if (text.empty())
        return nullptr;
    const std::string converted = from_utf8_with_references(text);
    return call_server([&] { return MemoryContextStrdup(CurTransactionContext, converted.c_str()); });
}

Report make_report(int sqlstate, const std::string& message, const std::string& detail,
                   const std::string& hint) {
    return {nullptr, sqlstate, server_copy(message), server_copy(detail), server_copy(hint)};
}

Report describe_current_exception() {
    try {
        throw;
    } catch (const Error& error) {
        const std::string code =
            error.code.uri() == error_namespace ? std::string(error.code.local()) : error.code.lexical();
        return make_report(sqlstate_of(error.code), code + ": " + error.message, error.detail, error.hint);
    } catch (const LimitExceeded& error) {
        return make_report(ERRCODE_PROGRAM_LIMIT_EXCEEDED, "XPDY0130: " + error.message, "", error.hint);
    } catch (const MemoryLimitExceeded& error) {
        return make_report(
            ERRCODE_CONFIGURATION_LIMIT_EXCEEDED,
            fmt::format("XPDY0130: query needs more memory than \"xquery_wrapper.max_memory\" ({} kB)",
                        error.limit / 1024),
            "", "Raise the setting, or use xquery_rows to take the result an item at a time.");
    } catch (const SourceError& error) {
        return make_report(sqlstate_of(error.cause), error.message, error.detail, error.hint);
    } catch (const UsageError& error) {
        return make_report(error.sqlstate, error.message, "", error.hint);
    } catch (const ServerError&) {
        throw;
    } catch (const std::bad_alloc&) {
        throw;
    } catch (const std::exception& error) {
        return make_report(ERRCODE_INTERNAL_ERROR, "internal error in xquery_wrapper", error.what(), "");
    }
}

// Call it in a catch block.
Report report_current_exception() noexcept {
    try {
        return describe_current_exception();
    } catch (const ServerError& error) {
        return {.server_error = error.data};
    } catch (...) {
        return {};
    }
}

[[noreturn]] void raise(const Report& report) {
    if (report.server_error)
        ReThrowError(report.server_error);
    ereport(ERROR, errcode(report.sqlstate), errmsg_internal("%s", report.message),
            report.detail ? errdetail_internal("%s", report.detail) : 0,
            report.hint ? errhint("%s", report.hint) : 0);
    pg_unreachable();
}

}  // namespace

Datum run_catching_exceptions(Datum (*action)(void*), void* argument) {
    free_leftovers();
    Report report;
    try {
        return action(argument);
    } catch (...) {
        report = report_current_exception();
    }
    raise(report);
}

}  // namespace xq::pg
