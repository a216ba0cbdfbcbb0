#include "xdm/parse/xml_reader_sax.h"

#include <fmt/core.h>
#include <libxml/SAX2.h>
#include <libxml/entities.h>
#include <libxml/parser.h>

#include <exception>
#include <map>
#include <memory>
#include <set>
#include <span>

#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/parse/libxml.h"
#include "xdm/parse/libxml_dtd.h"
#include "xdm/parse/xml_parser.h"

namespace xq {
namespace {

// Content is parsed inside an element that the builder never sees.
constexpr std::string_view wrapper_start = "<xquery-wrapper-content>";
constexpr std::string_view wrapper_end = "</xquery-wrapper-content>";
constexpr std::string_view wrapper_name = wrapper_start.substr(1, wrapper_start.size() - 2);

// A text that is no longer takes too little time to need a check for a cancel, and is handed over at once.
constexpr std::size_t short_text = 16 << 10;

using libxml::attribute_fields, libxml::expansion_fee, libxml::max_attributes, libxml::view;

// Tells which of the parser's events a projection keeps.
class Sieve {
public:
    explicit Sieve(const Projection* projection) : current_(projection) {}

    bool enter(const xmlChar* local_name) {
        if (!is_choosing()) {
            ++depth_below_;
        } else if (const Projection* child = current_->child(view(local_name))) {
            outer_.push_back(std::exchange(current_, child));
            return true;
        } else {
            depth_below_ = 1;
        }
        return keeps_leaves();
    }

    bool leave() {
        if (depth_below_ > 0) {
            --depth_below_;
            return keeps_leaves();
        }
        current_ = outer_.back();
        outer_.pop_back();
        return true;
    }

    bool keeps_leaves() const { return !current_ || current_->is_whole; }

private:
    bool is_choosing() const { return depth_below_ == 0 && !keeps_leaves(); }

    const Projection* current_;  // of the innermost open element that has one
    std::vector<const Projection*> outer_;
    std::size_t depth_below_ = 0;
};

class Reader {
public:
    Reader(std::span<std::string_view> input, bool is_wrapped, TreeBuilder& builder,
           const Projection* projection)
        : input_(input), is_wrapped_(is_wrapped), builder_(builder), sieve_(projection) {
        for (const std::string_view piece : input)
            length_ += piece.size();
        budget_ = libxml::base_budget + length_ * libxml::budget_per_byte;
    }

    void run() {
        const libxml::Bracket bracket;
        std::unique_ptr<XmlParser> parser = XmlParser::take();
        names_ = parser.get();
        parser_ = parser->context();
        *parser_->sax = handlers();
        parser_->_private = this;
        parser->set_input(open_input());
        xmlCtxtUseOptions(parser_, XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC);
        if (xmlParseDocument(parser_) != 0 && !failure_)
            throw invalid("text is not well-formed");
        if (failure_)
            std::rethrow_exception(failure_);
        if (length_ <= short_text)
            XmlParser::give_back(std::move(parser));
    }

private:
    // Runs an action for a callback, and keeps what it throws until libxml2 has returned. Each entity has a
    // parser of its own, which `context` then is.
    //
    // xmlStopParser would free the buffer under its callers' feet. Instead a failure ends the input and the
    // expansion of entities, which stops the parser within one buffer.
    template <class Action>
    static bool guard(void* context, const Action& action) noexcept {
        auto* parser = static_cast<xmlParserCtxt*>(context);
        Reader& reader = *static_cast<Reader*>(parser->_private);
        if (!reader.failure_) {
            try {
                check_interrupts();
                action(reader);
                return true;
            } catch (...) {
                reader.failure_ = std::current_exception();
            }
        }
        parser->wellFormed = 0;
        parser->disableSAX = 1;
        libxml::cut_entities_short(*parser, *reader.parser_);
        return false;
    }

    // Makes a SAX callback of a member function.
    template <auto member, class... Arguments>
    static void forward(void* context, Arguments... arguments) noexcept {
        guard(context, [&](Reader& reader) { (reader.*member)(arguments...); });
    }

    // For what matters only as a chance to notice a cancel.
    template <class... Arguments>
    static void pass_over(void* context, Arguments... /*arguments*/) noexcept {
        guard(context, [](Reader& /*reader*/) {});
    }

    // Without externalSubset and resolveEntity, nothing outside the text is opened.
    static xmlSAXHandler handlers() {
        xmlSAXHandler events{};
        events.initialized = XML_SAX2_MAGIC;
        events.startElementNs = forward<&Reader::start_element>;
        events.endElementNs = forward<&Reader::end_element>;
        events.characters = events.ignorableWhitespace = events.cdataBlock = forward<&Reader::characters>;
        events.comment = forward<&Reader::comment>;
        events.processingInstruction = forward<&Reader::processing_instruction>;
        events.internalSubset = forward<&Reader::start_doctype>;
        events.entityDecl = forward<&Reader::declare_entity>;
        events.attributeDecl = on_attribute_declaration;
        events.elementDecl = pass_over;
        events.notationDecl = pass_over;
        events.unparsedEntityDecl = pass_over;
        events.getEntity = on_entity;
        events.getParameterEntity = on_parameter_entity;
        events.serror = forward<&Reader::report>;
        return events;
    }

