#include "xdm/tree/axis.h"

#include "tree_support.h"

namespace xq {
namespace {

// Each node has a one-letter name, in document order.
constexpr std::string_view sample = "<a b=''><c><d e=''/></c><f g='' h=''><i><j/></i><k/></f><l m=''/></a>";

TEST(Axis, WalksFromElementsAndAttributes) {
    const std::tuple<char, const char*, const char*> cases[] = {
        {'f', "child", "ik"},
        {'f', "descendant", "ijk"},
        {'f', "attribute", "gh"},
        {'f', "self", "f"},
        {'f', "descendant-or-self", "fijk"},
        {'c', "following-sibling", "fl"},
        {'i', "following", "kl"},
        {'j', "parent", "i"},
        {'j', "ancestor", "ifa/"},
        {'j', "ancestor-or-self", "jifa/"},
        {'l', "preceding-sibling", "fc"},
        {'k', "preceding", "jidc"},
        {'l', "child", ""},
        {'g', "attribute", ""},
        {'g', "descendant-or-self", "g"},
        {'g', "following-sibling", ""},
        {'h', "preceding-sibling", ""},
        {'g', "following", "ijkl"},
        {'h', "preceding", "dc"},
    };
    const Node document = read_xml_document(sample);
    const auto letter = [](const Node& node) { return node.name() ? node.name().local()[0] : '/'; };
    const NodeTest any;
    for (const auto& [from, name, expected] : cases) {
        const Node origin = document.at(static_cast<std::uint32_t>(from - 'a' + 1));
        const Axis axis = find_axis(name).value();
        std::string walked;
        for (AxisCursor cursor(origin, axis, any); const auto node = cursor.next();)
            walked += letter(*node);
        EXPECT_EQ(walked, expected) << from << " " << name;

        Sequence nodes;
        select_axis(origin, axis, any, nodes);
        std::string selected;
        for (const Item& item : nodes)
            selected += letter(item.node());
        EXPECT_EQ(selected, is_reverse(axis) ? std::string(walked.rbegin(), walked.rend()) : walked);
    }
}

TEST(NodeTest, MatchesKindNameAndType) {
    const Node document = read_xml_document("<!--c--><a xmlns='u' a=''/>");
    NodeTest test;
    test.kind = NodeKind::element;
    test.name.local = "a";
    EXPECT_TRUE(test.matches(document.at(2)));
    EXPECT_FALSE(test.matches(document.at(3)));
    test.type = QName(xs_namespace, "xs", "integer");
    EXPECT_FALSE(test.matches(document.at(2)));
    test.type = QName(xs_namespace, "xs", "untyped");
    EXPECT_TRUE(test.matches(document.at(2)));

    test.kind = NodeKind::document;
    test.tests_document_element = true;
    EXPECT_TRUE(test.matches(document));
    EXPECT_FALSE(test.matches(read_xml_document("<a/><a/>")));
    test.name.uri = "";
    EXPECT_FALSE(test.matches(document));
}

}  // namespace
}  // namespace xq
