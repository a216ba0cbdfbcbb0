#include "pg/collection/sql.h"

#include <fmt/core.h>

#include <charconv>

#include "collection/path_table.h"
#include "xdm/host.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"

namespace xq::pg {
namespace {

TextRows rows_of(const SPITupleTable& table) {
    TextRows rows(table.numvals);
    for (std::size_t index = 0; index < rows.size(); ++index) {
        check_interrupts();
        for (int column = 1; column <= table.tupdesc->natts; ++column) {
            const char* text =
                call_server([&] { return SPI_getvalue(table.vals[index], table.tupdesc, column); });
            rows[index].push_back(text ? to_utf8(text) : "");
        }
    }
    return rows;
}

// Calls execute(types, values) in SPI.
template <class Execute>
TextRows run_in_spi(TextArguments arguments, const Execute& execute) {
    call_server(SPI_connect);
    std::vector<Oid> types(arguments.size(), TEXTOID);
    std::vector<Datum> values;
    for (const std::string_view argument : arguments)
        values.push_back(text_datum(argument));
    const SPITupleTable* table = call_server([&] {
        if (const int result = execute(types, values.data()); result < 0)
            elog(ERROR, "could not run a statement of a collection: %s", SPI_result_code_string(result));
        return SPI_tuptable;
    });
    TextRows rows = table ? rows_of(*table) : TextRows();
    call_server(SPI_finish);
    return rows;
}

TextRows run_sql(std::string_view sql, TextArguments arguments, bool is_read_only) {
    const std::string encoded = from_utf8(sql);
    return run_in_spi(arguments, [&](std::vector<Oid>& types, Datum* values) {
        return SPI_execute_with_args(encoded.c_str(), static_cast<int>(types.size()), types.data(), values,
                                     nullptr, is_read_only, 0);
    });
}

}  // namespace

TextRows select_text(std::string_view sql, TextArguments arguments) {
    return run_sql(sql, arguments, true);
}

TextRows execute_sql(std::string_view sql, TextArguments arguments) {
    return run_sql(sql, arguments, false);
}

TextRows KeptSelects::select(const std::string& sql, TextArguments arguments) {
    auto& kept = plans_[sql];
    const std::string encoded = kept ? "" : from_utf8(sql);
    return run_in_spi(arguments, [&](std::vector<Oid>& types, Datum* values) {
        if (!kept) {
            SPIPlanPtr plan = SPI_prepare(encoded.c_str(), static_cast<int>(types.size()), types.data());
            if (const int result = plan ? SPI_keepplan(plan) : SPI_result; result < 0)
                return result;
            kept.reset(plan);
        }
        return SPI_execute_plan(kept.get(), values, nullptr, true, 0);
    });
}

std::int64_t integer_of(std::string_view text) {
    std::int64_t value = 0;
    std::from_chars(text.data(), text.data() + text.size(), value);
    return value;
}

std::string quoted_name(std::string_view name) {
    std::string quoted = "\"";
    for (const char c : name)
        quoted.append(c == '"' ? 2 : 1, c);
    return quoted + '"';
}

void with_snapshot(Seeing seeing, const std::function<void()>& action) {
    call_server([&] {
        CommandCounterIncrement();
        PushCopiedSnapshot(seeing == Seeing::latest ? GetLatestSnapshot() : GetTransactionSnapshot());
        UpdateActiveSnapshotCommandId();
    });
    run_then_restore(action, PopActiveSnapshot);
}

void with_setting(const char* name, const char* value, const std::function<void()>& action) {
    const int level = NewGUCNestLevel();
    call_server(
        [&] { set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false); });
    run_then_restore(action, [&] { call_server([&] { AtEOXact_GUC(true, level); }); });
}

void send_notice(std::string_view message, std::string_view detail, std::string_view hint) {
    const std::string texts[] = {from_utf8(message), from_utf8(detail), from_utf8(hint)};
    call_server([&] {
        ereport(NOTICE, errmsg_internal("%s", texts[0].c_str()),
                detail.empty() ? 0 : errdetail_internal("%s", texts[1].c_str()),
                hint.empty() ? 0 : errhint("%s", texts[2].c_str()));
    });
}

CollectionSchema::CollectionSchema(Oid oid) : oid(oid) {
    const ScratchMemory scratch;
    const char* found = call_server([&] { return get_namespace_name(oid); });
    if (!found)
        throw UsageError(ERRCODE_UNDEFINED_SCHEMA, "the collection has been dropped");
    name = to_utf8(found);
}

std::string CollectionSchema::qualified(std::string_view table) const {
    return quoted_name(name) + "." + quoted_name(table);
}

Oid CollectionSchema::table_oid(std::string_view table) const {
    const std::string encoded = from_utf8(table);
    const Oid found = call_server([&] { return get_relname_relid(encoded.c_str(), oid); });
    if (!OidIsValid(found))
        damaged_collection(name, fmt::format(R"(table "{}" is missing)", table));
    return found;
}

bool CollectionSchema::is_owned() const {
    const Oid documents = table_oid(documents_table);
    return call_server([&] { return pg_class_ownercheck(documents, GetUserId()); });
}

}  // namespace xq::pg