    Error invalid(std::string_view cause) const {
        return {"FODC0006", fmt::format("invalid XML at line {}: {}", parser_->inputTab[0]->line, cause)};
    }

    xmlParserInputBuffer* open_input() {
        if (length_ > short_text)
            return xmlParserInputBufferCreateIO(on_read, nullptr, this, XML_CHAR_ENCODING_NONE);
        xmlParserInputBuffer* buffer = xmlAllocParserInputBuffer(XML_CHAR_ENCODING_NONE);
        for (const std::string_view piece : input_) {
            if (buffer && !piece.empty() &&
                xmlParserInputBufferPush(buffer, static_cast<int>(piece.size()), piece.data()) < 0)
                xmlFreeParserInputBuffer(std::exchange(buffer, nullptr));
        }
        return buffer;
    }

    static int on_read(void* self, char* buffer, int capacity) noexcept {
        std::size_t count = 0;
        guard(static_cast<Reader*>(self)->parser_, [&](Reader& reader) {
            count = reader.read({buffer, static_cast<std::size_t>(capacity)});
        });
        return static_cast<int>(count);
    }

    std::size_t read(std::span<char> buffer) {
        // The parser's array doubles as it grows.
        if (parser_->maxatts > 2 * attribute_fields * max_attributes)
            throw LimitExceeded(fmt::format("XML element has more than {} attributes", max_attributes));
        std::size_t count = 0;
        for (std::string_view& piece : input_) {
            const std::size_t copied = piece.copy(buffer.data() + count, buffer.size() - count);
            piece.remove_prefix(copied);
            count += copied;
        }
        return count;
    }

    void report(const xmlError* error) {
        if (error->code == XML_ERR_NO_MEMORY)
            throw std::bad_alloc();
        const bool is_about_validity = error->domain == XML_FROM_VALID || error->domain == XML_FROM_DTD;
        if (error->level < XML_ERR_ERROR || is_about_validity || error->code == XML_WAR_NS_URI)
            return;
        if (is_wrapped_ && depth_ <= 1 &&
            (error->code == XML_ERR_TAG_NAME_MISMATCH || error->code == XML_ERR_DOCUMENT_END))
            throw invalid("end tag has no start tag");
        if (is_wrapped_ && error->code == XML_ERR_TAG_NAME_MISMATCH && view(error->str2) == wrapper_name)
            throw invalid(fmt::format(R"(element "{}" is not closed)", view(error->str1)));
        throw invalid(libxml::first_line(view(error->message)));
    }

    void start_element(const xmlChar* local, const xmlChar* prefix, const xmlChar* uri, int namespace_count,
                       const xmlChar** namespaces, int attribute_count, int default_count,
                       const xmlChar** attributes) {
        if (depth_++ == 0 && is_wrapped_)
            return;
        // What is left out draws on the budget all the same, so that it fails alike.
        for (int index = attribute_count - default_count; index < attribute_count; ++index) {
            const xmlChar** attribute = attributes + std::ptrdiff_t{index} * attribute_fields;
            charge(static_cast<std::size_t>(attribute[4] - attribute[3]));
        }
        if (!sieve_.enter(local))
            return;
        const QName& element = names_->name(local, prefix, uri);
        builder_.start_element(element);
        for (int count = 0; count < namespace_count; ++count, namespaces += 2)
            builder_.offer_namespace(view(namespaces[0]), view(namespaces[1]));
        for (int left = attribute_count; left > 0; --left, attributes += attribute_fields) {
            const std::string_view value = view(attributes[3], attributes[4] - attributes[3]);
            const QName& attribute = names_->name(attributes[0], attributes[1], attributes[2]);
            if (attribute.local() == "id" && attribute.uri() == xml_namespace)
                builder_.add_attribute(attribute, collapse_space(value), IdRole::id);
            else
                builder_.add_attribute(attribute, value, id_role(element, attribute));
        }
    }

    void end_element(const xmlChar* /*local*/, const xmlChar* /*prefix*/, const xmlChar* /*uri*/) {
        if ((--depth_ > 0 || !is_wrapped_) && sieve_.leave())
            builder_.end();
    }

    void characters(const xmlChar* text, int length) {
        if (sieve_.keeps_leaves())
            builder_.add_text(view(text, length));
    }

    void comment(const xmlChar* text) {
        if (parser_->inSubset == 0 && sieve_.keeps_leaves())
            builder_.add_comment(view(text));
    }

    void processing_instruction(const xmlChar* target, const xmlChar* text) {
        if (parser_->inSubset == 0 && sieve_.keeps_leaves())
            builder_.add_processing_instruction(view(target), view(text));
    }

