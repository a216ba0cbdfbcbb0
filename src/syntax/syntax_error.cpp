// The wording of syntax errors: what was found, and what may have been meant.
#include <fmt/core.h>

#include <algorithm>

#include "syntax/parse/scanner.h"
#include "xdm/characters.h"
#include "xdm/spelling.h"

namespace xq {
namespace {

constexpr std::size_t max_quoted_characters = 40;

// A misspelling of one of these reads as a path, and the error shows only at the token after it.
constexpr std::string_view opening_keywords[] = {
    "for",  "let",     "some", "every", "declare", "import", "xquery", "element", "attribute", "document",
    "text", "comment", "try",  "map",   "array",   "return", "where",  "then",    "else",      "satisfies"};

// Habits from other languages, by the text at which the parser stops.
constexpr std::pair<std::string_view, std::string_view> foreign_habits[] = {
    {"&&", "Write \"and\" to join two conditions."},
    {"%", "Write \"mod\" for the remainder of a division."},
    {"\u201C", "Strings take straight quotes."},
    {"\u2018", "Strings take straight quotes."},
};

}  // namespace

Error syntax_error(std::string message, Location place) {
    return Error("XPST0003", std::move(message)).at(place);
}

// Close enough to a token to show: a name, variable, number or string, or else one character.
Location Scanner::found_token() const {
    const auto start = static_cast<std::uint32_t>(position_);
    if (position_ == text_.size())
        return {start, 0};
    std::size_t end = position_;
    const char32_t first = decode_utf8(text_, end);
    if (first == '"' || first == '\'') {
        const std::size_t closing = text_.find(static_cast<char>(first), end);
        end = closing == std::string_view::npos ? end : closing + 1;
    } else if (first == '$' || (is_name_character(first) && first != '-')) {
        end = name_end(end);
    }
    return {start, static_cast<std::uint32_t>(end - start)};
}

std::string Scanner::hint_for(std::string_view found) const {
    for (const auto& [habit, hint] : foreign_habits) {
        if (looking_at(habit))
            return std::string(hint);
    }
    const std::string_view around = position_ > 0 ? text_.substr(position_ - 1, 2) : "";
    if (around == "==")
        return R"(Write "=" or "eq" to compare two values.)";
    if (around == "<>")
        return R"(Write "!=" or "ne" to test that two values differ.)";

    if (missed_at_ == position_ && looking_at_name()) {
        const std::vector<std::string> keywords(missed_keywords_.begin(), missed_keywords_.end());
        if (std::string hint = spelling_hint(found, keywords); !hint.empty())
            return hint;
    }
    if (suspect_.length == 0 || suspect_.offset + suspect_.length != consumed_)
        return {};
    const std::vector<std::string> keywords(std::begin(opening_keywords), std::end(opening_keywords));
    const std::string_view word = text(suspect_);
    if (std::find(keywords.begin(), keywords.end(), word) != keywords.end())
        return fmt::format("\"{}\" was read as an element's name, since the keyword does not fit there.",
                           word);
    const std::vector<std::string> nearest = nearest_names(word, keywords);
    return nearest.empty() ? "" : fmt::format(R"(Perhaps you meant "{}" instead of "{}".)", nearest[0], word);
}

Error Scanner::unexpected(std::string_view expected) const {
    const Location place = found_token();
    const std::string_view token = text(place);
    std::string found;
    if (token.empty()) {
        found = "the end of the query";
    } else if (is_xml_space(token.front())) {
        found = "white space";
    } else {
        std::size_t shown = 0;
        for (std::size_t count = 0; shown < token.size() && count < max_quoted_characters; ++count)
            decode_utf8(token, shown);
        const std::string_view quote = token.front() == '"' || token.front() == '\'' ? "" : "\"";
        found = fmt::format("{0}{1}{2}{0}", quote, token.substr(0, shown), shown < token.size() ? "..." : "");
    }
    return syntax_error(fmt::format("expected {}, found {}", expected, found), place)
        .with_hint(hint_for(token));
}

void Scanner::fail(std::string_view expected) {
    token_start();
    throw unexpected(expected);
}

}  // namespace xq
