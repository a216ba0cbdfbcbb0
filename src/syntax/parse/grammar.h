// The recursive-descent parser's own class. Each area of the grammar has a file; others use parser.h.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "syntax/module.h"
#include "syntax/parse/scanner.h"

namespace xq {

using NameSet = std::unordered_set<QName, QNameHash>;

class Parser {
public:
    Parser(Module& module, Unit& unit);

    Expr* parse_main_module();
    bool parse_library_module();  // false if there is no module declaration
    SequenceType parse_lone_type();

    // parse_dialect.cpp
    bool has_version_declaration();
    void read_as_papers_dialect();
    bool calls_document() const { return calls_document_; }  // in what has been read so far

private:
    // parser.cpp: names, errors and nodes
    void report(std::string_view code, std::string message, Location place, std::string hint = {});
    void parse_library_prolog();
    void finish();
    std::string_view namespace_of(std::string_view prefix, Location place);
    QName resolve(const LexicalName& name, std::string_view default_uri = {});
    QName resolve_element_name(const LexicalName& name);
    QName resolve_function_name(const LexicalName& name);
    void bind_prefixes(const NamespaceBindings& bindings);
    std::string parse_collation(std::string_view error_code);
    std::string resolve_collation(std::string_view written, Location place, std::string_view error_code);
    Variable* parse_variable();
    Variable* parse_typed_variable();
    // Each of these spans the text from `start` to the last token consumed.
    Expr* make(ExprKind kind, std::size_t start, std::vector<Expr*> operands = {});
    template <class Detail>
    Expr* make(ExprKind kind, std::size_t start, std::vector<Expr*> operands, Detail detail) {
        Expr* expr = make(kind, start, std::move(operands));
        expr->detail.emplace<Detail>(std::move(detail));
        return expr;
    }
    Expr* make_string(std::size_t start, std::string_view value);
    Expr* make_call(std::size_t start, QName name, std::vector<Expr*> arguments);

    // parse_prolog.cpp
    void parse_version();
    bool parse_module_declaration();
    void parse_prolog();
    bool parse_setup_declaration();
    bool parse_setter(std::size_t start);
    void parse_default_declaration(std::size_t start);
    void parse_import(std::size_t start);
    void parse_namespace_declaration();

    void declare_once(const std::string& what, std::string_view error_code, std::size_t start);

    // parse_decimal_format.cpp
    void parse_decimal_format(QName name, std::size_t start);
    char32_t parse_format_character(std::string_view property);

    // parse_declarations.cpp
    bool parse_declaration();
    struct Annotations {
        std::vector<Location> visibility;  // of each %public and %private
        bool is_private = false;
        std::optional<Location> category;  // of %updating or %simple
        bool is_updating = false;
    };
    Annotations parse_annotations();
    void require_target_namespace(const QName& name, Location place);
    void parse_variable_declaration(const Annotations& annotations);
    void parse_context_item_declaration(std::size_t start);
    bool parse_initializer(Body& value);
    void parse_function_declaration(const Annotations& annotations);
    void parse_signature(FunctionDeclaration& function);
    Expr* parse_inline_function();
    void parse_option();

    // parse_expressions.cpp
    Expr* parse_expr();
    Expr* parse_single();
    Expr* parse_enclosed();
    Expr* parse_in_parentheses();
    Expr* parse_if();
    Expr* parse_switch();
    Expr* parse_typeswitch();
    Expr* parse_typeswitch_case(std::size_t start, bool is_default);
    Expr* parse_try();

    // parse_operators.cpp
    Expr* parse_binary(int min_precedence);
    Expr* parse_type_operators();
    Expr* parse_type_suffixes(std::size_t start, Expr* operand);
    Expr* parse_arrow(std::size_t start, Expr* input);
    Expr* parse_unary();
    Expr* parse_validate();
    Expr* parse_extension();

    // parse_flwor.cpp
    Expr* parse_flwor();
    bool at_initial_clause();
    void parse_clause(std::vector<Expr*>& clauses);
    Expr* parse_for_binding();
    Expr* parse_let_binding();
    Expr* parse_window(std::size_t start);
    WindowOptions::Bindings parse_window_variables(std::vector<Variable*>& variables);
    void parse_group_by(std::size_t start, std::vector<Expr*>& clauses);
    Expr* parse_order_key();
    Expr* parse_quantified(ExprKind kind, std::size_t start);

