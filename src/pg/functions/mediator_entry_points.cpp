// The SQL functions for path trees, mappings and local queries.
#include <fmt/core.h>

#include <array>
#include <unordered_set>

#include "analysis/name_check.h"
#include "catalog/collection.h"
#include "engine/query.h"
#include "mediator/check.h"
#include "mediator/global_view.h"
#include "mediator/local_query.h"
#include "mediator/path_tree.h"
#include "mediator/value.h"
#include "syntax/places.h"
#include "syntax/walk.h"
#include "xdm/characters.h"
#include "xdm/parse/xml_reader.h"

#include "pg/catalog/mediator_mapping.h"
#include "pg/catalog/server_database.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/memory.h"
#include "pg/runtime/session.h"
#include "pg/runtime/settings.h"

extern "C" {
PG_FUNCTION_INFO_V1(xquery_path_nodes);
PG_FUNCTION_INFO_V1(xquery_xml_path_nodes);
PG_FUNCTION_INFO_V1(xquery_dtd_path_nodes);
PG_FUNCTION_INFO_V1(xquery_convert);
PG_FUNCTION_INFO_V1(xquery_mapping_view);
PG_FUNCTION_INFO_V1(xquery_local_queries);
}

namespace xq::pg {
namespace {

using mediator::PathTree;

// Calls action(ServerDatabase&) under the limits of a query.
template <class Action>
Datum with_database(const Action& action) {
    return called_by_server([&] {
        MemoryAccount account = {.limit = max_memory()};
        const Charging charging(account);
        Session session;
        const Session::Entered entered(session);
        ServerDatabase database(current_search_path());
        const Datum result = action(database);
        session.finish();
        return result;
    });
}

std::string text_argument(FunctionCallInfo fcinfo, int index) {
    return to_utf8(varlena_bytes(PG_GETARG_DATUM(index)));
}

template <std::size_t count>
void put_row(FunctionCallInfo fcinfo, const std::array<NullableDatum, count>& row) {
    std::array<Datum, count> values = {};
    std::array<bool, count> nulls = {};
    for (std::size_t index = 0; index < count; ++index) {
        values[index] = row[index].value;
        nulls[index] = row[index].isnull;
    }
    const auto* result = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
    call_server(
        [&] { tuplestore_putvalues(result->setResult, result->setDesc, values.data(), nulls.data()); });
}

NullableDatum nullable_text(const std::optional<std::string>& text) {
    return {text ? text_datum(*text) : 0, !text};
}

// The result's columns may be just the first few.
Datum put_tree(FunctionCallInfo fcinfo, const PathTree& tree, bool has_data) {
    tree.for_each_row([&](const PathTree::Row& row) {
        const ScratchMemory scratch;
        put_row<8>(fcinfo, {nullable_text(row.index), nullable_text(row.path), nullable_text(row.label),
                            nullable_text(row.has), NullableDatum{Int32GetDatum(row.shapes), false},
                            NullableDatum{Int64GetDatum(row.occurrences), !has_data},
                            nullable_text(row.sample), NullableDatum{BoolGetDatum(row.is_cut), false}});
    });
    return 0;
}

// The arguments after the first that the declaration leaves out have their defaults.
bool by_shape(FunctionCallInfo fcinfo) {
    return PG_NARGS() < 2 || PG_GETARG_BOOL(1);
}

Sequence strings_of(Datum array) {
    Datum* values = nullptr;
    bool* nulls = nullptr;
    int count = 0;
    call_server([&] {
        deconstruct_array(DatumGetArrayTypeP(array), TEXTOID, -1, false, TYPALIGN_INT, &values, &nulls,
                          &count);
    });
    Sequence strings;
    for (int index = 0; index < count; ++index)
        strings.push_back(Item(Atomic::string(nulls[index] ? "" : to_utf8(varlena_bytes(values[index])))));
    return strings;
}

mediator::ResultShape result_shape(const std::string& name) {
    if (name != "global" && name != "local")
        throw UsageError(ERRCODE_INVALID_PARAMETER_VALUE,
                         fmt::format("shape {} is unknown", quote_value(name)),
                         R"(The shapes are "global" and "local".)");
    return name == "local" ? mediator::ResultShape::local : mediator::ResultShape::global;
}

// Unlike all_bodies(), it needs no names bound.
std::vector<const Expr*> unbound_bodies(const Module& module) {
    std::vector<const Expr*> bodies = {module.main.expr};
    if (module.context_item)
        bodies.push_back(module.context_item->value.expr);
    for (const VariableDeclaration& global : module.globals)
        bodies.push_back(global.value.expr);
    for (const FunctionDeclaration* function : module.functions)
        bodies.push_back(function->body.expr);
    std::erase(bodies, nullptr);

    std::size_t searched = 0;
    while (searched < bodies.size()) {
        for_each_expr(*bodies[searched++], [&](const Expr& expr) {
            if (const auto* function = std::get_if<FunctionDeclaration*>(&expr.detail))
                bodies.push_back((*function)->body.expr);
        });
    }
    return bodies;
}

// Every name, since any may be one that the caller of the local queries will supply.
Variables variables_named_in(const std::string& text, Database& database) {
    Module module(text);
    BaseViews views;
    Linker linker(module, database, views, {});
    with_places(module, [&] { parse_query(module, &linker); });
    std::unordered_set<QName, QNameHash> names;
    Variables variables;
    for (const Expr* body : unbound_bodies(module)) {
        for_each_expr(*body, [&](const Expr& expr) {
            if (expr.kind == ExprKind::variable && names.insert(expr.as<VariableUse>().name).second)
                variables.emplace_back(expr.as<VariableUse>().name, Sequence());
        });
    }
    return variables;
}

// The mediated documents that the query itself names, in the order of their first mention.
std::vector<std::pair<const StoredFunction*, mediator::GlobalQuery>> mediated_in(CompiledQuery& query) {
    std::map<std::uint32_t, std::pair<const Expr*, const StoredFunction*>> calls;
    for (const auto& [call, view] : query.links.sealed_views) {
        const auto* function = static_cast<const StoredFunction*>(view);
        if (function->mapping && query.module.unit_at(call->location).index == 0)
            calls[call->location.offset] = {call, function};
    }
    std::vector<std::pair<const StoredFunction*, mediator::GlobalQuery>> found;
    for (const auto& [offset, call] : calls) {
        const auto known = std::find_if(found.begin(), found.end(), [&call = call](const auto& entry) {
            return entry.first == call.second;
        });
        auto& entry = known != found.end()
                          ? *known
                          : found.emplace_back(call.second, mediator::GlobalQuery{query.module});
        entry.second.documents.insert(call.first);
    }
    return found;
}

// A mapping's names are looked up in its own schema, which need not be on the caller's path.
std::string name_for_caller(const std::string& name, const StoredFunction& function, Database& database) {
    const Document document = database.find_document(name, &function);
    if (const auto* stored = std::get_if<StoredDocument>(&document)) {
        const std::string prefix = stored->collection->name + "/";
        return equal_but_for_case(name.substr(0, prefix.size()), prefix) ? name : prefix + name;
    }
    const CatalogObject meant = find_named(name, Sought::document, function.search_path);
    if (!OidIsValid(meant.oid) || find_named(name, Sought::document, current_search_path()) == meant)
        return name;
    const ScratchMemory scratch;
    const char* qualified = call_server([&] {
        return meant.is_function ? psprintf("%s.%s", get_namespace_name(get_func_namespace(meant.oid)),
                                            get_func_name(meant.oid))
                                 : psprintf("%s.%s", get_namespace_name(get_rel_namespace(meant.oid)),
                                            get_rel_name(meant.oid));
    });
    return to_utf8(qualified);
}

void put_local_queries(FunctionCallInfo fcinfo, const StoredFunction& function,
                       const mediator::GlobalQuery& query, mediator::ResultShape shape,
                       ServerDatabase& database) {
    const mediator::Mapping& mapping = *function.mapping;
    for (std::size_t index = 0; index < mapping.locals.size(); ++index) {
        const std::string& name = mapping.locals[index];
        mediator::LocalDocument local = {name, mediator::resolve_ways(mapping, index)};
        if (!mediator::can_contribute(query, local.ways))
            continue;
        database.run_as(function, [&] {
            local.name = name_for_caller(name, function, database);
            local.outline = mediator::Outline::of_document(name, &function, database);
        });
        put_row<2>(fcinfo, {nullable_text(name), nullable_text(mediator::local_query(query, local, shape))});
    }
}

}  // namespace
}  // namespace xq::pg

