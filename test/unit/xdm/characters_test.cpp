#include "xdm/characters.h"

#include <gtest/gtest.h>

namespace xq {
namespace {

TEST(Characters, EncodesAndDecodesEveryLength) {
    const std::u32string characters = U"\x7F\x80\x7FF\x800\xFFFD\x10000\x10FFFF";
    std::string text;
    for (const char32_t character : characters)
        append_utf8(text, character);
    EXPECT_EQ(text, "\x7F\xC2\x80\u07FF\u0800\uFFFD\U00010000\U0010FFFF");
    EXPECT_EQ(count_characters(text), characters.size());
    std::u32string decoded;
    for (std::size_t position = 0; position < text.size();)
        decoded += decode_utf8(text, position);
    EXPECT_TRUE(decoded == characters);
}

TEST(Characters, StepsOverOneMalformedByte) {
    for (const char* text :
         {"\x80", "\xC3", "\xC3z", "\xC0\x80", "\xE0\x80\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80"}) {
        std::size_t position = 0;
        EXPECT_TRUE(decode_utf8(text, position) == replacement_character);
        EXPECT_EQ(position, 1U);
    }
}

TEST(Characters, ClassifiesNames) {
    // Each class includes the one before it: NCName, QName, Name, Nmtoken, none.
    const std::pair<const char*, int> cases[] = {
        {"é-1.", 0}, {"p:a", 1}, {":a", 2},  {"a:b:c", 2}, {"a:1", 2},
        {"1a", 3},   {"", 4},    {"a b", 4}, {"×", 4},
    };
    for (const auto& [text, narrowest] : cases) {
        EXPECT_EQ(is_ncname(text), narrowest <= 0) << text;
        EXPECT_EQ(is_lexical_qname(text), narrowest <= 1) << text;
        EXPECT_EQ(is_name(text), narrowest <= 2) << text;
        EXPECT_EQ(is_nmtoken(text), narrowest <= 3) << text;
    }
}

TEST(Characters, TrimsAndCollapsesSpace) {
    EXPECT_EQ(trim_space("\t a  b\r\n"), "a  b");
    EXPECT_EQ(collapse_space("\t a \n b\r\n"), "a b");
    EXPECT_EQ(collapse_space("  "), "");
}

}  // namespace
}  // namespace xq
