#include "pg/catalog/signature.h"

#include <fmt/core.h>

#include "catalog/table.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"

namespace xq::pg {
namespace {

struct CatalogEntry {
    char kind;
    Oid result;
    bool returns_set;
    bool is_mapping;
    int count;
    Oid* types;
    char** names;  // null if none has one
    char* modes;   // null if all are IN
};

CatalogEntry read_catalog(Oid function) {
    HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
    if (!HeapTupleIsValid(tuple))
        elog(ERROR, "cache lookup failed for function %u", function);
    const auto* form = reinterpret_cast<Form_pg_proc>(GETSTRUCT(tuple));
    CatalogEntry entry = {form->prokind, form->prorettype, form->proretset,
                          form->prolang == get_language_oid("ddxmi", true)};
    entry.count = get_func_arg_info(tuple, &entry.types, &entry.names, &entry.modes);
    ReleaseSysCache(tuple);
    return entry;
}

void refuse_pseudo_type(Oid type, std::string_view verb) {
    if (call_server([&] { return get_typtype(type); }) == TYPTYPE_PSEUDO)
        throw UsageError(ERRCODE_FEATURE_NOT_SUPPORTED,
                         fmt::format("XQuery functions cannot {} type {}", verb,
                                     to_utf8(call_server([&] { return format_type_be(type); }))));
}

}  // namespace

FunctionSignature read_signature(Oid function) {
    const ScratchMemory scratch;
    const CatalogEntry entry = call_server([&] { return read_catalog(function); });
    if (entry.is_mapping &&
        (entry.kind != PROKIND_FUNCTION || entry.count > 0 || entry.returns_set || entry.result != XMLOID))
        throw UsageError(ERRCODE_INVALID_FUNCTION_DEFINITION,
                         "a mediated document must take no arguments and return xml",
                         "Write CREATE FUNCTION name() RETURNS xml LANGUAGE ddxmi STABLE AS ...");
    if (entry.kind != PROKIND_FUNCTION)
        throw UsageError(ERRCODE_FEATURE_NOT_SUPPORTED,
                         fmt::format("{} cannot be written in XQuery",
                                     entry.kind == PROKIND_PROCEDURE ? "procedures" : "window functions"));
    if (entry.result != RECORDOID && entry.result != VOIDOID)
        refuse_pseudo_type(entry.result, "return");

    FunctionSignature signature = {.result = entry.result, .returns_set = entry.returns_set};
    for (int index = 0; index < entry.count; ++index) {
        const char mode = entry.modes ? entry.modes[index] : PROARGMODE_IN;
        const bool is_input = mode != PROARGMODE_OUT && mode != PROARGMODE_TABLE;
        const std::string name = entry.names ? to_utf8(entry.names[index]) : "";
        refuse_pseudo_type(entry.types[index], is_input ? "accept" : "return");
        if (name.empty())
            throw UsageError(ERRCODE_INVALID_FUNCTION_DEFINITION,
                             fmt::format("argument {} of an XQuery function has no name", index + 1),
                             "The body knows each argument by its name: f(id integer) has the variable $id.");
        if (is_input)
            signature.inputs.push_back({QName(xml_name(name)), entry.types[index]});
        if (!is_input || mode == PROARGMODE_INOUT)
            signature.output_names.push_back(name);
    }
    if (signature.is_library() && (entry.count > 0 || entry.returns_set))
        throw UsageError(ERRCODE_INVALID_FUNCTION_DEFINITION,
                         "a library module cannot have arguments or return a set",
                         "An XQuery function that returns void holds a library module.");
    return signature;
}

}  // namespace xq::pg
