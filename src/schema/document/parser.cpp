// Takes each start tag through its stages: the DTDs' defaults, namespaces, validation, and the queue.
#include "schema/document/parser.h"

#include <fmt/core.h>

#include <deque>
#include <unordered_set>

#include "schema/document/names.h"
#include "schema/document/queue.h"
#include "schema/document/reader.h"
#include "schema/dtd/dtd_validator.h"
#include "schema/schema_parts.h"
#include "schema/schema_resources.h"
#include "schema/schema_roots.h"
#include "schema/xsd/xsd_validator.h"

namespace xq {
namespace {

IdRole id_role_of(Dtd::Attribute::Type type) {
    using enum Dtd::Attribute::Type;
    return type == id ? IdRole::id : type == idref || type == idrefs ? IdRole::idrefs : IdRole::none;
}

// Other white space than this came from character references, and stays.
std::string collapse_blanks(std::string_view value) {
    std::string collapsed;
    for (const char c : value) {
        if (c != ' ' || (!collapsed.empty() && collapsed.back() != ' '))
            collapsed += c;
    }
    if (collapsed.ends_with(' '))
        collapsed.pop_back();
    return collapsed;
}

class DocumentParser : public SaxReader {
public:
    DocumentParser(ByteStream& stream, InputForm form, SchemaParts& schema, XmlEvents& receiver)
        : SaxReader(stream, form, schema.resources, false), schema_(schema), receiver_(receiver) {
        if (schema.dtd) {
            declarations().insert_layer(*schema.dtd);
            dtd_validator_.emplace(*schema.dtd, declarations());
        }
    }

    void while_paused() override { queue_.deliver(receiver_); }

private:
    std::string heading() const override { return "invalid XML at " + place(); }

    bool is_fault(const xmlError& error) const override {
        return error.code != XML_NS_ERR_UNDEFINED_NAMESPACE && SaxReader::is_fault(error);
    }

    void external_subset(std::string_view location) override {
        const Resources::value_type* resource = find_resource(schema_.resources, location);
        const Dtd::Entities& customization = declarations().own().parameter_entities;
        if (!resource) {
            SaxReader::external_subset(location);
        } else if (!customization.empty()) {
            customized_subset_ = read_external_subset(*resource, schema_.resources, customization);
            declarations().insert_layer(*customized_subset_);
        } else if (const Dtd* subset = schema_.external_subset(*resource)) {
            declarations().insert_layer(*subset);
        }
    }

    void start_element(const StartTag& tag) override {
        if (!names_)
            start_root();
        if (names_->depth() == max_document_depth)
            throw InputFault(fmt::format("elements are nested more than {} deep", max_document_depth));
        WrittenName& name = names_->find(tag.prefix, tag.local);
        if (!name.rules)
            name.rules = rules_for(name.lexical);
        collect_attributes(tag);
        apply_rules(*name.rules);

        names_->open_scope();
        for (const WrittenAttribute& attribute : attributes_) {
            if (attribute.name->is_declaration)
                declare_namespace(attribute);
        }
        const QName& element = names_->resolve_element(name);
        queue_attributes();
        if (names_->depth() == 1 && !schema_.root.empty() && !is_named_root(element, schema_.root))
            throw InputFault(
                fmt::format(R"(root element is "{}"; expected "{}")", name.lexical, schema_.root));
        if (dtd_validator_)
            dtd_validator_->start_element(name, attributes_, parser().inputTab[0]->line);
        if (xsd_validator_)
            xsd_validator_->start_element(name, attributes_);
        queue_.start_element(element);
        pause_if_full();
    }

    void start_root() {
        names_.emplace(parser().dict);
        if (schema_.xsd)
            xsd_validator_.emplace(*schema_.xsd);
    }

    WrittenName::Rules rules_for(std::string_view element) {
        WrittenName::Rules rules{.in_schema = schema_.dtd ? schema_.dtd->find(element) : nullptr};
        std::unordered_set<std::string_view> seen;
        for (const Dtd* layer : declarations().layers()) {
            const Dtd::Element* declaration = layer->find(element);
            if (!declaration)
                continue;
            rules.declarations.push_back(declaration);
            for (const auto* attribute : declaration->attributes_in_order) {
                if (seen.insert(attribute->first).second && attribute->second.default_value)
                    rules.defaults.emplace_back(&names_->find(attribute->first), &attribute->second);
            }
        }
        return rules;
    }