using namespace xq::pg;
namespace mediator = xq::mediator;

Datum xquery_path_nodes(PG_FUNCTION_ARGS) {
    InitMaterializedSRF(fcinfo, 0);
    return with_database([&](ServerDatabase& database) {
        return put_tree(fcinfo, PathTree::of_document(text_argument(fcinfo, 0), by_shape(fcinfo), database),
                        true);
    });
}

Datum xquery_xml_path_nodes(PG_FUNCTION_ARGS) {
    InitMaterializedSRF(fcinfo, 0);
    return with_database([&](ServerDatabase& /*database*/) {
        PathTree tree(by_shape(fcinfo));
        tree.add_document(
            xq::read_xml_document(xq::trim_space(text_argument(fcinfo, 0)), xq::XmlForm::document));
        return put_tree(fcinfo, tree, true);
    });
}

Datum xquery_dtd_path_nodes(PG_FUNCTION_ARGS) {
    InitMaterializedSRF(fcinfo, 0);
    return with_database([&](ServerDatabase& /*database*/) {
        const std::string root = PG_NARGS() < 2 ? "" : text_argument(fcinfo, 1);
        return put_tree(fcinfo, PathTree(mediator::Outline::of_schema(text_argument(fcinfo, 0), root)),
                        false);
    });
}

