// Reads a query's tokens on demand, since in XQuery only the grammar knows what kind of token comes next.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xdm/error.h"

namespace xq {

// A name as it is written: local, prefix:local or Q{uri}local.
struct LexicalName {
    std::string_view prefix;
    std::string_view local;
    std::optional<std::string> uri;
    Location location;

    bool is_ncname() const { return prefix.empty() && !uri; }
};

class Scanner {
public:
    struct Mark {
        std::size_t position = 0;
        std::size_t consumed = 0;
    };

    // Reads that range of the text, and refuses characters that XML lacks.
    Scanner(std::string_view text, Location range);

    void ignore_keyword_case() { ignores_keyword_case_ = true; }
    bool is_keyword(std::string_view word, std::string_view keyword) const;

    Mark mark() const { return {position_, consumed_}; }
    void rewind(Mark mark);
    void unskip() { position_ = consumed_; }  // back to the end of what was last consumed
    std::size_t position() const { return position_; }
    Location span_from(std::size_t start) const;  // up to the end of what was last consumed
    std::string_view text(Location place) const { return text_.substr(place.offset, place.length); }

    // Tokens. These skip white space and comments first, and match a keyword only as a whole word.
    std::size_t token_start();
    char next_character();  // the next token's first byte, or 0 at the end
    bool at(std::string_view token);
    bool at(std::string_view first, std::string_view second);
    bool accept(std::string_view token);
    bool accept(std::string_view first, std::string_view second);
    void expect(std::string_view token);
    bool expect_either(std::string_view first, std::string_view second);  // whether it was the first
    bool at_name();
    bool at_number();
    bool at_string();
    LexicalName name(std::string_view expected);
    std::string_view ncname(std::string_view expected);
    std::string_view number();
    std::string string_literal(std::string_view expected = "a string in quotes");
    std::string uri_literal();

    // Characters, for the places where white space counts. These skip nothing.
    char peek(std::size_t ahead = 0) const {
        return position_ + ahead < text_.size() ? text_[position_ + ahead] : '\0';
    }
    bool looking_at(std::string_view characters) const {
        return text_.substr(position_).starts_with(characters);
    }
    bool looking_at_keyword(std::string_view keyword) const {
        return is_keyword(text_.substr(position_, keyword.size()), keyword);
    }
    bool follows_name_character() const;
    bool follows_space() const { return position_ > consumed_; }  // or a comment
    bool looking_at_name(std::size_t ahead = 0) const;
    bool take(std::string_view characters);
    bool take_space();
    char take_byte();                // any line end reads as a line feed
    std::string_view take_ncname();  // empty if there is none
    LexicalName take_qname(std::string_view expected);
    std::optional<std::string> take_braced_uri();
    void take_reference(std::string& out);  // &name; or &#number;
    // Consumes the terminator too. The construct that it ends began at `start`.
    std::string take_until(std::string_view terminator, std::string_view construct, std::size_t start);

    // Notes a word that was read as a name test, to be suspected as a misspelled keyword if an error follows
    // it.
    void suspect(Location word) { suspect_ = word; }
    Error unexpected(std::string_view expected) const;  // "expected ..., found ...", about the position
    [[noreturn]] void fail(std::string_view expected);  // the same, about the next token

private:
    void advance(std::size_t bytes) { consumed_ = position_ += bytes; }
    void skip_comment();
    std::size_t name_end(std::size_t start) const;
    Location found_token() const;
    std::string hint_for(std::string_view found) const;

    std::string_view text_;
    bool ignores_keyword_case_ = false;
    std::size_t position_ = 0;
    std::size_t consumed_ = 0;  // behind position_ when white space has been skipped since
    // The keywords that were looked for in vain at the furthest position yet.
    std::vector<std::string_view> missed_keywords_;
    std::size_t missed_at_ = 0;
    Location suspect_;
};

Error syntax_error(std::string message, Location place);

}  // namespace xq