    // parse_paths.cpp
    Expr* parse_path();
    bool at_step();
    bool at_bare_name_step();
    Expr* parse_step(std::size_t path_start, Expr* input);
    Expr* parse_axis_step(Expr* input);
    std::optional<Axis> parse_axis();
    Step parse_axis_and_test();
    NameTest parse_name_test(bool is_for_elements);
    Expr* parse_predicate();
    Expr* parse_postfix(std::size_t start, Expr* base);
    Expr* parse_lookup(std::size_t start, Expr* input);

    // parse_primaries.cpp
    Expr* parse_primary();
    Expr* parse_named_primary();
    bool at_uri_wildcard();
    Expr* parse_function_ref(const LexicalName& name);
    Expr* parse_braced_primary(std::string_view keyword, std::size_t start);
    Expr* parse_literal();
    Expr* parse_variable_use();
    Expr* parse_parenthesized();
    std::vector<Expr*> parse_arguments(std::vector<Expr*> leading = {});
    Expr* parse_map(std::size_t start);
    Expr* parse_square_array();
    Expr* parse_string_constructor();
    Expr* parse_named_constructor(ExprKind kind, std::size_t start);

    // parse_constructors.cpp
    struct DirectAttribute {
        LexicalName name;
        std::vector<Expr*> parts;
        bool is_constant = true;
    };
    Expr* parse_direct_constructor();
    Expr* parse_direct_element();
    NamespaceBindings skim_namespace_declarations();
    void skim_attributes();
    std::vector<Expr*> parse_direct_attributes();
    void check_namespace_declaration(const DirectAttribute& attribute);
    std::optional<DirectAttribute> parse_direct_attribute();
    void parse_attribute_value(DirectAttribute& attribute);
    std::string take_attribute_characters(char quote);
    void parse_element_content(const LexicalName& name, std::vector<Expr*>& content);
    Expr* parse_characters();
    bool take_escaped_character(std::string& out);
    void parse_end_tag(const LexicalName& name);
    Expr* parse_direct_comment();
    Expr* parse_direct_processing_instruction();

    // parse_dialect.cpp. A bare expression is one without braces in element content.
    void note_document_call(Callee& callee);
    bool at_bare_expression();
    void parse_bare_expressions(const LexicalName& element, std::vector<Expr*>& content);
    Expr* unwrap_namesake(Expr* path, const LexicalName& element);
    bool ends_bare_expression(std::string_view token);
    bool at_parenthesized_text();
    Expr* parse_sortby(Expr* flwor);
    Expr* apply_key(Expr* key, const Variable& item);

    // parse_updates.cpp
    Expr* parse_update();
    Expr* parse_copy_modify(std::size_t start);
    Expr* parse_insert(std::size_t start);
    InsertPosition parse_insert_position();
    Expr* parse_with_target(ExprKind kind, std::size_t start, std::string_view separator);
    void parse_revalidation(std::size_t start);

    // parse_types.cpp
    std::optional<SequenceType> parse_type_declaration();
    SequenceType parse_sequence_type();
    SequenceType parse_item_type();
    void parse_function_type(SequenceType& type);
    void parse_container_type(SequenceType& type);
    AtomicType parse_atomic_type();
    CastTarget parse_cast_target();
    bool at_kind_test();
    std::optional<NodeTest> parse_kind_test();
    void parse_name_and_type(NodeTest& test);
    void parse_target_test(NodeTest& test);
    void parse_document_test(NodeTest& test);

    Module* module_;
    Unit& unit_;
    Scanner scanner_;
    std::optional<Error> first_error_;

    std::shared_ptr<NamespaceBindings> namespaces_;  // the empty prefix is for elements and types
    std::string function_namespace_{fn_namespace};
    std::optional<Location> default_collation_place_;
    NamespaceBindings constructor_namespaces_;  // declared by the direct constructors around this place
    bool preserves_boundary_space_ = false;
    bool empty_greatest_ = false;
    std::unordered_set<std::string> declared_;  // whatever a prolog may declare only once

    bool calls_document_ = false;
    bool is_bare_ = false;  // in a bare expression, and outside its brackets and clauses

    bool is_skimming_ = false;
    std::unique_ptr<Module> scratch_;  // takes the expressions that skimming makes
    std::unordered_map<std::size_t, NamespaceBindings> skimmed_tags_;  // by the offset of their attributes
    int type_depth_ = 0;
};

}  // namespace xq
