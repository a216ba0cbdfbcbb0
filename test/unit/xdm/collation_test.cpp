#include "xdm/atomic/collation.h"

#include <gtest/gtest.h>

#include "xdm/error.h"

namespace xq {
namespace {

Ref<const Collation> uca(const std::string& parameters) {
    return find_collation("http://www.w3.org/2013/collation/UCA?" + parameters);
}

std::string match(const Collation& collation, std::string_view text, std::string_view pattern) {
    const std::optional<Collation::Match> found = collation.find(text, pattern);
    return found ? std::string(text.substr(found->offset, found->length)) : "none";
}

TEST(Collation, OrdersAsItsSortKeysDo) {
    const struct {
        const char *parameters, *left, *right;
        int order;
    } cases[] = {
        {"", "a", "B", -1},
        {"lang=de", "ä", "z", -1},
        {"lang=sv", "ä", "z", 1},
        {"strength=primary", "É", "e", 0},
        {"strength=secondary", "É", "e", 1},
        {"caseFirst=upper", "A", "a", -1},
        {"numeric=yes", "a9", "a10", -1},
        {"alternate=blanked;strength=4", "a-b", "ab", 0},
        {"reorder=Grek,Latn", "β", "a", -1},
        {"reorder=Latn,digit", "a", "1", -1},
        {"unknown=ignored", "a", "b", -1},
    };
    for (const auto& row : cases) {
        const Ref<const Collation> collation = uca(row.parameters);
        EXPECT_EQ(collation->compare(row.left, row.right), row.order) << row.parameters;
        EXPECT_EQ(
            codepoint_collation().compare(collation->sort_key(row.left), collation->sort_key(row.right)),
            row.order);
    }
}

TEST(Collation, FindsSubstrings) {
    EXPECT_EQ(match(codepoint_collation(), "abc", "B"), "none");
    EXPECT_EQ(match(*uca("strength=primary"), "😀 Straße 1", "ASSE"), "aße");
    EXPECT_EQ(match(*uca("alternate=blanked"), "a*b-c", "bc"), "b-c");
    EXPECT_TRUE(uca("alternate=blanked")->ends_with("abc--", "b*c"));
    EXPECT_FALSE(uca("")->starts_with("Abc", "a"));
    EXPECT_THROW(uca("numeric=yes")->find("10", "1"), Error);
}

TEST(Collation, FoldsOnlyAsciiForHtml) {
    const auto html =
        require_collation("http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive");
    EXPECT_TRUE(html->equals("Div", "dIV"));
    EXPECT_FALSE(html->equals("É", "é"));
    EXPECT_EQ(match(*html, "aBCd", "bc"), "BC");
}

TEST(Collation, RefusesWhatItCannotMeet) {
    EXPECT_FALSE(uca("fallback=no;strength=6"));
    EXPECT_FALSE(uca("fallback=no;lang=not a tag"));
    EXPECT_THROW(require_collation("urn:unknown"), Error);
}

}  // namespace
}  // namespace xq
