// Reads one schema document into nodes.
#include <fmt/core.h>

#include "schema/document/reader.h"
#include "schema/schema_resources.h"
#include "schema/xsd/xsd_components.h"

namespace xq {
namespace {

// libxml2 reads no deeper schema documents.
constexpr std::size_t max_xsd_depth = 250;

class XsdReader : public SaxReader {
public:
    XsdReader(ByteStream& stream, const Resources& resources, XsdComponents& components,
              XsdDocument& document)
        : SaxReader(stream, InputForm::utf8, resources, false),
          components_(components),
          document_(document) {}

private:
    std::string heading() const override {
        return fmt::format(R"(invalid XML Schema at {} of "{}")", place(), document_.label);
    }

    void start_element(const StartTag& tag) override {
        const QName name(libxml::view(tag.uri), libxml::view(tag.prefix), libxml::view(tag.local));
        if (open_.empty() && name != QName(xs_namespace, "", "schema"))
            throw InputFault(fmt::format(R"(root element is "{}"; expected "schema" in the namespace "{}")",
                                         name.lexical(), xs_namespace),
                             "", "A schema is the text of a DTD or of an XML Schema 1.0.");
        if (skipped_depth_ > 0 || name == annotation_) {
            ++skipped_depth_;
            return;
        }
        if (open_.size() == max_xsd_depth)
            throw InputFault(fmt::format("elements are nested more than {} deep", max_xsd_depth));

        XsdNode& node = components_.nodes.emplace_back();
        node.index = components_.nodes.size() - 1;
        node.tag = name;
        node.line = parser().inputTab[0]->line;
        node.document = &document_;
        for (auto pair = tag.namespaces; !pair.empty(); pair = pair.subspan(2))
            node.namespaces.push_back(
                {std::string(libxml::view(pair[0])), std::string(libxml::view(pair[1]))});
        for (auto fields = tag.attributes; !fields.empty();
             fields = fields.subspan(libxml::attribute_fields)) {
            const std::string_view value = libxml::view(fields[3], fields[4] - fields[3]);
            charge(value.size());  // it may be a default
            if (!fields[1])
                node.attributes.emplace(libxml::view(fields[0]), value);
        }
        if (open_.empty()) {
            document_.root = &node;
        } else {
            node.parent = open_.back();
            open_.back()->children.push_back(&node);
        }
        open_.push_back(&node);
    }

    void end_element() override {
        if (skipped_depth_ > 0)
            --skipped_depth_;
        else
            open_.pop_back();
    }

    const QName annotation_{xs_namespace, "", "annotation"};
    XsdComponents& components_;
    XsdDocument& document_;
    std::vector<XsdNode*> open_;
    std::size_t skipped_depth_ = 0;
};

}  // namespace

XsdDocument& read_xsd_document(std::string_view label, std::string_view text, const Resources& resources,
                               XsdComponents& components) {
    XsdDocument& document = components.documents.emplace_back();
    document.label = label;
    const std::string content = resource_content(text);
    MemoryStream stream(content);
    XsdReader(stream, resources, components, document).run();
    document.target_namespace = document.root->attribute("targetNamespace");
    return document;
}

}  // namespace xq
