#include <gmock/gmock.h>

#include <cstdio>
#include <fstream>

#include "tree_support.h"
#include "xdm/host.h"

namespace xq {
namespace {

using testing::HasSubstr;

std::string failure_of(const std::string& xml, XmlForm form = XmlForm::any) {
    return raised_by([&] { read_xml_document(xml, form); });
}

TEST(XmlReader, CarriesNothingOverToTheNextText) {
    const auto expect_clean = [] {
        EXPECT_EQ(to_xml(read_xml_document("<a b=' x '/>")), R"(<a b=" x "/>)");
        EXPECT_THAT(failure_of("<a>&e;</a>"), HasSubstr("line 1"));
        EXPECT_THAT(failure_of("<p:a/>"), HasSubstr("prefix p"));
    };
    read_xml_document("<!DOCTYPE a [<!ENTITY e 'x'><!ATTLIST a b NMTOKEN #IMPLIED c CDATA 'd'>]><a/>");
    expect_clean();
    read_xml_document(
        "<?xml version='1.0' standalone='yes'?>\n\n<a xmlns='u' xmlns:p='v' xml:space='preserve'/>");
    expect_clean();
    EXPECT_THAT(failure_of("<a xmlns='u' xmlns:p='v'><b>"), HasSubstr("FODC0006"));
    expect_clean();
    for (int number = 0; number < 3000; ++number) {
        const std::string text = "<n" + std::to_string(number) + "/>";
        EXPECT_EQ(to_xml(read_xml_document(text)), text);
    }
}

TEST(XmlReader, ReadsDocumentsAndContent) {
    const std::pair<const char*, const char*> cases[] = {
        {"", ""},
        {" ", " "},
        {"text", "text"},
        {"<a/> <b></b>x", "<a/> <b/>x"},
        {" <a/><b/> ", " <a/><b/> "},
        {"\n<!--c-->\n<a> </a>\n<?p  d?>\n", "<!--c--><a> </a><?p d?>"},
        {"\xEF\xBB\xBF<a>é</a>", "<a>é</a>"},
        {"<?xml version='1.0' encoding='ISO-8859-1'?>\n<a>é</a>", "<a>é</a>"},
        {"<?xml version='1.0' encoding='UTF-16'?>\n<a>é</a><b/>", "<a>é</a><b/>"},
        {"<?xml-stylesheet x?><a/>", "<?xml-stylesheet x?><a/>"},
        {"<a b='&amp;&#38;&lt;\t&#9;'>&amp;<![CDATA[<]]>\r\n&#13;</a>",
         "<a b=\"&amp;&amp;&lt; &#x9;\">&amp;&lt;\n&#xD;</a>"},
        {"<a xmlns='u' xmlns:p='a b'><p:b p:c='' xmlns:p='a b'/><c xmlns=''/></a>",
         R"(<a xmlns="u" xmlns:p="a b"><p:b p:c=""/><c xmlns=""/></a>)"},
        {"<!DOCTYPE a [<!--no--><!ENTITY t 'x'><!ENTITY e '<p:b>&t;</p:b>'><!ATTLIST a d (y|z) 'z'>]>"
         "<a xmlns:p='u' c='&t;&t;'>&e;&e;</a>",
         R"(<a xmlns:p="u" c="xx" d="z"><p:b>x</p:b><p:b>x</p:b></a>)"},
        {"<!DOCTYPE a [<!ENTITY % p '<!ENTITY e \"x\">'>%p;]><a>&e;</a>", "<a>x</a>"},
    };
    for (const auto& [xml, expected] : cases)
        EXPECT_EQ(to_xml(read_xml_document(xml)), expected) << xml;
}

TEST(XmlReader, NamesTheLineAndTheCause) {
    const std::pair<const char*, const char*> cases[] = {
        {"<a>\n<b></a>", "FODC0006: invalid XML at line 2: Opening and ending tag mismatch"},
        {"<a>", R"(element "a" is not closed)"},
        {"<a/></b>", "end tag has no start tag"},
        {"</xquery-wrapper-content><xquery-wrapper-content>", "end tag has no start tag"},
        {"<p:a/>", "prefix p"},
        {"<a b='' b=''/>", "redefined"},
        {"<a>&e;</a>", "'e' not defined"},
        {"<a>&#1;</a>", "FODC0006"},
        {"<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;</a>", "FODC0006"},
        {"<!DOCTYPE a [<!ENTITY e '&e;'>]><a>&e;</a>", "FODC0006"},
    };
    for (const auto& [xml, expected] : cases)
        EXPECT_THAT(failure_of(xml), HasSubstr(expected)) << xml;
}

TEST(XmlReader, HoldsToTheFormAskedFor) {
    for (const char* xml : {"", "<a/><b/>", "text"})
        EXPECT_THAT(failure_of(xml, XmlForm::document), HasSubstr("FODC0006")) << xml;
    for (const char* xml : {"<!DOCTYPE a><a/>", "<?xml version='1.0'?><a/>"})
        EXPECT_THAT(failure_of(xml, XmlForm::fragment), HasSubstr("FODC0006")) << xml;
    EXPECT_EQ(to_xml(read_xml_document("<?xml encoding='utf-8'?> <a/> ", XmlForm::fragment)), " <a/> ");
}

TEST(XmlReader, OpensNoFile) {
    const std::string path = testing::TempDir() + "xml_reader_test.dtd";
    std::ofstream(path) << "<!ATTLIST a b CDATA 'leaked'>";
    const std::string system = "SYSTEM '" + path + "'";
    EXPECT_EQ(to_xml(read_xml_document("<!DOCTYPE a " + system + "><a/>")), "<a/>");
    EXPECT_EQ(to_xml(read_xml_document("<!DOCTYPE a [<!ENTITY % p " + system + ">%p;]><a/>")), "<a/>");
    EXPECT_THAT(failure_of("<!DOCTYPE a [<!ENTITY e " + system + ">]><a>&e;</a>"), HasSubstr("is external"));
    std::remove(path.c_str());
}

TEST(XmlReader, RefusesExpansionBombs) {
    std::string nested = "<!DOCTYPE a [<!ENTITY e0 ''>";
    for (int level = 1; level <= 12; ++level)
        nested += "<!ENTITY e" + std::to_string(level) + " '" +
                  repeated("&e" + std::to_string(level - 1) + ";", 10) + "'>";
    const std::string text(100'000, 'x');
    const std::string bombs[] = {
        nested + "]><a>&e12;</a>",
        nested + "]><a b='&e12;'/>",
        "<!DOCTYPE a [<!ENTITY e '" + text + "'>]><a>" + repeated("&e;", 10'000) + "</a>",
        "<!DOCTYPE a [<!ATTLIST b c CDATA '" + text + "'>]><a>" + repeated("<b/>", 10'000) + "</a>",
    };
    for (const std::string& bomb : bombs)
        EXPECT_THAT(failure_of(bomb), HasSubstr("expand to too much text"));
}

TEST(XmlReader, AcceptsLongText) {
    const std::string text = repeated("abcdé ", 1'600'000);
    const Node element = read_element("<a b='" + text + "'>" + text + "<![CDATA[" + text + "]]></a>");
    EXPECT_TRUE(element.string_value() == text + text);
    EXPECT_TRUE(element.attribute("", "b")->string_value() == text);
}

TEST(XmlReader, RefusesEndlessAttributes) {
    std::string xml = "<a";
    for (int number = 0; number < 100'000; ++number)
        xml += " b" + std::to_string(number) + "=''";
    EXPECT_THROW(read_xml_document(xml + "/>"), LimitExceeded);
}

TEST(XmlReader, LeavesTheLibraryBeforePassingOnACancel) {
    struct Cancel {};
    static const volatile std::sig_atomic_t pending = 1;
    static int checks;
    static int brackets;
    const Host original = host;
    host.interrupt_pending = &pending;
    host.process_interrupts = [] {
        if (++checks == 500)
            throw Cancel();
    };
    host.enter_libxml = []() -> void* { return &++brackets; };
    host.leave_libxml = [](void* token) noexcept { *static_cast<int*>(token) += 10; };
    EXPECT_THROW(read_xml_document(repeated("<a/>", 100'000)), Cancel);
    host = original;
    EXPECT_EQ(checks, 500);
    EXPECT_EQ(brackets, 11);
}

}  // namespace
}  // namespace xq
