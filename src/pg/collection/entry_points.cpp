// xquery_create_collection(), xquery_store(), xquery_remove() and xquery_paths().
#include <fmt/core.h>

#include <array>

#include "collection/path_listing.h"

#include "pg/collection/catalog.h"
#include "pg/collection/writer.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/memory.h"
#include "pg/runtime/settings.h"

extern "C" {
#include "tcop/utility.h"

PG_FUNCTION_INFO_V1(xquery_create_collection);
PG_FUNCTION_INFO_V1(xquery_store_text);
PG_FUNCTION_INFO_V1(xquery_store_bytes);
PG_FUNCTION_INFO_V1(xquery_store_large_object);
PG_FUNCTION_INFO_V1(xquery_remove);
PG_FUNCTION_INFO_V1(xquery_paths);
}

namespace xq::pg {
namespace {

// An entry of the index on it must fit a third of a page.
constexpr std::size_t longest_uri = 2000;

// A strict function would do nothing, and say nothing.
Datum required(FunctionCallInfo fcinfo, int index, std::string_view name) {
    if (PG_ARGISNULL(index))
        throw UsageError(ERRCODE_NULL_VALUE_NOT_ALLOWED, fmt::format(R"("{}" must not be null)", name));
    return PG_GETARG_DATUM(index);
}

std::string required_text(FunctionCallInfo fcinfo, int index, std::string_view name) {
    return to_utf8(varlena_bytes(required(fcinfo, index, name)));
}

std::string optional_text(FunctionCallInfo fcinfo, int index, std::string_view name) {
    if (PG_ARGISNULL(index))
        return {};
    std::string text = required_text(fcinfo, index, name);
    if (text.empty())
        throw UsageError(ERRCODE_INVALID_PARAMETER_VALUE, fmt::format(R"("{}" must not be empty)", name),
                         "Leave it out, or pass NULL.");
    return text;
}

void prevent_if_read_only(const char* function) {
    call_server([&] { PreventCommandIfReadOnly(function); });
}

template <class Action>
Datum within_max_memory(const Action& action) {
    return called_by_server([&] {
        MemoryAccount account = {.limit = max_memory()};
        const Charging charging(account);
        return action();
    });
}

// One statement may store thousands of documents.
void name_document(void* uri) {
    errcontext("storing document \"%s\"", static_cast<const char*>(uri));
}

// `with_input` takes the third argument, and a function that stores the input made of it.
template <class WithInput>
Datum store(FunctionCallInfo fcinfo, WithInput with_input) {
    ErrorContextCallback context = {error_context_stack, name_document, nullptr};
    if (!PG_ARGISNULL(1)) {
        char* uri = text_to_cstring(PG_GETARG_TEXT_PP(1));
        if (*uri == '\0' || strlen(uri) > longest_uri)
            ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                    errmsg("the URI of a document must have 1 to %zu bytes", longest_uri));
        context.arg = uri;
        error_context_stack = &context;
    }
    within_max_memory([&] {
        prevent_if_read_only("xquery_store()");
        const Oid collection = existing_collection(required_text(fcinfo, 0, "collection"));
        const std::string uri = required_text(fcinfo, 1, "uri");
        with_input(required(fcinfo, 2, "document"),
                   [&](DocumentInput& input) { store_document(collection, uri, input); });
        return Datum();
    });
    error_context_stack = context.previous;
    PG_RETURN_VOID();
}

void add_listed_path(const ReturnSetInfo& result, int number, const ListedPath& path) {
    const ScratchMemory scratch;
    std::array<Datum, 5> values = {Int32GetDatum(number), text_datum(path.expression), text_datum(path.table),
                                   text_datum(path.column), Int32GetDatum(path.parent_code)};
    std::array<bool, 5> nulls = {false, false, path.table.empty(), path.column.empty(), path.table.empty()};
    call_server([&] { tuplestore_putvalues(result.setResult, result.setDesc, values.data(), nulls.data()); });
}

}  // namespace
}  // namespace xq::pg

using namespace xq::pg;

Datum xquery_create_collection(PG_FUNCTION_ARGS) {
    return within_max_memory([&] {
        prevent_if_read_only("xquery_create_collection()");
        CollectionDefinition definition = {optional_text(fcinfo, 1, "schema"),
                                           optional_text(fcinfo, 2, "root")};
        if (!PG_ARGISNULL(3)) {
            definition.resources = to_utf8(call_server(
                [&] { return DatumGetCString(DirectFunctionCall1(jsonb_out, PG_GETARG_DATUM(3))); }));
        }
        create_collection(required_text(fcinfo, 0, "name"), definition);
        return Datum();
    });
}

Datum xquery_store_text(PG_FUNCTION_ARGS) {
    return store(fcinfo, [](Datum document, const auto& store_input) {
        const std::string_view text = varlena_bytes(document);
        const std::string converted = needs_conversion(text) ? to_utf8(text) : "";
        ValueInput input(converted.empty() ? text : converted, xq::InputForm::utf8);
        store_input(input);
    });
}

Datum xquery_store_bytes(PG_FUNCTION_ARGS) {
    return store(fcinfo, [](Datum document, const auto& store_input) {
        ValueInput input(varlena_bytes(document), xq::InputForm::file);
        store_input(input);
    });
}

Datum xquery_store_large_object(PG_FUNCTION_ARGS) {
    return store(fcinfo, [](Datum document, const auto& store_input) {
        LargeObjectInput input(DatumGetObjectId(document));
        store_input(input);
        input.close();
    });
}

Datum xquery_remove(PG_FUNCTION_ARGS) {
    return within_max_memory([&] {
        prevent_if_read_only("xquery_remove()");
        const Oid collection = existing_collection(required_text(fcinfo, 0, "collection"));
        return BoolGetDatum(remove_document(collection, required_text(fcinfo, 1, "uri")));
    });
}

Datum xquery_paths(PG_FUNCTION_ARGS) {
    InitMaterializedSRF(fcinfo, 0);
    return within_max_memory([&] {
        const auto& result = *reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
        int count = 0;
        xq::list_paths(*read_collection(existing_collection(required_text(fcinfo, 0, "collection"))),
                       [&](const xq::ListedPath& path) { add_listed_path(result, ++count, path); });
        return Datum();
    });
}
