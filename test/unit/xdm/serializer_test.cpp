#include "tree_support.h"
#include "xdm/array.h"
#include "xdm/map.h"

namespace xq {
namespace {

TEST(Escape, FindsEachCharacterAtEveryOffset) {
    struct Case {
        const char* input;
        const char* expected[3];  // by Escape
    };
    const Case cases[] = {
        {"&<>", {"&<>", "&amp;&lt;&gt;", "&amp;&lt;&gt;"}},
        {"\r", {"\r", "&#xD;", "&#xD;"}},
        {"\"'\t\n", {"\"'\t\n", "\"'\t\n", "&quot;'&#x9;&#xA;"}},
        {"\x1F", {"\uFFFD", "\uFFFD", "\uFFFD"}},
        {"\xEF\xBF\xBE\xEF\xBF\xBF", {"\uFFFD\uFFFD", "\uFFFD\uFFFD", "\uFFFD\uFFFD"}},
        {"é\uFF21", {"é\uFF21", "é\uFF21", "é\uFF21"}},
    };
    ReplaceInvalidCharacters policy;
    for (const auto& [input, expected] : cases) {
        for (std::size_t before = 0; before < 35; ++before) {
            for (const std::size_t after : {0, 1, 15, 16, 33}) {
                const std::string head(before, 'a');
                const std::string tail(after, 'z');
                for (const Escape escape : {Escape::none, Escape::text, Escape::attribute}) {
                    std::string out = "=";
                    append_escaped(out, head + input + tail, escape, policy);
                    ASSERT_EQ(out, "=" + head + expected[static_cast<int>(escape)] + tail);
                }
            }
        }
    }
}

TEST(Serializer, DeclaresOnlyWhatThePlaceLacks) {
    const Node element = read_element("<a xmlns:p='u' xmlns:q='v'><p:b/></a>");
    std::string out;
    RefuseInvalidCharacters policy;
    serialize(element, out, {{"", "d"}, {"p", "u"}, {"q", "other"}}, policy);
    EXPECT_EQ(out, R"(<a xmlns="" xmlns:q="v"><p:b/></a>)");
    EXPECT_EQ(to_xml(element.at(2)), R"(<p:b xmlns:p="u" xmlns:q="v"/>)");
}

TEST(Serializer, NormalizesSequences) {
    Sequence items = make_ref<Array>(std::vector{Sequence::range(1, 2), Sequence(Atomic::string("<"))});
    items.push_back(read_xml_document("x<a/>"));
    items.append(Sequence::range(3, 4));
    EXPECT_EQ(to_xml(items), "1 2 &lt;x<a/>3 4");
}

TEST(Serializer, RefusesWhatXmlCannotHold) {
    EXPECT_EQ(raised_by([] { to_xml(read_xml_document("<a b=''/>").at(2)); }),
              "SENR0001: cannot serialize attribute(b) outside an element");
    EXPECT_EQ(code_raised_by([] { to_xml(make_ref<Map>()); }), "SENR0001");
    TreeBuilder builder;
    builder.add_comment("\x01");
    EXPECT_EQ(raised_by([&] { to_xml(builder.finish()); }),
              "SERE0006: character U+0001 is not allowed in XML");
}

}  // namespace
}  // namespace xq
