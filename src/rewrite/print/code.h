// XQuery text in the making: it knows when it needs parentheses, lays itself out, and drops what is needless.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace xq::writing {

// How tightly an expression binds.
enum class Level : std::uint8_t {
    single,
    disjunction,
    conjunction,
    comparison,
    range,
    addition,
    multiplication,
    other_operator,
    path,
    primary,
};

struct Clause;

class Code {
public:
    Code();  // the empty sequence
    Code(std::string text, Level level = Level::primary);
    // A variable or a call of doc(), and then only child or attribute steps.
    static Code plain_path(std::string text, Level level = Level::path);
    static Code list(std::vector<Code> items);
    // The clause joins those of the body, if that is a FLWOR; so seal() one that sorts, groups or counts.
    static Code loop(Clause clause, Code body);
    static Code truth(bool value);

    bool is_empty() const { return kind_ == Kind::list && parts_.empty(); }
    bool is(bool value) const;
    bool is_plain_path() const { return is_plain_path_; }
    bool lacks_first_clause() const;  // it would start with "order by" or the like
    Code seal() const;
    // As a condition: whether loops and lists that end in true() give anything.
    Code any() const;

    std::string text(Level at_least = Level::single) const;
    std::string enclosed() const;  // in braces

private:
    enum class Kind : std::uint8_t { text, list, flwor };

    Level level() const;
    std::string items_text() const;
    std::string flwor_text() const;
    bool mentions(std::string_view variable) const;

    Kind kind_ = Kind::list;
    Level level_ = Level::primary;
    bool is_plain_path_ = false;
    std::string text_;
    std::vector<Clause> clauses_;
    std::vector<Code> parts_;  // the items, or the one result
};

struct Clause {
    enum class Kind : std::uint8_t {
        each,      // for $variable in code
        optional,  // the same, over at most one item
        where,
        binding,   // any other "for" or "let", all in the code
        blocking,  // all in the code
    };

    Kind kind;
    Code code;
    std::string variable = {};  // with its "$"
};

Code string_literal(std::string_view value);
Code call(std::string_view function, const std::vector<Code>& arguments);
Code infix(const Code& left, std::string_view symbol, const Code& right, Level level);
Code filter(const Code& input, const Code& predicate);
Code only_if(Code condition, Code body);
Code if_then_else(const Code& condition, const Code& then, const Code& otherwise);
Code quantified(std::string_view head, const Code& domain, const Code& condition);  // head: "some $x"
// The attributes are written out, each after a space. The content is enclosed expressions and elements.
Code direct_element(std::string_view name, std::string_view attributes, const std::vector<Code>& content);

// These are for places that take the effective boolean value.
Code both(const Code& one, const Code& other);
Code either(const Code& one, const Code& other);
Code negation(const Code& condition);

// No text that Code makes has a line break inside a literal, so any of it can be indented.
std::string indented(std::string_view text);
std::string escaped(std::string_view text, std::string_view characters);  // as references; also line breaks

}  // namespace xq::writing
