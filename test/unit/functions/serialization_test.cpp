// The output methods, through a query's options and through fn:serialize.
#include "functions/output_options.h"
#include "unit/eval/query.h"
#include "xdm/serialize/output.h"
#include "xdm/serialize/output_markup.h"

namespace xq {
namespace {

// The options are written "name=value;name=value".
std::string prolog_for(std::string_view options) {
    std::string prolog;
    while (!options.empty()) {
        const std::string_view option = options.substr(0, options.find(';'));
        const std::size_t equals = option.find('=');
        prolog.append("declare option output:").append(option.substr(0, equals));
        prolog.append(" '").append(option.substr(equals + 1)).append("';");
        options.remove_prefix(std::min(option.size() + 1, options.size()));
    }
    return prolog;
}

OutputParameters parameters_for(std::string_view options) {
    TestQuery query(prolog_for(options) + "()");
    return output_parameters(query.module->prolog, query.documents);
}

struct Case {
    const char* options;
    const char* query;
    const char* expected;
};

void expect_output(std::initializer_list<Case> cases) {
    for (const auto& [options, text, expected] : cases) {
        std::string out;
        try {
            const TestQuery query(text);
            RefuseInvalidCharacters policy;
            serialize(evaluate_main(*query.context), parameters_for(options), out, policy);
        } catch (const Error& error) {
            out = error.code.local();
        }
        EXPECT_EQ(out, expected) << options << ": " << text;
    }
}

TEST(Serialization, Xml) {
    expect_output({
        {"", "1, 2, <a/>, [3, 4]", "1 2<a/>3 4"},
        {"item-separator=|", "1, <a/>, text { 'b' }", "1|<a/>|b"},
        {"omit-xml-declaration=no", "<a/>", R"(<?xml version="1.0" encoding="UTF-8"?><a/>)"},
        {"standalone=yes", "<a/>", R"(<?xml version="1.0" encoding="UTF-8" standalone="yes"?><a/>)"},
        {"doctype-system=a.dtd", "<!--c-->, <a/>", R"(<!--c--><!DOCTYPE a SYSTEM "a.dtd"><a/>)"},
        {"doctype-system=a\"b;doctype-public=P", "<a/>", R"(<!DOCTYPE a PUBLIC "P" 'a"b'><a/>)"},
        {"doctype-public=P;indent=yes", "<a/>", "<a/>"},
        {"cdata-section-elements=a", "<a>x]]&gt;y<b>&lt;</b></a>",
         "<a><![CDATA[x]]]]><![CDATA[>y]]><b>&lt;</b></a>"},
        {"cdata-section-elements=a;encoding=ascii", "<a>1€2</a>",
         "<a><![CDATA[1]]>&#x20AC;<![CDATA[2]]></a>"},
        {"encoding=ISO-8859-1", "<a b='é€'>é€&#x85;</a>", R"(<a b="é&#x20AC;">é&#x20AC;&#x85;</a>)"},
        {"normalization-form=NFC", "'e&#x301;'", "é"},
        {"byte-order-mark=yes", "<a/>", "\uFEFF<a/>"},
        {"version=1.1;omit-xml-declaration=yes;undeclare-prefixes=yes",
         "declare copy-namespaces preserve, no-inherit; let $b := <b/> return <a xmlns:p='u'>{ $b }</a>",
         R"(<a xmlns:p="u"><b xmlns:p=""/></a>)"},
    });
}

TEST(Serialization, Indentation) {
    expect_output({
        {"indent=yes", "<a><b><c/></b><!--d--></a>, <e/>",
         "<a>\n  <b>\n    <c/>\n  </b>\n  <!--d-->\n</a>\n<e/>"},
        {"indent=yes", "<a><p>x<b><c/></b></p></a>", "<a>\n  <p>x<b><c/></b></p>\n</a>"},
        {"indent=yes", "parse-xml('<a> <b> </b> </a>')", "<a>\n  <b> </b>\n</a>"},
        {"indent=yes", "<a xml:space='preserve'><b><c/></b></a>",
         R"(<a xml:space="preserve"><b><c/></b></a>)"},
        {"indent=yes;suppress-indentation=b", "<a><b><c/></b></a>", "<a>\n  <b><c/></b>\n</a>"},
    });
}

TEST(Serialization, Html) {
    expect_output({
        {"method=html", "<html><head><meta http-equiv='content-type'/></head><BR/><p/></html>",
         R"(<!DOCTYPE html><html><head><meta http-equiv="Content-Type" content="text/html; charset=UTF-8">)"
         "</head><BR><p></p></html>"},
        {"method=html", "<script>a &lt; b</script>, <?p d?>", "<script>a < b</script><?p d>"},
        {"method=html", "<input checked='checked' src='é b' alt='é&lt;&amp;{{&amp;'/>",
         R"(<input checked src="%C3%A9 b" alt="é<&{&amp;">)"},
        {"method=html", "<s:svg xmlns:s='http://www.w3.org/2000/svg'><s:g/></s:svg>",
         R"(<svg xmlns="http://www.w3.org/2000/svg"><g/></svg>)"},
        {"method=html;indent=yes", "<div><p><b>a</b><i>b</i></p><pre><p/></pre></div>",
         "<div>\n  <p><b>a</b><i>b</i></p>\n  <pre><p></p></pre>\n</div>"},
        {"method=html;version=4.01", "<html><frame/></html>", "<html><frame></html>"},
        {"method=xhtml", "<p xmlns='http://www.w3.org/1999/xhtml'><br/><p/></p>",
         R"(<p xmlns="http://www.w3.org/1999/xhtml"><br /><p></p></p>)"},
    });
}

TEST(Serialization, TextJsonAdaptive) {
    expect_output({
        {"method=text", "1, 2, <a>&lt;<!--c--><b>x</b></a>", "1 2<x"},
        {"method=json", "map { 'a': [1, 2e0, (), true(), '\"/&#9;'], 2: <b/> }",
         R"({"a":[1,2,null,true,"\"\/\t"],"2":"<b\/>"})"},
        {"method=json;indent=yes", "map { 'a': [1], 'b': [] }", "{\n  \"a\": [\n    1\n  ],\n  \"b\": []\n}"},
        {"method=json;encoding=ascii", "'é𝄞'", R"("\u00E9\uD834\uDD1E")"},
        {"method=json;json-node-output-method=text", "<a>b</a>", R"("b")"},
        {"method=json;allow-duplicate-names=yes", "map { 1: 1, '1': 2 }", R"({"1":1,"1":2})"},
        {"method=adaptive", "'a\"', 1, 1.5, -25e-8, xs:float(1), true()",
         "\"a\"\"\"\n1\n1.5\n-2.5e-7\nxs:float(\"1\")\ntrue()"},
        {"method=adaptive;item-separator= ", "map { 1: [(), (2, 3)] }, map:get#2, attribute a { '<' }, <b/>",
         R"(map{1:[(),(2,3)]} map:get#2 a="&lt;" <b/>)"},
    });
}

TEST(Serialization, Errors) {
    expect_output({
        {"indent=maybe", "1", "SEPM0016"},
        {"method=pdf", "1", "SEPM0016"},
        {"cdata-section-elements=p:a", "1", "SEPM0016"},
        {"encoding=../x", "1", "SESU0007"},
        {"normalization-form=NFX", "1", "SESU0011"},
        {"version=2.0", "1", "SESU0013"},
        {"standalone=no;omit-xml-declaration=yes", "<a/>", "SEPM0009"},
        {"undeclare-prefixes=yes", "<a/>", "SEPM0010"},
        {"doctype-system=a", "<a/>, <b/>", "SEPM0004"},
        {"parameter-document=shop", "1", "XQST0119"},
        {"indent=yes", "attribute a { 1 }", "SENR0001"},
        {"encoding=ascii", "<é/>", "SERE0008"},
        {"method=html;version=4.0", "'&#x80;'", "SERE0014"},
        {"method=html", "<?p >?>", "SERE0015"},
        {"method=json", "0e0 div 0", "SERE0020"},
        {"method=json", "true#0", "SERE0021"},
        {"method=json", "map { 1: 1, '1': 2 }", "SERE0022"},
        {"method=json", "1, 2", "SERE0023"},
    });
}

TEST(Serialization, KnowsThePlainParameters) {
    for (const char* options : {"", "method=xml;indent=no;encoding=utf-8", "media-type=text/xml"})
        EXPECT_TRUE(parameters_for(options).is_plain()) << options;
    for (const char* options :
         {"indent=yes", "method=text", "encoding=latin1", "item-separator=", "version=1.0"})
        EXPECT_FALSE(parameters_for(options).is_plain()) << options;
}

TEST(Serialization, WritesInPieces) {
    const OutputParameters parameters = parameters_for("indent=yes;omit-xml-declaration=no;doctype-system=d");
    std::string out;
    RefuseInvalidCharacters policy;
    MarkupWriter writer(parameters, out, policy);
    writer.write_declaration();
    writer.write_doctype(QName("root"));
    EXPECT_EQ(std::exchange(out, ""),
              "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE root SYSTEM \"d\">\n");

    const Node row = read_xml_document("<p:row xmlns:p='u'><id/></p:row>").at(1);
    writer.start_line(1);
    writer.write(row, 1, {{"p", "u"}});
    EXPECT_EQ(std::exchange(out, ""), "\n  <p:row>\n    <id/>\n  </p:row>");
    writer.write(row, 1, {}, /*may_indent=*/false);
    EXPECT_EQ(out, R"(<p:row xmlns:p="u"><id/></p:row>)");
}

TEST(Serialization, ParametersOfTheFunction) {
    expect_results({
        {"serialize(<a b='x'>x</a>, map { 'use-character-maps': map { 'x': '&amp;y;' } })",
         R"(<a b="&y;">&y;</a>)"},
        {"serialize(<a>x</a>, map { 'cdata-section-elements': xs:QName('a'), 'other': 1, 'indent': () })",
         "<a><![CDATA[x]]></a>"},
        {"serialize(1, map { 'indent': 'yes' })", "XPTY0004"},
        {"serialize(1, map { 'use-character-maps': map { 'xy': '' } })", "SEPM0016"},
        {"serialize(['a'], <output:serialization-parameters><output:method value='json'/>"
         "<output:use-character-maps><output:character-map character='a' map-string='b'/>"
         "</output:use-character-maps></output:serialization-parameters>)",
         R"(["b"])"},
        {"serialize(1, <output:serialization-parameters><output:indent value='x'/>"
         "</output:serialization-parameters>)",
         "SEPM0017"},
        {"serialize(1, <a/>)", "XPTY0004"},
    });
}

}  // namespace
}  // namespace xq
