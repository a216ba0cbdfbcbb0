#include "syntax/parse/scanner.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq {
namespace {

bool is_word(std::string_view token) {
    return is_ascii_letter(token.front());
}

Location between(std::size_t start, std::size_t end) {
    return {static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(end - start)};
}

}  // namespace

Scanner::Scanner(std::string_view text, Location range)
    : text_(text.substr(0, range.offset + range.length)), position_(range.offset), consumed_(range.offset) {
    for (std::size_t end = position_; end < text_.size();) {
        check_interrupts();
        const std::size_t start = end;
        const char32_t c = decode_utf8(text_, end);
        if (c == replacement_character && text.substr(start, end - start) != "\uFFFD")
            throw syntax_error("the query is not valid UTF-8", between(start, end));
        if (!is_xml_character(c)) {
            throw syntax_error(fmt::format("character U+{:04X} is not allowed in a query", std::uint32_t{c}),
                               between(start, end));
        }
    }
}

bool Scanner::is_keyword(std::string_view word, std::string_view keyword) const {
    return ignores_keyword_case_ ? equal_ignoring_case(word, keyword) : word == keyword;
}

void Scanner::rewind(Mark mark) {
    position_ = mark.position;
    consumed_ = mark.consumed;
}

Location Scanner::span_from(std::size_t start) const {
    return between(start, std::max(start, consumed_));
}

void Scanner::skip_comment() {
    const std::size_t start = position_;
    std::size_t depth = 0;
    do {
        check_interrupts();
        if (position_ == text_.size())
            throw syntax_error("comment is not closed by \":)\"", between(start, start + 2));
        if (looking_at("(:")) {
            ++depth;
            ++position_;
        } else if (looking_at(":)")) {
            --depth;
            ++position_;
        }
        ++position_;
    } while (depth > 0);
}

std::size_t Scanner::token_start() {
    for (;;) {
        check_interrupts();
        if (is_xml_space(peek()))
            ++position_;
        else if (peek() == '(' && peek(1) == ':')
            skip_comment();
        else
            return position_;
    }
}

char Scanner::next_character() {
    token_start();
    return peek();
}

bool Scanner::at(std::string_view token) {
    token_start();
    if (!is_word(token))
        return looking_at(token);
    if (looking_at_keyword(token) && name_end(position_) == position_ + token.size())
        return true;
    if (missed_at_ < position_) {
        missed_at_ = position_;
        missed_keywords_.clear();
    }
    if (missed_at_ == position_)
        missed_keywords_.push_back(token);
    return false;
}

bool Scanner::at(std::string_view first, std::string_view second) {
    token_start();
    const Mark before = mark();
    const bool found = accept(first, second);
    rewind(before);
    return found;
}

bool Scanner::accept(std::string_view token) {
    if (!at(token))
        return false;
    advance(token.size());
    return true;
}

bool Scanner::accept(std::string_view first, std::string_view second) {
    token_start();
    const Mark before = mark();
    if (accept(first) && accept(second))
        return true;
    rewind(before);
    return false;
}

void Scanner::expect(std::string_view token) {
    if (!accept(token))
        fail(fmt::format("\"{}\"", token));
}

bool Scanner::expect_either(std::string_view first, std::string_view second) {
    if (accept(first))
        return true;
    if (!accept(second))
        fail(fmt::format(R"("{}" or "{}")", first, second));
    return false;
}

bool Scanner::at_name() {
    token_start();
    return looking_at_name();
}

bool Scanner::at_number() {
    return is_ascii_digit(next_character()) || (peek() == '.' && is_ascii_digit(peek(1)));
}

bool Scanner::at_string() {
    return next_character() == '"' || peek() == '\'';
}

LexicalName Scanner::name(std::string_view expected) {
    const std::size_t start = token_start();
    std::optional<std::string> uri = take_braced_uri();
    if (!uri)
        return take_qname(expected);
    const std::string_view local = take_ncname();
    if (local.empty())
        throw unexpected("a local name directly after \"}\"");
    return {{}, local, std::move(uri), span_from(start)};
}

std::string_view Scanner::ncname(std::string_view expected) {
    if (!at_name())
        fail(expected);
    return take_ncname();
}

std::string_view Scanner::number() {
    const std::size_t start = token_start();
    const auto take_digits = [this] {
        while (is_ascii_digit(peek()))
            advance(1);
    };
    take_digits();
    if (take("."))
        take_digits();
    const std::size_t exponent_digits = peek(1) == '+' || peek(1) == '-' ? 2 : 1;
    if ((peek() == 'e' || peek() == 'E') && is_ascii_digit(peek(exponent_digits))) {
        advance(exponent_digits);
        take_digits();
    }
    if (looking_at_name() || peek() == '.')
        throw unexpected("white space or an operator after the number");
    return text(span_from(start));
}

