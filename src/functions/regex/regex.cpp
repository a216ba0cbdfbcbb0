// The functions that take regular expressions.
#include <fmt/core.h>

#include <algorithm>

#include "functions/library.h"
#include "functions/regex/regex_matcher.h"
#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/tree/tree_builder.h"

namespace xq {
namespace {

Sequence matches(Call& call) {
    return boolean_result(Matcher(call.string(0), call.string(1), RegexFlags(call.string(2))).next());
}

struct ReplacementPart {
    std::string text;
    std::optional<std::size_t> group;  // follows the text
};

std::vector<ReplacementPart> parse_replacement(std::string_view replacement, std::size_t group_count) {
    const auto invalid = [&](std::string_view problem) {
        return Error("FORX0004", fmt::format("invalid replacement {}: {}", quote_value(replacement), problem))
            .with_hint(R"(Write \$ for a dollar sign and \\ for a backslash.)");
    };
    std::size_t position = 0;
    const auto peek = [&] { return position < replacement.size() ? replacement[position] : '\0'; };
    const auto at_digit = [&] { return is_ascii_digit(peek()); };

    std::vector<ReplacementPart> parts(1);
    while (position < replacement.size()) {
        check_interrupts();
        const char c = replacement[position++];
        if (c == '$') {
            if (!at_digit())
                throw invalid("\"$\" is not followed by a digit");
            // A further digit belongs to the number only while that could still name a group.
            std::size_t group = 0;
            while (at_digit() && group * 10 + (peek() - '0') <= std::max<std::size_t>(group_count, 9))
                group = group * 10 + (replacement[position++] - '0');
            parts.back().group = group;
            parts.emplace_back();
        } else if (c == '\\') {
            if (peek() != '\\' && peek() != '$')
                throw invalid(R"("\" is not followed by "\" or "$")");
            parts.back().text += replacement[position++];
        } else {
            parts.back().text += c;
        }
    }
    return parts;
}

Sequence replace(Call& call) {
    const RegexFlags flags(call.string(3));
    Matcher matcher(call.string(0), call.string(1), flags);
    matcher.refuse_empty_matches();
    const std::vector<ReplacementPart> parts =
        flags.is_literal ? std::vector<ReplacementPart>{{std::string(call.string(2)), {}}}
                         : parse_replacement(call.string(2), matcher.group_count());
    std::string result;
    while (matcher.next()) {
        result += matcher.gap();
        for (const ReplacementPart& part : parts) {
            check_interrupts();
            result += part.text;
            if (part.group)
                result += matcher.group(*part.group);
        }
    }
    return string_result(result.append(matcher.gap()));
}

Sequence split(std::string_view text, std::string_view pattern, RegexFlags flags) {
    Matcher matcher(text, pattern, flags);
    matcher.refuse_empty_matches();
    Sequence tokens;
    for (bool has_more = !text.empty(); has_more;) {
        has_more = matcher.next();
        tokens.push_back(Atomic::string(matcher.gap()));
    }
    return tokens;
}

Sequence tokenize_at_space(Call& call) {
    return split(trim_space(call.string(0)), R"(\s+)", RegexFlags(""));
}

Sequence tokenize(Call& call) {
    return split(call.string(0), call.string(1), RegexFlags(call.string(2)));
}

// Builds the result of fn:analyze-string.
class Analysis {
public:
    Analysis(std::string_view text, Matcher& matcher) : text_(text), matcher_(matcher) {}

    Node build() && {
        builder_.start_element(QName(fn_namespace, {}, "analyze-string-result"));
        while (matcher_.next()) {
            add_gap();
            builder_.start_element(match_name_);
            add_content(0);
            builder_.end();
        }
        add_gap();
        return builder_.finish();
    }

private:
    void add_gap() {
        if (matcher_.gap().empty())
            return;
        builder_.start_element(non_match_name_);
        builder_.add_text(matcher_.gap());
        builder_.end();
    }

    // Groups in a loop may have last matched in any order.
    std::vector<std::size_t> matched_children(std::size_t parent) const {
        std::vector<std::size_t> children;
        for (std::size_t group = parent + 1;
             group <= matcher_.group_count() && matcher_.parent_of(group) >= parent; ++group) {
            if (matcher_.parent_of(group) == parent && matcher_.span(group))
                children.push_back(group);
        }
        std::stable_sort(children.begin(), children.end(), [&](std::size_t a, std::size_t b) {
            return matcher_.span(a)->start < matcher_.span(b)->start;
        });
        return children;
    }

    void add_content(std::size_t group) {
        check_stack();
        auto [position, end] = *matcher_.span(group);
        for (const std::size_t child : matched_children(group)) {
            const Matcher::Span span = *matcher_.span(child);
            if (span.start < position || span.end > end)
                continue;  // left over from an earlier turn of a loop
            builder_.add_text(text_.substr(position, span.start - position));
            builder_.start_element(group_name_);
            builder_.add_attribute(number_name_, std::to_string(child));
            add_content(child);
            builder_.end();
            position = span.end;
        }
        builder_.add_text(text_.substr(position, end - position));
    }

    std::string_view text_;
    Matcher& matcher_;
    TreeBuilder builder_;
    QName match_name_{fn_namespace, {}, "match"};
    QName non_match_name_{fn_namespace, {}, "non-match"};
    QName group_name_{fn_namespace, {}, "group"};
    QName number_name_{"nr"};
};

Sequence analyze_string(Call& call) {
    Matcher matcher(call.string(0), call.string(1), RegexFlags(call.string(2)));
    matcher.refuse_empty_matches();
    return Analysis(call.string(0), matcher).build();
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:matches", "(xs:string?, xs:string [, xs:string]) as xs:boolean", pure, matches},
    {"fn:replace", "(xs:string?, xs:string, xs:string [, xs:string]) as xs:string", pure, replace},
    {"fn:tokenize", "(xs:string?) as xs:string*", pure, tokenize_at_space},
    {"fn:tokenize", "(xs:string?, xs:string [, xs:string]) as xs:string*", pure, tokenize},
    {"fn:analyze-string", "(xs:string?, xs:string [, xs:string]) as element(fn:analyze-string-result)",
     reads_only_arguments, analyze_string},
};

}  // namespace

std::span<const Builtin> regex_functions() {
    return table;
}

}  // namespace xq
