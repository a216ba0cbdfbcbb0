// What pugixml reads, libxml2 must accept and read alike.
#include "xdm/parse/xml_reader_plain.h"

#include <gtest/gtest.h>

#include <random>

#include "tree_support.h"

namespace xq {
namespace {

std::string by_libxml2(const std::string& text, XmlForm form) {
    TreeBuilder builder;
    builder.start_document();
    const std::string failure = raised_by([&] { read_xml(text, builder, form); });
    return failure.starts_with("FODC0006") ? failure : to_xml(builder.finish());
}

TEST(PlainXmlReader, ReadsOrdinaryDocuments) {
    const std::optional<Node> document =
        read_plain_document("<?xml version=\"1.0\"?>\n<a b='1\r\n&amp;'> <c/>é\r\n&lt;</a>\n", nullptr);
    EXPECT_EQ(document ? to_xml(*document) : "", "<a b=\"1 &amp;\"> <c/>é\n&lt;</a>");
}

TEST(PlainXmlReader, AgreesWithLibxml2OnDamagedDocuments) {
    const std::vector<std::string> pieces = {"<",
                                             ">",
                                             "/",
                                             "=",
                                             "'",
                                             "\"",
                                             " ",
                                             "\t",
                                             "\n",
                                             "\r",
                                             "\r\n",
                                             "&",
                                             ";",
                                             "&amp;",
                                             "&lt;",
                                             "&#1;",
                                             "&#65;",
                                             "&e;",
                                             "]]>",
                                             "]",
                                             "-",
                                             ".",
                                             "1",
                                             ":",
                                             "a",
                                             "b",
                                             "×",
                                             "é",
                                             "\x01",
                                             "\x7F",
                                             "\xC2\x85",
                                             "\xEF\xBF\xBE",
                                             "\xEF\xBB\xBF",
                                             "<a>",
                                             "</a>",
                                             "<b/>",
                                             " b='1'",
                                             " xmlns='u'",
                                             " xml:id=' i'",
                                             "!",
                                             "?",
                                             "<!--c-->",
                                             "<?p?>",
                                             "<![CDATA[x]]>",
                                             "<!DOCTYPE a>",
                                             "<?xml version=\"1.0\"?>",
                                             std::string(1, '\0')};
    std::mt19937 random(1);  // NOLINT(cert-msc32-c, cert-msc51-cpp): the same cases each time
    int plain = 0;
    for (int round = 0; round < 60'000; ++round) {
        std::vector<std::string> parts;
        for (const char c : std::string_view(R"(<a b='1' c="2">x<b d=''/> <c>y</c></a>)"))
            parts.emplace_back(1, c);
        parts.emplace_back();
        for (auto changes = random() % 3 + 1; changes > 0; --changes) {
            std::string& part = parts[random() % parts.size()];
            part =
                (random() % 8 == 0 ? "" : pieces[random() % pieces.size()]) + (random() % 4 == 0 ? "" : part);
        }
        std::string text;
        for (const std::string& part : parts)
            text += part;
        if (const std::optional<Node> document = read_plain_document(text, nullptr)) {
            ++plain;
            ASSERT_EQ(to_xml(*document), by_libxml2(text, XmlForm::any)) << text;
            ASSERT_EQ(to_xml(*document), by_libxml2(text, XmlForm::document)) << text;
        }
    }
    EXPECT_GT(plain, 3000);
}

}  // namespace
}  // namespace xq
