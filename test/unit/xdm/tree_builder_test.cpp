#include "tree_support.h"
#include "xdm/atomic/collation.h"
#include "xdm/deep_equal.h"

namespace xq {
namespace {

TreeBuilder inside(const QName& name) {
    TreeBuilder builder;
    builder.start_element(name);
    return builder;
}

Node column(std::string_view text, AtomicType type) {
    TreeBuilder builder = inside(QName("c"));
    builder.set_column_type(type);
    builder.add_text(text);
    return builder.finish();
}

TEST(TreeBuilder, JoinsTextAndDropsEmptyText) {
    TreeBuilder builder = inside(QName("a"));
    builder.add_text("");
    builder.add_attribute(QName("b"), "value");
    builder.add_text("1");
    builder.copy(read_xml_document("2<c>3</c>4<!--no-->"));
    const Node element = builder.finish();
    EXPECT_EQ(to_xml(element), R"(<a b="value">12<c>3</c>4<!--no--></a>)");
    EXPECT_EQ(element.tree().size(), 7U);
    EXPECT_EQ(element.string_value(), "1234");
}

TEST(TreeBuilder, FixesNamespaces) {
    TreeBuilder builder = inside(QName("u", "p", "a"));
    builder.add_namespace("", "d");
    builder.add_attribute(QName("v", "p", "b"), "");
    builder.add_attribute(QName("w", "", "c"), "");
    builder.add_attribute(QName(xml_namespace, "xml", "lang"), "");
    builder.start_element(QName("plain"));
    EXPECT_EQ(to_xml(builder.finish()),
              R"(<p:a xmlns="d" xmlns:p="u" xmlns:ns0="v" xmlns:ns1="w" ns0:b="" ns1:c="" xml:lang="">)"
              R"(<plain xmlns=""/></p:a>)");
}

TEST(TreeBuilder, RaisesTheConstructorsErrors) {
    const auto code_after = [](void (*steps)(TreeBuilder&)) {
        return code_raised_by([steps] {
            TreeBuilder builder = inside(QName("a"));
            builder.add_attribute(QName("b"), "");
            builder.add_namespace("p", "u");
            steps(builder);
            builder.finish();
        });
    };
    EXPECT_EQ(code_after([](TreeBuilder& b) { b.add_namespace("p", "u"); }), "no error");
    EXPECT_EQ(code_after([](TreeBuilder& b) { b.add_namespace("p", "v"); }), "XQDY0102");
    EXPECT_EQ(code_after([](TreeBuilder& b) { b.add_namespace("", "v"); }), "XQDY0102");
    EXPECT_EQ(code_after([](TreeBuilder& b) { b.add_attribute(QName("b"), ""); }), "XQDY0025");
    EXPECT_EQ(code_after([](TreeBuilder& b) {
                  for (int number = 0; number <= 50; ++number)
                      b.add_attribute(QName("c" + std::to_string(number % 50)), "");
              }),
              "XQDY0025");
    EXPECT_EQ(code_after([](TreeBuilder& b) {
                  b.add_text("x");
                  b.add_attribute(QName("c"), "");
              }),
              "XQTY0024");
}

TEST(TreeBuilder, CopiesNamespacesByMode) {
    const Node source = read_element("<p:a xmlns:p='u' xmlns:unused='v'><b/></p:a>");
    const std::pair<CopyMode, const char*> cases[] = {
        {{true, true}, R"(<p:a xmlns="d" xmlns:p="u" xmlns:unused="v"><b xmlns=""/></p:a>)"},
        {{true, false}, R"(<p:a xmlns:p="u" xmlns:unused="v"><b/></p:a>)"},
        {{false, true}, R"(<p:a xmlns="d" xmlns:p="u"><b xmlns=""/></p:a>)"},
        {{false, false}, R"(<p:a xmlns:p="u"><b/></p:a>)"},
    };
    for (const auto& [mode, expected] : cases) {
        TreeBuilder builder = inside(QName("d", "", "outer"));
        builder.copy(source, mode);
        EXPECT_EQ(to_xml(builder.finish().at(1)), expected);
    }
}

TEST(TreeBuilder, CopiesColumnTypesUnlessStripping) {
    const Node price = column("1.50", AtomicType::decimal);
    TreeBuilder builder = inside(QName("a"));
    builder.copy(price);
    builder.copy(price, {.preserve_types = false});
    builder.start_element(QName("absent"));
    builder.set_nilled();
    const Node root = builder.finish();
    EXPECT_EQ(to_xml(atomize(root.at(1))), "1.5");
    EXPECT_EQ(to_xml(atomize_as_text(root.at(1))), "1.50");
    EXPECT_EQ(to_xml(atomize(root.at(3))), "1.50");
    EXPECT_TRUE(atomize(root.at(5)).empty());
}

TEST(Tree, NestsDeeperThanTheStack) {
    const std::string xml = repeated("<a>", 200'000) + "x" + repeated("</a>", 200'000);
    const Node original = read_xml_document(xml);
    TreeBuilder builder;
    builder.copy(original);
    const Node copy = builder.finish();
    EXPECT_TRUE(deep_equal(original, copy, codepoint_collation()));
    EXPECT_TRUE(to_xml(copy) == xml);
}

TEST(Tree, OrdersPartsOfOneDocumentByTheirOrigin) {
    struct Row : TreeOrigin {
        Row(std::uint64_t table, int key) : table(table), key(key) {}
        std::uint64_t document() const override { return table; }
        int compare(std::uint32_t, const TreeOrigin& other, std::uint32_t) const override {
            return key - static_cast<const Row&>(other).key;
        }
        std::uint64_t table;
        int key;
    };
    const std::uint64_t table = next_tree_serial();
    Sequence nodes = read_element("<later/>");
    for (const int key : {2, 1, 2})
        nodes.push_back(inside(QName("r" + std::to_string(key))).finish(make_ref<Row>(table, key)));
    sort_in_document_order(nodes);
    EXPECT_EQ(to_xml(nodes), "<r1/><r2/><later/>");
}

TEST(DeepEqual, ComparesNodes) {
    const std::tuple<const char*, const char*, bool> cases[] = {
        {"<a b='1' c='2'/>", "<a c='2' b='1'/>", true}, {"<a b='1'/>", "<a b='2'/>", false},
        {"<a b='1'/>", "<a b='1' c='1'/>", false},      {"<a><!--c--><b/><?p?></a>", "<a><b/></a>", true},
        {"<a>x<!--c-->y</a>", "<a>xy</a>", false},      {"<a><b/><c/></a>", "<a><b><c/></b></a>", false},
        {"<p:a xmlns:p='u'/>", "<a xmlns='u'/>", true},
    };
    for (const auto& [left, right, expected] : cases)
        EXPECT_EQ(deep_equal(read_element(left), read_element(right), codepoint_collation()), expected)
            << left;
    const Node price = column("1.50", AtomicType::decimal);
    EXPECT_TRUE(deep_equal(price, column("1.5", AtomicType::decimal), codepoint_collation()));
    EXPECT_TRUE(deep_equal(price, read_element("<c>1.50</c>"), codepoint_collation()));
}

}  // namespace
}  // namespace xq
