// A line of flags, and then a regular expression. What we accept, PCRE2 must compile, unless it is too large.
#include "functions/regex/regex_matcher.h"
#include "fuzz/fuzzer.h"

void fuzz(std::string_view text) {
    const std::size_t end = text.find('\n');
    if (end == std::string_view::npos)
        return;
    const std::string_view pattern = text.substr(end + 1);
    const xq::RegexFlags flags(text.substr(0, end));
    try {
        // Short, so that no backtracking takes long.
        xq::Matcher matcher("aB 1é\n𝄞", pattern, flags);
        matcher.refuse_empty_matches();
        while (matcher.next()) {
            for (std::size_t group = 0; group <= matcher.group_count(); ++group) {
                if (!is_server_text(matcher.group(group)) || matcher.parent_of(group) > group)
                    broken_promise("a group is wrong:", pattern);
            }
        }
    } catch (const xq::LimitExceeded& limit) {
        const auto says = [&](const char* words) { return limit.message.find(words) != std::string::npos; };
        if (says("too complex") && !says("too large") && !says("too big") && !says("too deeply"))
            broken_promise(limit.message, xq::translate_regex(pattern, flags).pattern);
    }
}
