#include "functions/regex/regex_syntax.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "functions/regex/regex_class.h"
#include "xdm/ascii.h"
#include "xdm/atomic/atomic.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

constexpr std::string_view callout = "(?C)";
constexpr std::size_t max_pattern_length = 100'000;  // PCRE2 could not hold the result in any case
constexpr std::size_t max_count = 1'000'000'000;     // far past PCRE2's limit, which it reports itself

// The x flag: white space counts only inside a character class.
std::string without_space(std::string_view pattern) {
    std::string result;
    int depth = 0;
    bool is_escaped = false;
    for (const char c : pattern) {
        if (depth == 0 && is_xml_space(c))
            continue;
        if (!is_escaped && c == '[')
            ++depth;
        else if (!is_escaped && c == ']')
            --depth;
        is_escaped = !is_escaped && c == '\\';
        result += c;
    }
    return result;
}

class Translator {
public:
    Translator(std::string_view pattern, RegexFlags flags)
        : original_(pattern),
          text_(flags.ignores_space && !flags.is_literal ? without_space(pattern) : std::string(pattern)),
          flags_(flags) {}

    TranslatedRegex translate() &&;

private:
    void read_alternatives(std::size_t group);
    void read_atom(std::size_t group);
    void read_group(std::size_t parent);
    void read_quantifier();
    std::size_t read_count();
    void read_back_reference();
    std::string read_class();
    void read_class_part(CharacterClass& members);
    std::optional<char32_t> read_escape(CharacterClass& members);
    void write_character(char32_t c);

    bool at_end() const { return position_ == text_.size(); }
    bool at(std::string_view token) const {
        return std::string_view(text_).substr(position_).starts_with(token);
    }
    bool at_digit() const { return is_ascii_digit(text_[position_]); }
    bool accept(std::string_view token);
    char32_t take(std::string_view expected);
    [[noreturn]] void fail(std::string_view problem) const;

    std::string_view original_;
    std::string text_;
    RegexFlags flags_;
    std::size_t position_ = 0;
    std::string out_;
    std::vector<std::size_t> group_parents_{0};
    std::vector<bool> is_closed_{false};
};

bool Translator::accept(std::string_view token) {
    if (!at(token))
        return false;
    position_ += token.size();
    return true;
}

char32_t Translator::take(std::string_view expected) {
    check_interrupts();
    if (at_end())
        fail(fmt::format("it ends where {} should follow", expected));
    return decode_utf8(text_, position_);
}

void Translator::fail(std::string_view problem) const {
    throw Error("FORX0002",
                fmt::format("invalid regular expression {}: {}", quote_value(original_), problem));
}

TranslatedRegex Translator::translate() && {
    if (flags_.is_literal) {
        while (!at_end())
            write_character(take("a character"));
    } else {
        read_alternatives(0);
        if (!at_end())
            fail(R"x(")" has no matching "(")x");
    }
    return {fmt::format("{}(?:{})", callout, out_), std::move(group_parents_)};
}

void Translator::read_alternatives(std::size_t group) {
    check_stack();
    while (!at_end() && !at(")")) {
        if (accept("|")) {
            out_.append("|").append(callout);
        } else {
            read_atom(group);
            read_quantifier();
        }
    }
}

void Translator::read_atom(std::size_t group) {
    switch (const char32_t c = take("a character")) {
    case '(':
        return read_group(group);
    case '[':
        out_ += read_class();
        break;
    case '.':
        out_ += flags_.dot_matches_all ? "." : R"([^\n\r])";
        break;
    case '^':
        out_ += flags_.multiline ? "(?:^)" : R"((?:\A))";
        break;
    case '$':
        out_ += flags_.multiline ? R"((?:(?=\n|(?<!\n)\z)))" : R"((?:\z))";
        break;
    case '\\':
        if (at_digit())
            return read_back_reference();
        if (CharacterClass members; const std::optional<char32_t> escaped = read_escape(members))
            write_character(*escaped);
        else
            out_ += members.to_pattern();
        break;
    case '?':
    case '*':
    case '+':
    case '{':
        fail(fmt::format("\"{}\" has nothing to repeat", static_cast<char>(c)));
    case '}':
    case ']':
        fail(fmt::format("\"{}\" needs a backslash before it", static_cast<char>(c)));
    default:
        write_character(c);
    }
}

void Translator::write_character(char32_t c) {
    if (flags_.ignores_case) {
        CharacterClass cases;
        cases.add_range(c, c, true);
        out_ += cases.to_pattern();
    } else {
        out_ += fmt::format("\\x{{{:X}}}", std::uint32_t{c});
    }
}

