#include "functions/regex/regex_matcher.h"
#include "unit/eval/query.h"
#include "unit/syntax/outline.h"
#include "xdm/host.h"

namespace xq {
namespace {

bool is_match(std::string_view text, std::string_view pattern, std::string_view flags = "") {
    return Matcher(text, pattern, RegexFlags(flags)).next();
}

TEST(Regex, MeansWhatXPathSaysAndNotWhatPerlDoes) {
    const struct {
        const char* text;
        const char* pattern;
        const char* flags;
        bool expected;
    } cases[] = {
        {"a\n", "a$", "", false},
        {"a\nb", "^b$", "m", true},
        {"a\n", "\n$", "m", false},
        {"\r", ".", "", false},
        {"\r", ".", "s", true},
        {"_", R"(\w)", "", false},
        {"é٣", R"(^\w\d$)", "", true},
        {"\u00A0", R"(\s)", "", false},
        {"a:b-1", R"(^\i\c*$)", "", true},
        {"e", "[a-z-[aeiou]]", "", false},
        {"e", "[a-z-[aeiou-[e]]]", "", true},
        {"λ", R"(\p{IsGreek})", "", true},
        {"É", "[à-ê]", "i", true},
        {"q", "[^Q]", "i", false},
        {"a", R"(\p{Lu})", "i", false},
        {"k", R"(\P{IsBasicLatin})", "i", false},
        {"aA", R"((a)\1)", "i", true},
        {"b", R"(^(a)?b\1$)", "", true},
        {"aa0", R"(^(a)\10$)", "", true},
        {"ab #", "a b[ ]#", "x", true},
        {"A.(", "a.(", "qi", true},
        {"ab", "a.", "q", false},
    };
    for (const auto& [text, pattern, flags, expected] : cases)
        EXPECT_EQ(is_match(text, pattern, flags), expected) << pattern;
}

TEST(Regex, RefusesWhatXPathLacks) {
    for (const std::string pattern :
         {"(",      ")",         "[",           "[]",           "]",
          "a**",    "a++",       "a{,1}",       "a{2,1}",       "(?=a)",
          "(*UTF)", R"(\b)",     R"(\)",        R"((\1))",      R"(\0)",
          "[b-a]",  R"([a-\d])", "[[:alpha:]]", R"(\p{Greek})", R"(\p{IsNothing})"})
        EXPECT_EQ(run_query("matches('', '" + pattern + "')"), "FORX0002") << pattern;
    EXPECT_EQ(run_query("matches('', '', 'g')"), "FORX0001");
}

TEST(Regex, ReplacesAndSplits) {
    expect_results({
        {R"(replace('abcb', '(b)(x)?', '[$0$1$2$7$10\$\\]'))", R"(a[bbb0$\]c[bbb0$\])"},
        {"replace('aaa', '^a', 'é'), replace('a.', '.', '$1', 'q')", "éaa a$1"},
        {"replace('a', 'a', '$')", "FORX0004"},
        {"replace('a', 'b*', '')", "FORX0003"},
        {"tokenize(',a,,b,', ',')", " a  b "},
        {"tokenize(' a  b ')", "a b"},
        {"tokenize('', ','), tokenize(' ')", ""},
        {"analyze-string('xabcy', 'a((b)(d)?c)')//* ! (local-name() || @nr || ':' || .)",
         "non-match:x match:abc group1:bc group2:b non-match:y"},
        {"analyze-string('ba', '(?:(a)|(b))+')//@nr", "nr=2 nr=1"},
    });
}

TEST(Regex, CacheTellsPatternsAndFlagsApart) {
    EXPECT_EQ(run_query("count(for $round in 1 to 2, $n in 1 to 50, $flags in ('', 'i') "
                        "where matches('A7', '^a' || $n || '$', $flags) return 1)"),
              "2");
}

TEST(Regex, BacktracksOverLongText) {
    EXPECT_TRUE(is_match(repeat("ab", 50'000), "^(a|b)*$"));
}

TEST(Regex, EndsAtItsLimits) {
    EXPECT_THROW(is_match(repeat("a", 5000) + "!", "^(a+)+$"), LimitExceeded);
    EXPECT_THROW(is_match(repeat("ab", 2'000'000), "^(a|b)*$"), LimitExceeded);
    EXPECT_THROW(is_match("", repeat("(", 40'000) + repeat(")", 40'000)), LimitExceeded);
}

class RegexCancel : public testing::Test {
protected:
    struct Cancel {};

    ~RegexCancel() override { host = original_; }

    // Late enough to fall in the middle of the match.
    static void cancel_soon() {
        static const volatile std::sig_atomic_t pending = 1;
        static int checks;
        checks = 0;
        host.interrupt_pending = &pending;
        host.process_interrupts = [] {
            if (++checks == 1000)
                throw Cancel();
        };
    }

private:
    Host original_ = host;
};

TEST_F(RegexCancel, StopsAMatchThatBacktracks) {
    // The short text is interpreted, and the long one run as machine code.
    for (const std::size_t length : {60, 6000}) {
        for (const std::string& pattern : {std::string(R"((a*)*\d)"), "^" + repeat("(a|a)", 50) + R"(\d)"}) {
            const std::string text = repeat("a", length);
            Matcher matcher(text, pattern, RegexFlags(""));
            cancel_soon();
            EXPECT_THROW(matcher.next(), Cancel) << pattern;
        }
    }
}

}  // namespace
}  // namespace xq