    // Those that are written out. The defaults of all DTDs are then added alike.
    void collect_attributes(const StartTag& tag) {
        attributes_.clear();
        for (auto pair = tag.namespaces; !pair.empty(); pair = pair.subspan(2))
            attributes_.push_back({&names_->declaration_of(pair[0]), libxml::view(pair[1])});
        for (auto fields =
                 tag.attributes.first(tag.attributes.size() - tag.default_count * libxml::attribute_fields);
             !fields.empty(); fields = fields.subspan(libxml::attribute_fields))
            attributes_.push_back(
                {&names_->find(fields[1], fields[0]), libxml::view(fields[3], fields[4] - fields[3])});
    }

    void apply_rules(const WrittenName::Rules& rules) {
        ++tag_number_;
        if (!collapsed_values_.empty())
            collapsed_values_.clear();
        for (WrittenAttribute& attribute : attributes_) {
            attribute.name->last_tag = tag_number_;
            apply_type(rules, attribute);
        }
        for (const auto& [name, declaration] : rules.defaults) {
            if (name->last_tag == tag_number_)
                continue;
            charge(name->lexical.size() + declaration->default_value->size());
            attributes_.push_back({name, *declaration->default_value, true, id_role_of(declaration->type)});
        }
    }

    void apply_type(const WrittenName::Rules& rules, WrittenAttribute& attribute) {
        for (const Dtd::Element* element : rules.declarations) {
            const auto declared = element->attributes.find(attribute.name->lexical);
            if (declared == element->attributes.end())
                continue;
            attribute.role = id_role_of(declared->second.type);
            if (declared->second.type != Dtd::Attribute::Type::cdata &&
                attribute.value.find(' ') != std::string_view::npos)
                attribute.value = collapsed_values_.emplace_back(collapse_blanks(attribute.value));
            break;
        }
        if (attribute.name->lexical == "xml:id")
            attribute.role = IdRole::id;
    }

    void declare_namespace(const WrittenAttribute& declaration) {
        names_->bind(declaration);
        const WrittenName& name = *declaration.name;
        if (name.lexical != "xmlns:xml")
            queue_.add_declaration(name.prefix ? libxml::view(name.local) : "", declaration.value);
    }

    void queue_attributes() {
        std::size_t prefixed_count = 0;
        for (const WrittenAttribute& attribute : attributes_) {
            if (attribute.name->is_declaration)
                continue;
            queue_.add_attribute(names_->resolve_attribute(*attribute.name), attribute.value, attribute.role);
            prefixed_count += attribute.name->prefix ? 1 : 0;
        }
        if (prefixed_count > 1)
            check_distinct_attributes();
    }

    // Through defaults, two prefixes may stand for one namespace without libxml2 knowing.
    void check_distinct_attributes() const {
        std::unordered_set<QName, QNameHash> seen;
        for (const WrittenAttribute& attribute : attributes_) {
            const WrittenName& name = *attribute.name;
            if (name.prefix && !name.is_declaration && !seen.insert(name.element).second)
                throw InputFault(fmt::format(R"(attribute "{}" is given twice)", name.lexical));
        }
    }

    void end_element() override {
        if (dtd_validator_)
            dtd_validator_->end_element();
        if (xsd_validator_)
            xsd_validator_->end_element();
        names_->close_scope();
        queue_.end_element();
    }

    void characters(std::string_view text) override {
        if (text.empty())
            return;
        if (dtd_validator_)
            dtd_validator_->text(text);
        if (xsd_validator_)
            xsd_validator_->text(text);
        queue_.text(text);
        pause_if_full();
    }

    void comment(std::string_view text) override {
        if (dtd_validator_)
            dtd_validator_->comment_or_instruction();
        queue_.comment(text);
        pause_if_full();
    }

    void processing_instruction(std::string_view target, std::string_view text) override {
        if (dtd_validator_)
            dtd_validator_->comment_or_instruction();
        queue_.processing_instruction(target, text);
        pause_if_full();
    }

    // Each read pauses too, but entities make events without one.
    void pause_if_full() {
        if (queue_.is_full())
            pause();
    }

    SchemaParts& schema_;
    XmlEvents& receiver_;
    EventQueue queue_;
    std::unique_ptr<Dtd> customized_subset_;
    std::optional<DocumentNames> names_;
    std::optional<DtdValidator> dtd_validator_;
    std::optional<XsdValidator> xsd_validator_;
    std::size_t tag_number_ = 0;
    std::vector<WrittenAttribute> attributes_;  // of the current tag
    std::deque<std::string> collapsed_values_;
};

}  // namespace

void parse_document(ByteStream& stream, InputForm form, const Schema& schema, XmlEvents& events) {
    DocumentParser parser(stream, form, schema.parts(), events);
    parser.run();
    parser.while_paused();
}

}  // namespace xq
