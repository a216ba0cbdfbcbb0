// The functions that would read the outside world.
#include "unit/eval/query.h"

namespace xq {
namespace {

TEST(Resources, NoneAreThereByDefault) {
    expect_results({
        {"unparsed-text('/etc/hostname')", "FOUT1170"},
        {"unparsed-text-lines('file:///etc/hostname')", "FOUT1170"},
        {"unparsed-text('a', 'no-such-encoding')", "FOUT1190"},
        {"json-doc('a.json')", "FOUT1170"},
        {"unparsed-text-available('/etc/hostname'), unparsed-text(()), json-doc(())", "false"},
        {"uri-collection()", "FODC0002"},
        {"load-xquery-module('m')", "FOQM0006"},
        {"transform(map {})", "FOXT0004"},
    });
}

// Each name is its own text.
class EchoedTexts : public TestDocuments {
    std::optional<std::string> text(std::string_view name, std::string_view) override {
        return std::string(name);
    }
};

TEST(Resources, ComeThroughDocuments) {
    const TestQuery query(
        "string-join(unparsed-text-lines('a&#13;&#10;&#10;b&#13;c&#10;'), '|'), json-doc('[7]')?1");
    EchoedTexts documents;
    DynamicContext context(*query.module, documents);
    EXPECT_EQ(show_items(evaluate_main(context)), "a||b|c 7");
}

}  // namespace
}  // namespace xq
