// What the papers' dialect adds to the grammar. All of it becomes ordinary expressions.
#include "syntax/namespaces.h"
#include "syntax/parse/grammar.h"
#include "xdm/ascii.h"

namespace xq {
namespace {

bool at_tag(Scanner& scanner) {
    return scanner.at("</") || scanner.at("<!") || scanner.at("<?") ||
           (scanner.at("<") && scanner.looking_at_name(1));
}

}  // namespace

bool Parser::has_version_declaration() {
    scanner_.ignore_keyword_case();
    return scanner_.at("xquery", "version") || scanner_.at("xquery", "encoding");
}

void Parser::read_as_papers_dialect() {
    unit_.is_papers_dialect = true;
    scanner_.ignore_keyword_case();
}

void Parser::note_document_call(Callee& callee) {
    if (callee.name.uri() != fn_namespace || !equal_ignoring_case(callee.name.local(), "document"))
        return;
    calls_document_ = true;
    if (unit_.is_papers_dialect) {
        callee.name = QName(fn_namespace, callee.name.prefix(), "doc");
        callee.is_papers_document = true;
    }
}

// In element content. It skips nothing.
bool Parser::at_bare_expression() {
    if (!unit_.is_papers_dialect)
        return false;
    if (scanner_.peek() == '$')
        return scanner_.looking_at_name(1);
    const bool is_grouped = scanner_.peek() == '(' && scanner_.peek(1) != ':';
    if (!is_grouped && (!scanner_.looking_at_name() || scanner_.follows_name_character()))
        return false;

    // Prose has "for $5" too, so the variable's name is required.
    const Scanner::Mark before = scanner_.mark();
    if (is_grouped) {
        scanner_.take("(");
        scanner_.take_space();
    }
    const std::string_view word = scanner_.take_ncname();
    scanner_.take_space();
    const bool found = (scanner_.is_keyword(word, "for") || scanner_.is_keyword(word, "let")) &&
                       scanner_.peek() == '$' && scanner_.looking_at_name(1);
    scanner_.rewind(before);
    return found;
}

void Parser::parse_bare_expressions(const LexicalName& element, std::vector<Expr*>& content) {
    const std::size_t start = scanner_.position();
    const bool was_bare = std::exchange(is_bare_, true);
    std::vector<Expr*> items;
    for (bool has_more = true; has_more;) {
        items.push_back(unwrap_namesake(parse_sortby(parse_single()), element));
        // A comma before anything but another bare expression or a start tag is text.
        const Scanner::Mark before = scanner_.mark();
        has_more = scanner_.accept(",") && scanner_.next_character() != '\0' &&
                   (at_bare_expression() || (scanner_.peek() == '<' && scanner_.looking_at_name(1)));
        if (!has_more)
            scanner_.rewind(before);
    }
    is_bare_ = was_bare;
    scanner_.unskip();
    content.push_back(items.size() == 1 ? items.front() : make(ExprKind::sequence, start, std::move(items)));
}

// <a>$v/a</a>  ->  <a>{$v/a/node()}</a>
Expr* Parser::unwrap_namesake(Expr* path, const LexicalName& element) {
    if (path->kind != ExprKind::step)
        return path;
    const NodeTest& test = path->as<Step>().test;
    if (test.kind != NodeKind::element || !test.name.local ||
        !equal_ignoring_case(*test.name.local, element.local) ||
        (test.name.uri && *test.name.uri != find_namespace(*namespaces_, element.prefix)))
        return path;
    return make(ExprKind::step, path->location.offset, {path}, Step{});
}

// Whether the operator that comes next is text instead, since a tag, a brace, FOR or no operand follows it.
bool Parser::ends_bare_expression(std::string_view token) {
    if (!is_bare_)
        return false;
    if (at_tag(scanner_))
        return true;
    const Scanner::Mark before = scanner_.mark();
    scanner_.accept(token);
    const bool has_operand =
        (at_step() || scanner_.at("-") || scanner_.at("/")) && !scanner_.at("<") && !at_initial_clause();
    scanner_.rewind(before);
    return !has_operand;
}

// A parenthesis that stands apart from the bare expression before it, as in "$v (note)".
bool Parser::at_parenthesized_text() {
    return is_bare_ && scanner_.at("(") && scanner_.follows_space();
}

// flwor SORTBY (key)  ->  for $item in flwor order by $item/key return $item
Expr* Parser::parse_sortby(Expr* flwor) {
    const std::size_t start = scanner_.token_start();
    if (!unit_.is_papers_dialect || flwor->kind != ExprKind::flwor || !scanner_.accept("sortby", "("))
        return flwor;
    Variable* item =
        module_->add_variable({QName(xquery_namespace, "", "item"), std::nullopt, scanner_.span_from(start)});
    const bool was_bare = std::exchange(is_bare_, false);
    std::vector<Expr*> keys;
    do {
        keys.push_back(parse_order_key());
        keys.back()->operands[0] = apply_key(keys.back()->operands[0], *item);
    } while (scanner_.expect_either(",", ")"));
    is_bare_ = was_bare;

    Expr* each = make(ExprKind::for_clause, flwor->location.offset, {flwor}, ForOptions{});
    each->variables.push_back(item);
    return make(ExprKind::flwor, flwor->location.offset,
                {each, make(ExprKind::order_clause, start, std::move(keys)),
                 make(ExprKind::variable, start, {}, VariableUse{item->name})});
}

// A relative path starts from the item; any other key has it as the context item.
Expr* Parser::apply_key(Expr* key, const Variable& item) {
    Expr** origin = &key;
    while ((*origin)->kind == ExprKind::step || (*origin)->kind == ExprKind::path)
        origin = (*origin)->operands.data();
    Expr* use = module_->add_expr({ExprKind::variable, key->location, {}, {}, VariableUse{item.name}});
    if ((*origin)->kind != ExprKind::context_item)
        return module_->add_expr({ExprKind::simple_map, key->location, {use, key}, {}, {}});
    *origin = use;
    return key;
}

}  // namespace xq
