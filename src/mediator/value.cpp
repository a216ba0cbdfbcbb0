#include "mediator/value.h"

#include <fmt/core.h>

#include "xdm/host.h"

namespace xq::mediator {
namespace {

bool is_number_type(const SequenceType& type) {
    return type.kind == ItemKind::atomic && (type.atomic == AtomicType::numeric || is_numeric(type.atomic));
}

bool is_string_type(const SequenceType& type) {
    return type.kind == ItemKind::atomic && type.atomic == AtomicType::string;
}

Code argument_for(const SequenceType& parameter, const Value& value) {
    if (is_string_type(parameter))
        return value.as_string();
    if (is_number_type(parameter) && parameter.atomic != AtomicType::integer)
        return value.as_number();
    const bool takes_anything =
        parameter.kind != ItemKind::atomic || parameter.atomic == AtomicType::any_atomic;
    return takes_anything ? value.code : value.as_untyped();
}

std::vector<Code> followed_by(std::vector<Code> first, const std::vector<std::string>& literals) {
    first.insert(first.end(), literals.begin(), literals.end());
    return first;
}

struct Converted {
    Value value;
    Occurrence occurrence = Occurrence::exactly_one;
};

Converted apply(const Conversion& conversion, const Value& value, Vocabulary& vocabulary) {
    using Type = Value::Type;
    switch (conversion.kind) {
    case Conversion::Kind::fields:
        return {{call(vocabulary.fields_function(), followed_by({value.as_string()}, conversion.arguments)),
                 Type::untyped},
                Occurrence::zero_or_one};
    case Conversion::Kind::arithmetic: {
        const bool adds = conversion.name == "+" || conversion.name == "-";
        return {{infix(value.as_number(), conversion.name, conversion.arguments[0],
                       adds ? Level::addition : Level::multiplication),
                 Type::number}};
    }
    case Conversion::Kind::sql: {
        const Code rows = call("sql:query", followed_by({string_literal(conversion.name), value.as_content()},
                                                        conversion.arguments));
        return {{{rows.text() + "/*", Level::path}, Type::node}, Occurrence::zero_or_more};
    }
    case Conversion::Kind::xquery:
        break;
    }
    const SequenceType& result = conversion.result;
    // These give nothing only for nothing.
    const bool is_total = is_number_type(result) && result.occurrence == Occurrence::zero_or_one;
    return {{call(vocabulary.builtin(conversion.name),
                  followed_by({argument_for(conversion.parameter, value)}, conversion.arguments)),
             is_string_type(result)   ? Type::string
             : is_number_type(result) ? Type::number
                                      : Type::other},
            is_total ? Occurrence::exactly_one : result.occurrence};
}

}  // namespace

// The call of data() tells a reader of the view that the node atomizes just as the global one does.
Code Value::as_content() const {
    if (type == Type::untyped_node)
        return call("data", {code});
    return type == Type::untyped || type == Type::string || type == Type::number ? code
                                                                                 : call("string", {code});
}

Code Value::as_string() const {
    return type == Type::number || type == Type::other ? call("string", {code}) : code;
}

// Decimal, so that cents divided by 100 are exact.
Code Value::as_number() const {
    return type == Type::number ? code : call("xs:decimal", {code});
}

Code Value::as_untyped() const {
    return type == Type::untyped || type == Type::untyped_node ? code : call("xs:untypedAtomic", {code});
}

Value merged(std::vector<Code> parts) {
    return {call("string-join", {Code::list(std::move(parts)), string_literal(" ")})};
}

Code convert(const Value& value, std::span<const Conversion> conversions, std::string_view variable_hint,
             Vocabulary& vocabulary, const std::function<Code(const Value&)>& then) {
    check_stack();
    if (conversions.empty())
        return then(value);
    const auto go_on = [&](const Value& next) {
        return convert(next, conversions.subspan(1), variable_hint, vocabulary, then);
    };
    const Converted converted = apply(conversions[0], value, vocabulary);
    if (converted.occurrence == Occurrence::exactly_one)
        return go_on(converted.value);
    return vocabulary.with_variable(variable_hint, [&](const Code& variable) {
        const bool is_optional = converted.occurrence == Occurrence::zero_or_one;
        return Code::loop({is_optional ? Clause::Kind::optional : Clause::Kind::each, converted.value.code,
                           variable.text()},
                          go_on({variable.seal(), converted.value.type}));
    });
}

std::string conversion_query(const Operation& operation, std::size_t value_count) {
    std::vector<Code> parts;
    for (const std::size_t place : operation.order_of(value_count))
        parts.emplace_back(fmt::format("$values[{}]", place + 1));
    Vocabulary vocabulary;
    const Code body = convert(merged(std::move(parts)), operation.conversions, "value", vocabulary,
                              [](const Value& value) { return value.as_content(); });
    return vocabulary.function_declarations(body.text()) + body.text();
}

}  // namespace xq::mediator