Datum xquery_convert(PG_FUNCTION_ARGS) {
    return with_database([&](ServerDatabase& database) {
        const xq::Variables variables = {{xq::QName("values"), strings_of(PG_GETARG_DATUM(1))}};
        const std::size_t count = variables[0].second.size();
        if (count == 0)
            throw UsageError(ERRCODE_INVALID_PARAMETER_VALUE, "xquery_convert() needs a value");
        const SearchPath path = current_search_path();
        std::set<Oid> functions;
        const mediator::Operation operation =
            mediator::parse_operation(text_argument(fcinfo, 0), sql_functions(path, functions));
        std::optional<std::string> result;
        try {
            xq::PreparedQuery prepared({mediator::conversion_query(operation, count)}, variables, database);
            xq::Query query(prepared, {.variables = variables});
            while (const std::optional<xq::Item> item = query.next_item())
                result = (result ? *result + "\n" : "") + std::string(xq::string_value(*item));
        } catch (xq::Error& error) {
            error.detail.clear();  // a place in a text that the caller never saw
            throw;
        }
        fcinfo->isnull = !result;
        return nullable_text(result).value;
    });
}

Datum xquery_mapping_view(PG_FUNCTION_ARGS) {
    return with_database([&](ServerDatabase& database) {
        std::set<Oid> functions;
        const mediator::Mapping mapping =
            read_mapping(text_argument(fcinfo, 0), current_search_path(), functions);
        mediator::check_mapping(mapping, nullptr, database);
        return text_datum(mediator::global_view(mapping));
    });
}

Datum xquery_local_queries(PG_FUNCTION_ARGS) {
    InitMaterializedSRF(fcinfo, 0);
    return with_database([&](ServerDatabase& database) {
        const std::string text = text_argument(fcinfo, 0);
        const mediator::ResultShape shape = result_shape(text_argument(fcinfo, 1));
        xq::CompiledQuery query({.text = text, .goal = xq::QueryRequest::Goal::check},
                                variables_named_in(text, database), database);
        if (const std::optional<xq::Error>& unknown = query.links.unknown)
            xq::with_places(query.module, [&] { throw xq::Error(*unknown); });
        for (const auto& [function, global] : mediated_in(query))
            put_local_queries(fcinfo, *function, global, shape, database);
        return Datum{0};
    });
}
