// Sequence types, kind tests and the targets of casts.
#include <fmt/core.h>

#include "syntax/parse/grammar.h"
#include "xdm/characters.h"
#include "xdm/host.h"
#include "xdm/spelling.h"

namespace xq {
namespace {

constexpr int max_type_depth = 100;

struct KindKeyword {
    std::string_view keyword;
    std::optional<NodeKind> kind;
};

constexpr KindKeyword kind_keywords[] = {
    {"node", std::nullopt},
    {"text", NodeKind::text},
    {"element", NodeKind::element},
    {"attribute", NodeKind::attribute},
    {"comment", NodeKind::comment},
    {"document-node", NodeKind::document},
    {"processing-instruction", NodeKind::processing_instruction},
    {"namespace-node", NodeKind::namespace_node},
    {"schema-element", NodeKind::element},
    {"schema-attribute", NodeKind::attribute},
};

const KindKeyword* next_kind_keyword(Scanner& scanner) {
    scanner.token_start();
    for (const KindKeyword& candidate : kind_keywords) {
        if (scanner.looking_at_keyword(candidate.keyword) && scanner.at(candidate.keyword, "("))
            return &candidate;
    }
    return nullptr;
}

bool is_schema_type(const QName& name, std::string_view local) {
    return name.uri() == xs_namespace && name.local() == local;
}

std::string type_hint(const QName& name) {
    std::vector<std::string> names;
    for (int type = 0; type <= static_cast<int>(AtomicType::error); ++type)
        names.emplace_back(type_name(static_cast<AtomicType>(type)));
    const std::string_view local = name.local();
    if (local == "item" || local == "node" || local == "element" || local == "attribute" || local == "text")
        return fmt::format("Perhaps you meant \"{}()\".", local);
    return spelling_hint(fmt::format("xs:{}", local), names);
}

}  // namespace

std::optional<SequenceType> Parser::parse_type_declaration() {
    if (!scanner_.accept("as"))
        return std::nullopt;
    return parse_sequence_type();
}

SequenceType Parser::parse_sequence_type() {
    if (scanner_.accept("empty-sequence", "(")) {
        scanner_.expect(")");
        SequenceType empty;
        empty.kind = ItemKind::empty;
        return empty;
    }
    SequenceType type = parse_item_type();
    if (scanner_.accept("?"))
        type.occurrence = Occurrence::zero_or_one;
    else if (scanner_.accept("*"))
        type.occurrence = Occurrence::zero_or_more;
    else if (scanner_.accept("+"))
        type.occurrence = Occurrence::one_or_more;
    return type;
}

SequenceType Parser::parse_item_type() {
    check_stack();
    if (++type_depth_ > max_type_depth)
        throw LimitExceeded(fmt::format("type is nested more than {} levels deep", max_type_depth));
    SequenceType type;
    if (scanner_.accept("(")) {
        type = parse_item_type();
        scanner_.expect(")");
    } else if (scanner_.accept("item", "(")) {
        scanner_.expect(")");
    } else if (std::optional<NodeTest> test = parse_kind_test()) {
        type.kind = ItemKind::node;
        type.node = std::move(*test);
    } else if (scanner_.at("%") || scanner_.at("function", "(")) {
        parse_function_type(type);
    } else if (scanner_.at("map", "(") || scanner_.at("array", "(")) {
        parse_container_type(type);
    } else {
        type.kind = ItemKind::atomic;
        type.atomic = parse_atomic_type();
    }
    type.occurrence = Occurrence::exactly_one;
    --type_depth_;
    return type;
}

void Parser::parse_function_type(SequenceType& type) {
    type.kind = ItemKind::function;
    parse_annotations();
    scanner_.expect("function");
    scanner_.expect("(");
    if (scanner_.accept("*")) {
        scanner_.expect(")");
        return;
    }
    if (!scanner_.accept(")")) {
        do {
            type.nested.push_back(parse_sequence_type());
        } while (scanner_.expect_either(",", ")"));
    }
    scanner_.expect("as");
    type.nested.push_back(parse_sequence_type());
}

void Parser::parse_container_type(SequenceType& type) {
    type.kind = scanner_.expect_either("map", "array") ? ItemKind::map : ItemKind::array;
    scanner_.expect("(");
    if (!scanner_.accept("*")) {
        if (type.kind == ItemKind::map) {
            type.atomic = parse_atomic_type();
            scanner_.expect(",");
        }
        type.nested.push_back(parse_sequence_type());
    }
    scanner_.expect(")");
}

AtomicType Parser::parse_atomic_type() {
    const LexicalName written = scanner_.name("a type");
    const QName name = resolve_element_name(written);
    const std::optional<AtomicType> type = find_atomic_type(name);
    if (!type)
        report("XPST0051", fmt::format("{} is not an atomic type", name.lexical()), written.location,
               type_hint(name));
    return type.value_or(AtomicType::any_atomic);
}

CastTarget Parser::parse_cast_target() {
    const LexicalName written = scanner_.name("a type");
    const QName name = resolve_element_name(written);
    const std::optional<AtomicType> type = find_atomic_type(name);
    if ((type && is_abstract(*type)) || is_schema_type(name, "anySimpleType")) {
        report("XPST0080", fmt::format("cannot cast to the abstract type {}", name.lexical()),
               written.location);
    } else if (!type && !is_list_type(name)) {
        report("XQST0052", fmt::format("{} is not a simple type", name.lexical()), written.location,
               type_hint(name));
    }
    return {name, type, scanner_.accept("?"), namespaces_};
}

bool Parser::at_kind_test() {
    return next_kind_keyword(scanner_) != nullptr;
}

std::optional<NodeTest> Parser::parse_kind_test() {
    const KindKeyword* found = next_kind_keyword(scanner_);
    if (!found)
        return std::nullopt;
    scanner_.accept(found->keyword, "(");
    NodeTest test;
    test.kind = found->kind;
    if (found->keyword.starts_with("schema-")) {
        const LexicalName written = scanner_.name("a name");
        report("XPST0008", fmt::format("no schema declares \"{}\"", resolve(written).lexical()),
               written.location);
    } else if (!scanner_.at(")")) {
        if (test.kind == NodeKind::element || test.kind == NodeKind::attribute)
            parse_name_and_type(test);
        else if (test.kind == NodeKind::processing_instruction)
            parse_target_test(test);
        else if (test.kind == NodeKind::document)
            parse_document_test(test);
    }
    scanner_.expect(")");
    return test;
}

void Parser::parse_name_and_type(NodeTest& test) {
    const bool is_element = test.kind == NodeKind::element;
    if (!scanner_.accept("*")) {
        const LexicalName written = scanner_.name("a name or \"*\"");
        const QName name = is_element ? resolve_element_name(written) : resolve(written);
        test.name = {std::string(name.uri()), std::string(name.local())};
    }
    if (!scanner_.accept(","))
        return;
    const LexicalName written = scanner_.name("a type");
    test.type = resolve_element_name(written);
    test.nillable = is_element && scanner_.accept("?");
    if (!find_atomic_type(test.type) && !is_list_type(test.type) && !is_schema_type(test.type, "anyType") &&
        !is_schema_type(test.type, "anySimpleType") && !is_schema_type(test.type, "untyped")) {
        report("XPST0008", fmt::format("type {} does not exist", test.type.lexical()), written.location,
               type_hint(test.type));
    }
}

void Parser::parse_target_test(NodeTest& test) {
    const std::size_t start = scanner_.token_start();
    const std::string target = scanner_.at_string() ? collapse_space(scanner_.string_literal())
                                                    : std::string(scanner_.ncname("a name or a string"));
    if (!is_ncname(target)) {
        report("XPTY0004", fmt::format("\"{}\" cannot name a processing instruction", target),
               scanner_.span_from(start));
    }
    test.name = {std::string(), target};
}

void Parser::parse_document_test(NodeTest& test) {
    const bool at_element = scanner_.at("element") || scanner_.at("schema-element");
    std::optional<NodeTest> element = at_element ? parse_kind_test() : std::nullopt;
    if (!element)
        scanner_.fail("an element test or \")\"");
    test = std::move(*element);
    test.kind = NodeKind::document;
    test.tests_document_element = true;
}

}  // namespace xq