std::string Scanner::string_literal(std::string_view expected) {
    if (!at_string())
        fail(expected);
    const std::size_t start = position_;
    const char quote = take_byte();
    std::string value;
    for (;;) {
        if (peek() == '\0')
            throw syntax_error(fmt::format("string is not closed by {}", quote), between(start, start + 1));
        if (peek() == '&') {
            take_reference(value);
            continue;
        }
        const char c = take_byte();
        if (c == quote && !take({&quote, 1}))
            return value;
        value += c;
    }
}

std::string Scanner::uri_literal() {
    return collapse_space(string_literal("a URI in quotes"));
}

bool Scanner::looking_at_name(std::size_t ahead) const {
    std::size_t start = position_ + ahead;
    return start < text_.size() && is_name_start_character(decode_utf8(text_, start));
}

bool Scanner::follows_name_character() const {
    std::size_t start = position_ - 1;
    while ((text_[start] & 0xC0) == 0x80)
        --start;
    return is_name_character(decode_utf8(text_, start));
}

bool Scanner::take(std::string_view characters) {
    if (!looking_at(characters))
        return false;
    advance(characters.size());
    return true;
}

bool Scanner::take_space() {
    const std::size_t start = position_;
    while (is_xml_space(peek()))
        take_byte();
    return position_ > start;
}

char Scanner::take_byte() {
    check_interrupts();
    const char c = peek();
    advance(c == '\r' && peek(1) == '\n' ? 2 : 1);
    return c == '\r' ? '\n' : c;
}

std::size_t Scanner::name_end(std::size_t start) const {
    std::size_t end = start;
    for (std::size_t next = end; end < text_.size() && is_name_character(decode_utf8(text_, next));) {
        check_interrupts();
        end = next;
    }
    return end;
}

std::string_view Scanner::take_ncname() {
    const std::size_t start = position_;
    if (!looking_at_name())
        return {};
    advance(name_end(start) - start);
    return text(span_from(start));
}

LexicalName Scanner::take_qname(std::string_view expected) {
    const std::size_t start = position_;
    LexicalName name;
    name.local = take_ncname();
    if (name.local.empty())
        throw unexpected(expected);
    if (peek() == ':' && looking_at_name(1)) {
        advance(1);
        name.prefix = name.local;
        name.local = take_ncname();
    }
    name.location = span_from(start);
    return name;
}

std::optional<std::string> Scanner::take_braced_uri() {
    if (!take("Q{"))
        return std::nullopt;
    std::string uri;
    while (!take("}")) {
        if (peek() == '{' || peek() == '\0')
            throw unexpected(R"("}" to close "Q{")");
        if (peek() == '&')
            take_reference(uri);
        else
            uri += take_byte();
    }
    return collapse_space(uri);
}

void Scanner::take_reference(std::string& out) {
    static constexpr std::pair<std::string_view, char> entities[] = {
        {"&lt;", '<'}, {"&gt;", '>'}, {"&amp;", '&'}, {"&quot;", '"'}, {"&apos;", '\''}};
    for (const auto& [reference, character] : entities) {
        if (take(reference)) {
            out += character;
            return;
        }
    }
    const std::size_t start = position_;
    if (take("&#")) {
        const int base = take("x") ? 16 : 10;
        const std::string_view rest = text_.substr(position_);
        std::uint32_t code = 0;  // stays 0, which is no character, on overflow
        const auto digits = std::from_chars(rest.begin(), rest.end(), code, base).ptr - rest.begin();
        advance(digits);
        if (digits == 0 || !take(";"))
            throw syntax_error("character reference is not of the form &#10; or &#xA;", span_from(start));
        if (!is_xml_character(code))
            throw Error("XQST0090", "reference to a character that XML does not allow").at(span_from(start));
        append_utf8(out, code);
        return;
    }
    throw syntax_error("\"&\" does not begin a character reference or a predefined entity",
                       between(start, name_end(start + 1)))
        .with_hint("Write an ampersand as &amp;. The other entities are &lt;, &gt;, &quot; and &apos;.");
}

std::string Scanner::take_until(std::string_view terminator, std::string_view construct, std::size_t start) {
    const Location opening = span_from(start);
    std::string content;
    while (!take(terminator)) {
        if (peek() == '\0')
            throw syntax_error(fmt::format("{} is not closed by \"{}\"", construct, terminator), opening);
        content += take_byte();
    }
    return content;
}

}  // namespace xq
