#include "syntax/parser.h"

#include "syntax/uri.h"
#include "unit/syntax/outline.h"

namespace xq {
namespace {

std::string tree(const std::string& query) {
    return Outline()(*parse_module(query)->main.expr);
}

TEST(Parser, Operators) {
    expect_each(tree, {
                          {"1 + 2 * 3 - 4", "(calc - (calc + 1 (calc * 2 3)) 4)"},
                          {"((1 + 2)) idiv 3", "(calc \\ (calc + 1 2) 3)"},
                          {"1 or 2 and 3 = 4 || 5 || 6 to 7",
                           "(or 1 (and 2 (general eq 3 (call fn:concat#3 4 5 (to 6 7)))))"},
                          {"$a | $b except $c << $d", "(node lt (union $a (except $b $c)) $d)"},
                          {"- -1, -+1.50, 1e1", "(seq (plus 1) (minus 1.5) 10)"},
                          {"-$a ! $b != 1", "(general ne (minus (! $a $b)) 1)"},
                          {"$a => f(1) => $g()", "(apply $g (call f#2 $a 1))"},
                          {"1 cast as xs:int? instance of item()+ - 5",
                           "(calc - (instance item()+ (cast xs:int? 1)) 5)"},
                          {"(: a (: nested :) comment :) ordered { (# local:x y #) { 1 } }", "1"},
                      });
}

TEST(Parser, KeywordsAreAlsoNames) {
    expect_each(tree,
                {
                    {"div div div", "(calc / (step child::element(div) .) (step child::element(div) .))"},
                    {"element div 2", "(calc / (step child::element(element) .) 2)"},
                    {"element div {2}", "(element div 2)"},
                    {"for, if", "(seq (step child::element(for) .) (step child::element(if) .))"},
                    {"* * *", "(calc * (step child::element() .) (step child::element() .))"},
                    {"declare ne $a-1", "(value ne (step child::element(declare) .) $a-1)"},
                });
}

TEST(Parser, Paths) {
    expect_each(tree,
                {
                    {"/", "(root .)"},
                    {"//a", "(step child::element(a) (step descendant-or-self::node() (root .)))"},
                    {"$x/@a[1][2]/..", "(step parent::node() (step attribute::attribute(a) $x 1 2))"},
                    {"(ancestor::a)[1]", "(filter (step ancestor::element(a) .) 1)"},
                    {"$x/f()[1]", "(path $x (filter (call f#0) 1))"},
                    {"attribute(), text()", "(seq (step attribute::attribute() .) (step child::text() .))"},
                    {"Q{u}*/*:a", "(step child::element(a) (step child::element(Q{u}*) .))"},
                    {"declare default element namespace 'u'; a/@b",
                     "(step attribute::attribute(b) (step child::element(Q{u}a) .))"},
                });
}

TEST(Parser, Clauses) {
    expect_each(tree, {
                          {"for $a at $i in 1, $b in 2 let $c := 3 where 4 count $n return 5",
                           "(flwor (for $a= $i= 1) (for $b= 2) (let $c= 3) (where 4) (count $n=) 5)"},
                          {"for $a in 1 group by $k := 2, $a return 3",
                           "(flwor (for $a= 1) (let $k= 2) (group $k= $a= $k $a) 3)"},
                          {"declare default order empty greatest; for $a in 1 order by 2 descending, 3 empty "
                           "least return 4",
                           "(flwor (for $a= 1) (order (key down greatest 2) (key 3)) 4)"},
                          {"for sliding window $w in 1 start $s when 2 only end at $e when 3 return 4",
                           "(flwor (window $w= $s= $e= 1 2 3) 4)"},
                          {"some $a in 1, $b in 2 satisfies 3", "(some $a= 1 (some $b= 2 3))"},
                          {"switch (1) case 2 case 3 return 4 default return 5", "(switch 1 (case 2 3 4) 5)"},
                          {"typeswitch (1) case $a as node() | xs:int return 2 default return 3",
                           "(typeswitch 1 (case $a= 2) (case 3))"},
                          {"try {} catch err:* | * { 1 }", "(try (seq) (catch 1))"},
                      });
}

TEST(Parser, FunctionsMapsAndArrays) {
    expect_each(tree, {
                          {"f(?, ?a), f#2", "(seq (call f#2 (?) (lookup . 'a')) (ref f#2))"},
                          {"function($a) { $a }(1)", "(apply (function $a= {$a}) 1)"},
                          {"map { 1: [2, 3], 'b': array { 4 } }?*?1",
                           "(lookup (lookup (map 1 (square 2 3) 'b' (curly 4))) 1)"},
                          {"``[a&`{1}``{}`]``", "(string 'a&' 1)"},
                      });
}

TEST(Parser, DirectConstructors) {
    expect_each(
        tree,
        {
            {"<a b='x{1}''{{'> <c/> t{2} </a>", "(element a (attribute b 'x' 1 ''{') (element c) ' t' 2)"},
            {"<a> &#32;{}<![CDATA[]]> </a>", "(element a '  ' (seq) ' ')"},
            {"declare boundary-space preserve; <a> </a>", "(element a ' ')"},
            {"<a b='1\r\n\t&#10;'>x\r\n\r(::)</a>", "(element a (attribute b '1  \n') 'x\n\n(::)')"},
            {"<!-- a -->, <?p  q ?>, 'a''&lt;\r\n'", "(seq (comment ' a ') (pi p 'q ') 'a'<\n')"},
        });
}

TEST(Parser, NamespaceDeclarationsGovernTheWholeTag) {
    expect_each(tree, {
                          {"<p:a p:b='{$p:c}' xmlns:p='u'/>", "(element {u}a (attribute {u}b ${u}c))"},
                          {"<a b='{<c d='{$p:e}' xmlns:p='v'/>, $p:f}' xmlns:p='u' xmlns='w'/>",
                           "(element {w}a (attribute b (seq (element {w}c (attribute d ${v}e)) ${u}f)))"},
                          {"<a b='{1 cast as int}' xmlns='http://www.w3.org/2001/XMLSchema'/>, b",
                           "(seq (element a (attribute b (cast int 1))) (step child::element(b) .))"},
                      });
    const auto module = parse_module("<a xmlns:p='u'><b xmlns='v'/></a>");
    EXPECT_EQ((*module->main.expr)[0].as<Construction>().declared,
              (NamespaceBindings{{"p", "u"}, {"", "v"}}));
}

TEST(Parser, TypesPrintAsTheyAreWritten) {
    for (const char* type :
         {"xs:integer?", "item()*", "empty-sequence()", "element(a, xs:int?)+", "attribute(*, xs:string)",
          "document-node(element(Q{u}a))", "processing-instruction(p)", "map(xs:string, array(*))",
          "function(*)", "function(item(), node()) as text()?", "(function() as item())?"})
        EXPECT_EQ(to_string(parse_sequence_type(type)), type);
}

TEST(Parser, KeepsTheProlog) {
    const auto module = parse_module(R"(xquery version "3.1";
        declare base-uri "http://www.w3.org/2005/xpath-functions/";
        declare default collation "collation/codepoint";
        declare copy-namespaces no-preserve, inherit;
        declare default decimal-format NaN = "none" minus-sign = "~";
        declare context item as node() external;
        declare %private variable $a external := 1;
        declare option output:indent "yes";
        1)");
    EXPECT_EQ(module->prolog.default_collation, "http://www.w3.org/2005/xpath-functions/collation/codepoint");
    EXPECT_FALSE(module->prolog.preserve_namespaces);
    EXPECT_EQ(module->prolog.decimal_formats.at(0).nan, "none");
    EXPECT_EQ(module->prolog.decimal_formats.at(0).minus_sign, U'~');
    EXPECT_EQ(module->prolog.options.at(0).value, "yes");
    EXPECT_EQ(to_string(module->context_item.value().type), "node()");
    EXPECT_TRUE(module->globals.at(0).is_external && module->globals.at(0).value.expr);
}

TEST(Parser, DeepNestingEndsInAnError) {
    for (const char* opening :
         {"(", "<a>", "<a b='{", "f(", "a[", "[", "if (", "some $a in ", "function() {", "``[`{"})
        EXPECT_THROW(parse_module(repeat(opening, 100'000)), LimitExceeded) << opening;
    EXPECT_THROW(parse_sequence_type(repeat("array(", 100'000)), LimitExceeded);
}

TEST(Parser, LongChainsNeedNoStack) {
    EXPECT_EQ(parse_module(repeat("1 + ", 50'000) + "1")->main.expr->kind, ExprKind::arithmetic);
    EXPECT_EQ(tree(repeat("(:", 50'000) + repeat(":)", 50'000) + repeat("-", 50'001) + "1"), "(minus 1)");
}

// Reading each level's attributes twice would never end.
TEST(Parser, NestedAttributesAreNotReadOverAndOver) {
    const std::string query = repeat("<a b='{", 100) + "$p:x" + repeat("}' xmlns:p='u'/>", 100);
    EXPECT_EQ(tree(query), repeat("(element a (attribute b ", 100) + "${u}x" + repeat("))", 100));
}

TEST(Uri, Resolves) {
    expect_each([](const std::string& reference) { return resolve_uri(reference, "http://h/a/b/c?q"); },
                {
                    {"x", "http://h/a/b/x"},
                    {"", "http://h/a/b/c?q"},
                    {"#f", "http://h/a/b/c?q#f"},
                    {"?r", "http://h/a/b/c?r"},
                    {"..", "http://h/a/"},
                    {"../../../x/./y", "http://h/x/y"},
                    {"/x", "http://h/x"},
                    {"//i/x", "http://i/x"},
                    {"urn:x", "urn:x"},
                });
}

}  // namespace
}  // namespace xq
