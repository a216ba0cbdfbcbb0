#include "pg/runtime/select.h"

#include <fmt/core.h>

#include <algorithm>

#include "catalog/view_tree.h"
#include "xdm/host.h"
#include "xdm/tree/tree_builder.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/statement.h"
#include "pg/types/target.h"

namespace xq::pg {
namespace {

using ::Node;  // the server's macros name it

// That of the same value as an SQL literal. The statement decides for strings and untyped values.
Oid literal_type(const Sequence& items) {
    const Sequence values = items.size() == 1 && !items.front().is_function() ? atomize(items) : Sequence();
    if (values.empty())
        return InvalidOid;
    const Atomic& value = values.front().atomic();
    if (const std::optional<std::int64_t> number = value.as_int64())
        return *number >= PG_INT32_MIN && *number <= PG_INT32_MAX ? INT4OID : INT8OID;
    switch (primitive_type(value.type())) {
    case AtomicType::integer:
    case AtomicType::decimal:
        return NUMERICOID;
    case AtomicType::float32:
        return FLOAT4OID;
    case AtomicType::float64:
        return FLOAT8OID;
    case AtomicType::boolean:
        return BOOLOID;
    case AtomicType::date:
        return DATEOID;
    case AtomicType::date_time:
        return value.as_date_time().timezone ? TIMESTAMPTZOID : TIMESTAMPOID;
    case AtomicType::duration:
        return INTERVALOID;
    default:
        return InvalidOid;
    }
}

struct ParameterTypes {
    Oid* oids;
    int count;
};

// In "$1::int[]" and "= ANY($1)" the statement decides, so that a sequence of one is an array too.
bool release_stated_types(Node* node, ParameterTypes* types) {
    if (!node)
        return false;
    const Node* operand = nullptr;
    if (IsA(node, TypeCast))
        operand = castNode(TypeCast, node)->arg;
    if (IsA(node, A_Expr) &&
        (castNode(A_Expr, node)->kind == AEXPR_OP_ANY || castNode(A_Expr, node)->kind == AEXPR_OP_ALL))
        operand = castNode(A_Expr, node)->rexpr;
    if (operand && IsA(operand, ParamRef)) {
        if (const int number = reinterpret_cast<const ParamRef*>(operand)->number;
            number >= 1 && number <= types->count)
            types->oids[number - 1] = InvalidOid;
    }
    const auto walker = reinterpret_cast<void (*)()>(release_stated_types);
    return raw_expression_tree_walker(node, reinterpret_cast<bool (*)()>(walker), types);
}

// Otherwise the client would look for the position in its own statement.
void point_into_statement(void* statement) {
    if (const int position = geterrposition(); position > 0) {
        errposition(0);
        internalerrposition(position);
        internalerrquery(static_cast<const char*>(statement));
    }
}

// Null for anything but one SELECT.
::Query* analyze(char* statement, ParameterTypes& types) {
    ErrorContextCallback callback = {error_context_stack, point_into_statement, statement};
    error_context_stack = &callback;
    const List* parsed = pg_parse_query(statement);
    RawStmt* raw = list_length(parsed) == 1 ? linitial_node(RawStmt, parsed) : nullptr;
    ::Query* query = nullptr;
    if (raw && IsA(raw->stmt, SelectStmt)) {
        release_stated_types(raw->stmt, &types);
        query = parse_analyze_varparams(raw, statement, &types.oids, &types.count, nullptr);
    }
    error_context_stack = callback.previous;
    return query;
}

class Select {
public:
    Select(std::string_view statement, std::span<const Sequence> parameters, Types& types,
           InvalidCharacters& characters)
        : text_{std::string(statement)}, characters_(characters) {
        const std::size_t bytes = parameters.size() * sizeof(Oid);
        ParameterTypes inferred = {call_server([&] { return static_cast<Oid*>(palloc(bytes)); }),
                                   static_cast<int>(parameters.size())};
        std::transform(parameters.begin(), parameters.end(), inferred.oids, literal_type);
        std::string encoded = from_utf8(statement);
        const ::Query* query = call_server([&] { return analyze(encoded.data(), inferred); });
        if (!query || query->commandType != CMD_SELECT || query->hasModifyingCTE || query->hasForUpdate)
            throw UsageError(ERRCODE_READ_ONLY_SQL_TRANSACTION,
                             "sql:query() takes one SELECT statement that writes and locks nothing");
        if (inferred.count > std::ssize(parameters))
            throw UsageError(ERRCODE_UNDEFINED_PARAMETER,
                             fmt::format("sql:query() has no value for parameter ${}", inferred.count));
        for (std::size_t index = 0; index < parameters.size(); ++index) {
            const Oid type = inferred.oids[index];
            add_parameter(parameters[index], OidIsValid(type) && type != UNKNOWNOID ? type : TEXTOID, types);
        }
        for (int index = 0; index < list_length(query->targetList); ++index) {
            if (const auto* entry = list_nth_node(TargetEntry, query->targetList, index); !entry->resjunk)
                add_column(*entry, types);
        }
    }

    Sequence run() {
        PreparedStatement statement(text_, {});
        const std::unique_ptr<Cursor> cursor = statement.open(arguments_);
        Sequence tuples;
        while (const Cell* row = cursor->next()) {
            check_interrupts();
            tuples.push_back(tuple(row));
        }
        return tuples;
    }

private:
    void add_parameter(const Sequence& items, Oid type, Types& types) {
        if (call_server([&] { return get_typtype(type); }) == TYPTYPE_PSEUDO)
            throw UsageError(
                ERRCODE_INDETERMINATE_DATATYPE,
                fmt::format("parameter ${} of sql:query() has a pseudo-type", arguments_.size() + 1));
        const Target target(type, -1, fmt::format("parameter ${}", arguments_.size() + 1));
        const NullableDatum value = target.value(items, characters_);
        text_.parameters.push_back({&types.find(type)});
        arguments_.emplace_back(Cell{value.value, value.isnull});
    }

    void add_column(const TargetEntry& entry, Types& types) {
        const std::string name = to_utf8(entry.resname);
        const Oid type = call_server([&] { return exprType(reinterpret_cast<const Node*>(entry.expr)); });
        columns_.push_back({name, fmt::format("column \"{}\" of sql:query()", name), QName(xml_name(name)),
                            &types.find(type)});
        text_.results.push_back(columns_.back().type);
    }

    xq::Node tuple(const Cell* row) const {
        TreeBuilder builder;
        builder.start_element(tuple_name());
        for (const Column& column : columns_) {
            if (const Cell cell = *row++; !cell.is_null) {
                builder.start_element(column.name);
                column.type->build(cell, builder, ColumnText(characters_, column.description));
                builder.end();
            }
        }
        return builder.finish();
    }

    SqlText text_;
    InvalidCharacters& characters_;
    std::vector<Argument> arguments_;
    std::vector<Column> columns_;
};

}  // namespace

Sequence select_tuples(std::string_view statement, std::span<const Sequence> parameters, Types& types,
                       InvalidCharacters& characters) {
    const ScratchMemory scratch;
    return Select(statement, parameters, types, characters).run();
}

}  // namespace xq::pg
