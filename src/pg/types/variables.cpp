#include "pg/types/variables.h"

#include "catalog/invalid_characters.h"
#include "catalog/view_tree.h"
#include "xdm/atomic/cast.h"
#include "xdm/characters.h"
#include "xdm/host.h"
#include "xdm/map.h"
#include "xdm/tree/tree_builder.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"
#include "pg/types/type_writers.h"

namespace xq::pg {
namespace {

class JsonReader {
public:
    explicit JsonReader(Jsonb* json)
        : iterator_(call_server([&] { return JsonbIteratorInit(&json->root); })) {}

    JsonbIteratorToken advance() {
        return token_ = call_server([&] { return JsonbIteratorNext(&iterator_, &value_, false); });
    }
    std::string string() const {
        return to_utf8({value_.val.string.val, static_cast<std::size_t>(value_.val.string.len)});
    }

    // The value that starts at the current token.
    Sequence value() {
        check_stack();
        if (token_ == WJB_BEGIN_ARRAY) {
            Sequence items;
            while (advance() != WJB_END_ARRAY)
                items.append(value());
            return items;
        }
        if (token_ == WJB_BEGIN_OBJECT) {
            const auto map = make_ref<Map>();
            while (advance() == WJB_KEY) {
                Atomic key = Atomic::string(string());
                advance();
                map->put(std::move(key), value());
            }
            return map;
        }
        return scalar();
    }

private:
    Sequence scalar() const {
        if (value_.type == jbvString)
            return Atomic::untyped(string());
        if (value_.type == jbvBool)
            return Atomic::boolean(value_.val.boolean);
        if (value_.type != jbvNumeric)
            return {};
        std::string buffer;
        const std::string_view text =
            writer_for(NUMERICOID)(PointerGetDatum(value_.val.numeric), NUMERICOID, buffer);
        return cast_text(
            text, text.find('.') == std::string_view::npos ? AtomicType::integer : AtomicType::decimal);
    }

    JsonbIterator* iterator_;
    JsonbIteratorToken token_ = WJB_DONE;
    JsonbValue value_ = {};
};

// Any other key names no variable that a query could use.
std::optional<QName> variable_name(std::string_view key) {
    const std::size_t brace = key.starts_with("Q{") ? key.find('}') : std::string_view::npos;
    const std::string_view local = key.substr(brace + 1);
    if (!is_ncname(local))
        return std::nullopt;
    return brace == std::string_view::npos ? QName(local) : QName(key.substr(2, brace - 2), "", local);
}

Sequence read_json(Datum value, const Type& type) {
    JsonReader reader(call_server([&] {
        if (type.oid == JSONOID)
            value = DirectFunctionCall1(jsonb_in, CStringGetDatum(TextDatumGetCString(value)));
        return DatumGetJsonbP(value);
    }));
    reader.advance();
    return reader.value();
}

Sequence read_array(Datum value, const Type& member, const QName& variable) {
    Datum* values = nullptr;
    bool* nulls = nullptr;
    int count = 0;
    call_server([&] {
        ArrayType* array = DatumGetArrayTypeP(value);
        deconstruct_array(array, ARR_ELEMTYPE(array), member.length, member.by_value, member.alignment,
                          &values, &nulls, &count);
    });
    Sequence items;
    for (int index = 0; index < count; ++index) {
        check_interrupts();
        items.append(read_argument({values[index], nulls[index]}, member, variable));
    }
    return items;
}

Node read_node(Datum value, const Type& type, const QName& variable) {
    TreeBuilder builder;
    if (type.kind == SqlKind::xml)
        builder.start_document();
    else
        builder.start_element(tuple_name());
    InvalidCharacters characters(false);
    type.build({value, false}, builder, ColumnText(characters, "argument $" + variable.lexical()));
    return builder.finish();
}

}  // namespace

Sequence read_argument(NullableDatum argument, const Type& type, const QName& variable) {
    check_stack();
    if (argument.isnull)
        return {};
    const ScratchMemory scratch;
    if (type.oid == JSONOID || type.oid == JSONBOID)
        return read_json(argument.value, type);
    if (type.kind == SqlKind::array)
        return read_array(argument.value, server_type(*type.element), variable);
    if (type.is_structured())
        return read_node(argument.value, type, variable);
    const std::string_view text = type.text({argument.value, false});
    return type.column_type ? column_value(text, *type.column_type) : Atomic::untyped(text);
}

std::vector<std::pair<QName, Sequence>> read_variables(Datum jsonb) {
    const ScratchMemory scratch;
    JsonReader reader(call_server([&] { return DatumGetJsonbP(jsonb); }));
    if (reader.advance() != WJB_BEGIN_OBJECT)
        throw UsageError(ERRCODE_INVALID_PARAMETER_VALUE, "vars must be a JSON object",
                         "Each key binds the variable of that name, as in '{\"id\": 42}'.");
    std::vector<std::pair<QName, Sequence>> variables;
    while (reader.advance() == WJB_KEY) {
        const std::optional<QName> name = variable_name(reader.string());
        reader.advance();
        if (Sequence value = reader.value(); name)
            variables.emplace_back(*name, std::move(value));
    }
    return variables;
}

}  // namespace xq::pg
