#include "rewrite/print/code.h"

#include <fmt/format.h>

#include <algorithm>

#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq::writing {
namespace {

constexpr std::size_t longest_line = 80;

bool fits_on_a_line(std::string_view text) {
    return text.size() <= longest_line && text.find('\n') == std::string_view::npos;
}

// On one line, or with the inside on lines of its own.
std::string bracketed(std::string_view open, std::string_view inside, std::string_view close,
                      std::string_view padding = "") {
    if (fits_on_a_line(inside))
        return fmt::format("{0}{1}{2}{1}{3}", open, padding, inside, close);
    return fmt::format("{}\n  {}\n{}", open, indented(inside), close);
}

// What follows a keyword. An opening bracket or tag stays on its line.
std::string after(std::string_view keyword, std::string_view text) {
    if (text.find('\n') == std::string_view::npos || text.starts_with("(\n"))
        return fmt::format("{} {}", keyword, text);
    return fmt::format("{}\n  {}", keyword, indented(text));
}

std::string with_commas(const std::vector<Code>& items) {
    std::vector<std::string> texts;
    texts.reserve(items.size());
    for (const Code& item : items)
        texts.push_back(item.text());
    std::string line = fmt::format("{}", fmt::join(texts, ", "));
    return fits_on_a_line(line) ? line : fmt::format("{}", fmt::join(texts, ",\n"));
}

// A string literal may be taken for a use too, which only costs a simplification.
std::size_t count_uses(std::string_view text, std::string_view variable) {
    std::size_t count = 0;
    for (auto at = text.find(variable); at != std::string_view::npos; at = text.find(variable, at + 1)) {
        std::size_t end = at + variable.size();
        count += end == text.size() || !is_name_character(decode_utf8(text, end));
    }
    return count;
}

Code is_there(const Code& items) {
    return items.is_plain_path() ? items : call("exists", {items});
}

}  // namespace

Code::Code() = default;

Code::Code(std::string text, Level level) : kind_(Kind::text), level_(level), text_(std::move(text)) {}

Code Code::plain_path(std::string text, Level level) {
    Code path(std::move(text), level);
    path.is_plain_path_ = true;
    return path;
}

Code Code::list(std::vector<Code> items) {
    Code all;
    for (Code& item : items) {
        if (item.kind_ == Kind::list)
            std::move(item.parts_.begin(), item.parts_.end(), std::back_inserter(all.parts_));
        else
            all.parts_.push_back(std::move(item));
    }
    if (all.parts_.size() == 1)
        return std::move(all.parts_[0]);
    return all;
}

Code Code::loop(Clause clause, Code body) {
    check_stack();
    const bool is_loop = clause.kind == Clause::Kind::each || clause.kind == Clause::Kind::optional;
    const bool is_condition = clause.kind == Clause::Kind::where;
    if (body.is_empty() || ((is_loop || is_condition) && clause.code.is_empty()) ||
        (is_condition && clause.code.is(false)))
        return {};
    if (is_condition && clause.code.is(true))
        return body;
    if (is_loop && body.text_ == clause.variable)
        return clause.code;
    // for $v in a return $v/b  ->  a/b
    if (is_loop && clause.code.is_plain_path_ && body.is_plain_path_ &&
        body.text_.starts_with(clause.variable + "/"))
        return plain_path(clause.code.text_ + body.text_.substr(clause.variable.size()));
    if (clause.kind == Clause::Kind::optional && !body.mentions(clause.variable))
        clause = {Clause::Kind::where, is_there(clause.code)};

    if (body.kind_ != Kind::flwor) {
        Code flwor;
        flwor.kind_ = Kind::flwor;
        flwor.parts_.push_back(std::move(body));
        body = std::move(flwor);
    }
    if (clause.kind == Clause::Kind::where && !body.clauses_.empty() &&
        body.clauses_[0].kind == Clause::Kind::where)
        body.clauses_[0].code = both(clause.code, body.clauses_[0].code);
    else
        body.clauses_.insert(body.clauses_.begin(), std::move(clause));
    return body;
}

Code Code::truth(bool value) {
    return {value ? "true()" : "false()"};
}

bool Code::is(bool value) const {
    return text_ == truth(value).text_;
}

Code Code::seal() const {
    return {text(), level()};
}

bool Code::lacks_first_clause() const {
    const auto first = std::find_if(clauses_.begin(), clauses_.end(),
                                    [](const Clause& clause) { return clause.kind != Clause::Kind::where; });
    return first != clauses_.end() && first->kind == Clause::Kind::blocking;
}

bool Code::mentions(std::string_view variable) const {
    check_stack();
    return count_uses(text_, variable) > 0 ||
           std::any_of(clauses_.begin(), clauses_.end(),
                       [&](const Clause& clause) { return clause.code.mentions(variable); }) ||
           std::any_of(parts_.begin(), parts_.end(),
                       [&](const Code& part) { return part.mentions(variable); });
}

Code Code::any() const {
    check_stack();
    if (kind_ == Kind::text)
        return *this;
    Code condition = truth(false);
    for (const Code& part : parts_)
        condition = either(condition, part.any());
    for (auto clause = clauses_.rbegin(); clause != clauses_.rend(); ++clause) {
        if (clause->kind == Clause::Kind::where)
            condition = both(clause->code, condition);
        else if (condition.mentions(clause->variable))
            condition = quantified("some " + clause->variable, clause->code, condition);
        else
            condition = both(is_there(clause->code), condition);
    }
    return condition;
}

Level Code::level() const {
    return kind_ == Kind::flwor ? Level::single : level_;
}

