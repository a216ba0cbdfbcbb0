// Between strings and nodes: fn:parse-xml, fn:parse-xml-fragment and fn:serialize.
#include "functions/node.h"
#include "functions/output_options.h"
#include "xdm/characters.h"
#include "xdm/parse/xml_reader.h"
#include "xdm/serialize/output.h"

namespace xq {
namespace {

Sequence parse(const Call& call, XmlForm form) {
    if (call[0].empty())
        return {};
    TreeBuilder builder;
    builder.set_base_uri(call.base_uri());
    builder.start_document();
    read_xml(call.string(0), builder, form);
    return builder.finish();
}

// The result is only a string, which meets the query's own policy when it is output.
class KeepInvalidCharacters final : public CharacterPolicy {
public:
    std::string_view substitute(char32_t character) override {
        encoded_.clear();
        append_utf8(encoded_, character);
        return encoded_;
    }

private:
    std::string encoded_;
};

}  // namespace

Sequence parse_xml(Call& call) {
    return parse(call, XmlForm::document);
}

Sequence parse_xml_fragment(Call& call) {
    return parse(call, XmlForm::fragment);
}

Sequence serialize_to_string(Call& call) {
    OutputParameters parameters =
        call.optional_item(1) ? output_parameters(call.item(1)) : OutputParameters();
    parameters.byte_order_mark = false;  // it belongs to octets, and this is a string
    std::string out;
    KeepInvalidCharacters policy;
    serialize(call[0], parameters, out, policy);
    return string_result(out);
}

}  // namespace xq
