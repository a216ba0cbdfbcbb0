#include "pg/catalog/mediator_mapping.h"

#include <fmt/format.h>

#include <algorithm>

#include "pg/catalog/catalog.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"

extern "C" {
#include "utils/catcache.h"
}

namespace xq::pg {
namespace {

struct Candidate {
    Oid oid;
    Oid schema;
    oidvector* types;
};

bool takes(const FormData_pg_proc& function, int arity) {
    return function.prokind == PROKIND_FUNCTION && arity <= function.pronargs &&
           arity >= function.pronargs - function.pronargdefaults &&
           get_typtype(function.prorettype) != TYPTYPE_PSEUDO &&
           std::none_of(function.proargtypes.values, function.proargtypes.values + function.pronargs,
                        [](Oid type) { return get_typtype(type) == TYPTYPE_PSEUDO; });
}

// Those of the first schema that has any. Privileges count when it is called, so that a name means the same
// to every reader.
std::vector<Candidate> candidates_for(const std::string& name, int arity, const SearchPath& path) {
    const List* all = call_server([&] {
        List* found = NIL;
        CatCList* list = SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(name.c_str()));
        for (int index = 0; index < list->n_members; ++index) {
            const auto* form = reinterpret_cast<Form_pg_proc>(GETSTRUCT(&list->members[index]->tuple));
            if (!takes(*form, arity))
                continue;
            const Candidate entry = {form->oid, form->pronamespace,
                                     buildoidvector(form->proargtypes.values, arity)};
            found = lappend(found, memcpy(palloc(sizeof entry), &entry, sizeof entry));
        }
        ReleaseSysCacheList(list);
        return found;
    });
    std::vector<Candidate> candidates;
    for (auto schema = path.begin(); schema != path.end() && candidates.empty(); ++schema) {
        for (int index = 0; index < list_length(all); ++index) {
            if (const auto* entry = static_cast<const Candidate*>(list_nth(all, index));
                entry->schema == *schema)
                candidates.push_back(*entry);
        }
    }
    return candidates;
}

// A local value is text, and failing that a number.
void keep_preferred(std::vector<Candidate>& candidates) {
    for (const Oid preferred : {TEXTOID, NUMERICOID}) {
        const auto is_other = [&](const Candidate& candidate) {
            return candidate.types->values[0] != preferred;
        };
        if (!std::all_of(candidates.begin(), candidates.end(), is_other))
            std::erase_if(candidates, is_other);
    }
}

// As SQL reads it: [schema.]name, folded to lower case outside quotes. Empty if it is no such name.
std::vector<std::string> name_parts(std::string_view name) {
    std::string encoded = from_utf8(name);
    const List* list = call_server([&] {
        List* parts = NIL;
        return SplitIdentifierString(encoded.data(), '.', &parts) && list_length(parts) <= 2 ? parts : NIL;
    });
    std::vector<std::string> parts;
    parts.reserve(list_length(list));
    for (int index = 0; index < list_length(list); ++index)
        parts.emplace_back(static_cast<const char*>(list_nth(list, index)));
    return parts;
}

std::string statement_for(const std::vector<std::string>& parts, std::size_t arity, const oidvector* types) {
    std::vector<std::string> names;
    names.reserve(parts.size());
    for (const std::string& part : parts)
        names.push_back(quote_name(to_utf8(part)));
    std::vector<std::string> arguments;
    for (std::size_t index = 0; index < arity; ++index) {
        arguments.push_back(fmt::format("${}", index + 1));
        if (types)
            arguments.back() +=
                "::" + to_utf8(call_server([&] {
                    return format_type_extended(types->values[index], -1,
                                                FORMAT_TYPE_FORCE_QUALIFY | FORMAT_TYPE_TYPEMOD_GIVEN);
                }));
    }
    return fmt::format("SELECT {}({}) AS value", fmt::join(names, "."), fmt::join(arguments, ", "));
}

}  // namespace

mediator::SqlFunctions sql_functions(const SearchPath& path, std::set<Oid>& found) {
    return [&](std::string_view name, std::size_t arity) -> std::optional<std::string> {
        const ScratchMemory scratch;
        const std::vector<std::string> parts = name_parts(name);
        if (parts.empty() || arity > FUNC_MAX_ARGS)
            return std::nullopt;
        const SearchPath schemas = parts.size() == 2 ? SearchPath{find_schema(to_utf8(parts[0]))} : path;
        std::string function = parts.back();
        std::vector<Candidate> candidates = candidates_for(function, static_cast<int>(arity), schemas);
        if (candidates.empty() && parts.size() == 1 && name.size() < NAMEDATALEN)
            candidates = candidates_for(function = from_utf8(name), static_cast<int>(arity), schemas);
        keep_preferred(candidates);
        // A restore must go on, and record the other dependencies.
        if (candidates.size() != 1 && !check_function_bodies)
            return statement_for(parts, arity, nullptr);
        if (candidates.empty())
            return std::nullopt;
        if (candidates.size() > 1)
            throw Error("XPST0017", fmt::format("function {} is not unique", name))
                .with_hint("Write an SQL function that takes text and calls the one that you mean.");
        const Candidate& chosen = candidates[0];
        found.insert(chosen.oid);
        return statement_for({call_server([&] { return get_namespace_name(chosen.schema); }), function},
                             arity, chosen.types);
    };
}

mediator::Mapping read_mapping(std::string_view ddxmi, const SearchPath& path, std::set<Oid>& functions) {
    return mediator::read_mapping(ddxmi, sql_functions(path, functions));
}

}  // namespace xq::pg