std::string Code::text(Level at_least) const {
    check_stack();
    if (kind_ == Kind::list)
        return bracketed("(", items_text(), ")");
    const std::string own = kind_ == Kind::text ? text_ : flwor_text();
    return level() >= at_least ? own : bracketed("(", own, ")");
}

std::string Code::items_text() const {
    return kind_ == Kind::list ? with_commas(parts_) : text();
}

std::string Code::enclosed() const {
    return is_empty() ? "{ () }" : bracketed("{", items_text(), "}", " ");
}

std::string Code::flwor_text() const {
    if (clauses_[0].kind == Clause::Kind::where) {
        Code rest = *this;
        rest.clauses_.erase(rest.clauses_.begin());
        return if_then_else(clauses_[0].code, rest.clauses_.empty() ? parts_[0] : rest, {}).text_;
    }
    std::vector<std::string> lines;
    for (const Clause& clause : clauses_) {
        const std::string code = clause.code.text();
        if (clause.kind == Clause::Kind::where)
            lines.push_back(after("where", code));
        else if (clause.variable.empty())
            lines.push_back(code);
        else
            lines.push_back(after(fmt::format("for {} in", clause.variable), code));
    }
    lines.push_back(after("return", parts_[0].text()));
    std::string line = fmt::format("{}", fmt::join(lines, " "));
    return lines.size() == 2 && fits_on_a_line(line) ? line : fmt::format("{}", fmt::join(lines, "\n"));
}

Code string_literal(std::string_view value) {
    return {'"' + escaped(value, "&\"") + '"'};
}

Code call(std::string_view function, const std::vector<Code>& arguments) {
    return {std::string(function) + bracketed("(", with_commas(arguments), ")")};
}

Code infix(const Code& left, std::string_view symbol, const Code& right, Level level) {
    const auto tighter = static_cast<Level>(static_cast<int>(level) + 1);
    const bool is_logical = level <= Level::conjunction;
    const bool chains = is_logical || level == Level::addition || level == Level::multiplication;
    const std::string first = left.text(chains ? level : tighter);
    const std::string second = right.text(is_logical ? level : tighter);
    const std::string_view last_line = std::string_view(first).substr(first.rfind('\n') + 1);
    const bool breaks = is_logical && last_line.size() + second.size() > longest_line;
    return {fmt::format("{}{}{} {}", first, breaks ? '\n' : ' ', symbol, second), level};
}

Code filter(const Code& input, const Code& predicate) {
    if (input.is_empty() || predicate.is(true))
        return input;
    return {input.text(Level::primary) + bracketed("[", predicate.text(), "]")};
}

Code only_if(Code condition, Code body) {
    return Code::loop({Clause::Kind::where, std::move(condition)}, std::move(body));
}

Code if_then_else(const Code& condition, const Code& then, const Code& otherwise) {
    const std::string head = "if " + bracketed("(", condition.text(), ")");
    const std::string first = after("then", then.text());
    const std::string second = after("else", otherwise.text());
    std::string line = fmt::format("{} {} {}", head, first, second);
    return {fits_on_a_line(line) ? line : fmt::format("{}\n{}\n{}", head, first, second), Level::single};
}

Code quantified(std::string_view head, const Code& domain, const Code& condition) {
    const std::string first = after(fmt::format("{} in", head), domain.text());
    const std::string second = after("satisfies", condition.text());
    return {first + (fits_on_a_line(first + second) ? ' ' : '\n') + second, Level::single};
}

Code direct_element(std::string_view name, std::string_view attributes, const std::vector<Code>& content) {
    std::vector<std::string> parts;
    for (const Code& part : content) {
        if (part.is_empty())
            continue;
        std::string text = part.text();
        const bool is_element =
            text.starts_with('<') && text.ends_with('>') && text == part.text(Level::primary);
        parts.push_back(is_element ? std::move(text) : part.enclosed());
    }
    const std::string start = fmt::format("<{}{}", name, attributes);
    if (parts.empty())
        return {start + "/>"};
    if (parts.size() == 1 && parts[0].starts_with('{'))
        return {fmt::format("{}>{}</{}>", start, parts[0], name)};
    const std::string line = fmt::format("{}", fmt::join(parts, ""));
    return {bracketed(start + ">", fits_on_a_line(line) ? line : fmt::format("{}", fmt::join(parts, "\n")),
                      fmt::format("</{}>", name))};
}

Code both(const Code& one, const Code& other) {
    if (one.is(true) || other.is(false))
        return other;
    return other.is(true) || one.is(false) ? one : infix(one, "and", other, Level::conjunction);
}

Code either(const Code& one, const Code& other) {
    if (one.is(false) || other.is(true))
        return other;
    return other.is(false) || one.is(true) ? one : infix(one, "or", other, Level::disjunction);
}

Code negation(const Code& condition) {
    return condition.is(true) || condition.is(false) ? Code::truth(condition.is(false))
                                                     : call("not", {condition});
}

std::string indented(std::string_view text) {
    check_interrupts();
    std::string result;
    for (const char c : text)
        result += c == '\n' ? std::string_view("\n  ") : std::string_view(&c, 1);
    return result;
}

std::string escaped(std::string_view text, std::string_view characters) {
    std::string result;
    for (const char c : text) {
        if (c != '\n' && c != '\r' && c != '\t' && characters.find(c) == std::string_view::npos)
            result += c;
        else if (c == '&' || c == '<' || c == '"')
            result += c == '&' ? "&amp;" : c == '<' ? "&lt;" : "&quot;";
        else
            result += fmt::format("&#{};", static_cast<int>(c));
    }
    return result;
}

}  // namespace xq::writing