void Translator::read_group(std::size_t parent) {
    const bool captures = !accept("?:");
    if (captures && at("?"))
        fail(R"(only ":" may follow "(?")");
    const std::size_t group = captures ? group_parents_.size() : parent;
    if (captures) {
        group_parents_.push_back(parent);
        is_closed_.push_back(false);
    }
    out_ += captures ? "(" : "(?:";
    read_alternatives(group);
    if (!accept(")"))
        fail(R"x("(" has no matching ")")x");
    out_ += ')';
    if (captures)
        is_closed_[group] = true;
}

void Translator::read_quantifier() {
    const std::size_t start = position_;
    if (accept("{")) {
        const std::size_t least = read_count();
        if (accept(",") && !at("}") && read_count() < least)
            fail("a quantifier's maximum is below its minimum");
        if (!accept("}"))
            fail(R"(a quantifier is not closed by "}")");
    } else if (!accept("?") && !accept("*") && !accept("+")) {
        return;
    }
    accept("?");
    out_.append(text_, start, position_ - start).append(callout);
}

std::size_t Translator::read_count() {
    if (!at_digit())
        fail("a quantifier lacks its number");
    std::size_t count = 0;
    while (at_digit())
        count = std::min(count * 10 + (take("a digit") - '0'), max_count);
    return count;
}

// Takes as many digits as still name a group that has begun.
void Translator::read_back_reference() {
    std::size_t group = take("a digit") - '0';
    while (group > 0 && at_digit() && group * 10 + (text_[position_] - '0') < group_parents_.size())
        group = group * 10 + (take("a digit") - '0');
    if (group >= is_closed_.size() || !is_closed_[group])
        fail(fmt::format("\\{} refers to no group that ends before it", group));
    out_ += fmt::format("(?{}:\\g{{{}}})", flags_.ignores_case ? "i" : "", group);
}

// After "[".
std::string Translator::read_class() {
    check_stack();
    const bool is_negated = accept("^");
    if (at("]") || at("-["))
        fail("a character class is empty");
    CharacterClass members;
    while (!at("]") && !at("-["))
        read_class_part(members);
    std::string pattern = members.to_pattern(is_negated);
    if (accept("-["))
        pattern = fmt::format("(?:(?!{}){})", read_class(), pattern);
    if (!accept("]"))
        fail("a subtraction must end its character class");
    return pattern;
}

void Translator::read_class_part(CharacterClass& members) {
    const auto read_member = [&]() -> std::optional<char32_t> {
        const char32_t c = take("\"]\"");
        if (c == '[')
            fail("\"[\" needs a backslash before it in a character class");
        return c == '\\' ? read_escape(members) : c;
    };
    const bool starts_with_hyphen = at("-");
    const std::optional<char32_t> first = read_member();
    if (!first)
        return;
    std::optional<char32_t> last = first;
    if (!at("-[") && !at("-]") && !at("--[") && accept("-")) {
        if (starts_with_hyphen || at("-"))
            fail("a hyphen at either end of a range needs a backslash before it");
        last = read_member();
        if (!last || *last < *first)
            fail(last ? "a range ends below its start" : "a range must end in a single character");
    }
    members.add_range(*first, *last, flags_.ignores_case);
}

// After a backslash. Gives a single character, or else adds to the members.
std::optional<char32_t> Translator::read_escape(CharacterClass& members) {
    const std::size_t start = position_;
    const char32_t c = take("an escaped character");
    if (c == 'n' || c == 'r' || c == 't')
        return c == 'n' ? '\n' : c == 'r' ? '\r' : '\t';
    if (std::u32string_view(UR"(\|.?*+(){}-[]^$)").find(c) != std::u32string_view::npos)
        return c;
    if (c == 'p' || c == 'P') {
        const std::size_t end = text_.find('}', position_);
        if (!accept("{") || end == std::string::npos)
            fail("\\p and \\P take a name in braces");
        const std::string_view name = std::string_view(text_).substr(position_, end - position_);
        if (!members.add_property(name, c == 'P'))
            fail(fmt::format("{} is neither a category nor a block", quote_value(name)));
        position_ = end + 1;
    } else if (!members.add_shorthand(c)) {
        fail(fmt::format("\\{} is not an escape in XQuery", text_.substr(start, position_ - start)));
    }
    return std::nullopt;
}

}  // namespace

RegexFlags::RegexFlags(std::string_view letters) {
    for (const char letter : letters) {
        switch (letter) {
        case 's':
            dot_matches_all = true;
            break;
        case 'm':
            multiline = true;
            break;
        case 'i':
            ignores_case = true;
            break;
        case 'x':
            ignores_space = true;
            break;
        case 'q':
            is_literal = true;
            break;
        default:
            throw Error("FORX0001", fmt::format("invalid regular expression flags {}", quote_value(letters)))
                .with_hint("The flags are s, m, i, x and q.");
        }
    }
}

TranslatedRegex translate_regex(std::string_view pattern, RegexFlags flags) {
    if (pattern.size() > max_pattern_length)
        throw LimitExceeded(fmt::format("regular expression is longer than {} bytes", max_pattern_length));
    return Translator(pattern, flags).translate();
}

}  // namespace xq