    void start_doctype(const xmlChar* root, const xmlChar* public_id, const xmlChar* system_id) {
        xmlSAX2StartDocument(parser_);
        xmlSAX2InternalSubset(parser_, root, public_id, system_id);
    }

    static void on_attribute_declaration(void* context, const xmlChar* element, const xmlChar* attribute,
                                         int type, int /*use*/, const xmlChar* /*value*/,
                                         xmlEnumeration* choices) noexcept {
        libxml::free_enumeration(choices);
        guard(context,
              [&](Reader& reader) { reader.declare_attribute(view(element), view(attribute), type); });
    }

    void declare_attribute(std::string_view element, std::string_view attribute, int type) {
        libxml::check_declared_attributes(element, ++attribute_counts_[std::string(element)]);
        if (type == XML_ATTRIBUTE_ID || type == XML_ATTRIBUTE_IDREF || type == XML_ATTRIBUTE_IDREFS)
            id_roles_.try_emplace({std::string(element), std::string(attribute)},
                                  type == XML_ATTRIBUTE_ID ? IdRole::id : IdRole::idrefs);
    }

    IdRole id_role(const QName& element, const QName& attribute) const {
        if (id_roles_.empty())
            return IdRole::none;
        const auto found = id_roles_.find({element.lexical(), attribute.lexical()});
        return found == id_roles_.end() ? IdRole::none : found->second;
    }

    // libxml2 never learns where an external entity is. A parameter entity of that kind counts as empty.
    void declare_entity(const xmlChar* entity, int type, const xmlChar* /*public_id*/,
                        const xmlChar* /*system_id*/, xmlChar* content) {
        // Such a declaration changes nothing, but libxml2 may complain of it to the global error handler.
        if (type == XML_INTERNAL_GENERAL_ENTITY && xmlGetPredefinedEntity(entity))
            return;
        libxml::check_entity(view(entity), view(content), type == XML_INTERNAL_PARAMETER_ENTITY);
        xmlChar nothing[] = "";
        if (type == XML_INTERNAL_GENERAL_ENTITY || type == XML_INTERNAL_PARAMETER_ENTITY)
            xmlSAX2EntityDecl(parser_, entity, type, nullptr, nullptr, content);
        else if (type == XML_EXTERNAL_PARAMETER_ENTITY)
            xmlSAX2EntityDecl(parser_, entity, XML_INTERNAL_PARAMETER_ENTITY, nullptr, nullptr, nothing);
        else
            external_entities_.emplace(view(entity));
    }

    static xmlEntity* on_entity(void* context, const xmlChar* name) noexcept {
        xmlEntity* entity = nullptr;
        if (guard(context, [&](Reader& reader) { entity = reader.find_entity(name); }))
            return entity;
        // Given null, libxml2 would look the entity up itself and go on expanding.
        return xmlGetPredefinedEntity(reinterpret_cast<const xmlChar*>("gt"));
    }

    static xmlEntity* on_parameter_entity(void* context, const xmlChar* name) noexcept {
        xmlEntity* entity = nullptr;
        guard(context, [&](Reader& reader) {
            entity = reader.charge_for(xmlGetParameterEntity(reader.parser_->myDoc, name));
        });
        return entity;
    }

    xmlEntity* find_entity(const xmlChar* name) {
        xmlEntity* entity = xmlGetDocEntity(parser_->myDoc, name);
        if (!entity && external_entities_.contains(view(name)))
            throw invalid(fmt::format(R"(entity "{}" is external)", view(name)))
                .with_detail("External entities are never read.");
        return charge_for(entity);
    }

    xmlEntity* charge_for(xmlEntity* entity) {
        check_stack();
        if (entity)
            charge(static_cast<std::size_t>(entity->length));
        return entity;
    }

    void charge(std::size_t length) {
        if (length + expansion_fee > budget_)
            throw invalid("entities or default attributes expand to too much text");
        budget_ -= length + expansion_fee;
    }

    std::span<std::string_view> input_;  // what is left to read
    bool is_wrapped_;
    TreeBuilder& builder_;
    Sieve sieve_;
    XmlParser* names_ = nullptr;
    xmlParserCtxt* parser_ = nullptr;
    std::exception_ptr failure_;
    std::size_t depth_ = 0;
    std::size_t length_ = 0;
    std::size_t budget_;
    std::map<std::pair<std::string, std::string>, IdRole> id_roles_;  // by element and attribute
    std::map<std::string, std::size_t> attribute_counts_;             // declared, by element
    std::set<std::string, std::less<>> external_entities_;
};

}  // namespace

void parse_xml_document(std::string_view text, TreeBuilder& builder, const Projection* projection) {
    Reader({&text, 1}, false, builder, projection).run();
}

void parse_xml_content(std::string_view declaration, std::string_view content, TreeBuilder& builder,
                       const Projection* projection) {
    std::string_view input[] = {declaration, wrapper_start, content, wrapper_end};
    Reader(input, true, builder, projection).run();
}

}  // namespace xq
