#include "schema/document/reader.h"

#include <fmt/core.h>
#include <libxml/entities.h>

#include <algorithm>

#include "schema/schema_resources.h"
#include "xdm/parse/libxml_dtd.h"

namespace xq {
namespace {

// What is saved up over gigabytes must not be spent on one attribute value.
constexpr std::size_t max_saved_budget = 4 * libxml::base_budget;
constexpr int max_entity_depth = 100;

std::string line_and_column(const xmlParserInput& input) {
    return fmt::format("line {}, column {}", input.line, input.col);
}

InputFault fault_of(const xmlError& error) {
    const std::string cause = libxml::first_line(libxml::view(error.message));
    if (cause.starts_with("Input is not proper UTF-8"))
        return InputFault(
            "text is not valid UTF-8", "",
            R"(Name the file's encoding at its start: <?xml version="1.0" encoding="ISO-8859-1"?>.)");
    if (cause.starts_with("internal error: xmlParseInternalSubset"))
        return InputFault("a declaration was expected");
    if (error.code == XML_ERR_NAME_REQUIRED && cause.starts_with("xmlParseEntityRef"))
        return InputFault(R"("&" starts no reference)", "", R"(Write it as "&amp;".)");
    return InputFault(cause);
}

}  // namespace

struct SaxReader::Callbacks {
    // Runs an action, and keeps what it throws until libxml2 has returned. Each entity has a parser of its
    // own, which `context` then is. xmlStopParser would free the buffer under its callers' feet; instead a
    // failure ends the input and the expansion of entities.
    template <class Action>
    static bool attempt(void* context, const Action& action) noexcept {
        xmlParserCtxt& parser = *static_cast<xmlParserCtxt*>(context);
        SaxReader& reader = *static_cast<SaxReader*>(parser._private);
        try {
            if (!reader.failure_) {
                check_interrupts();
                action(reader);
            }
        } catch (...) {
            reader.keep_current_exception();
        }
        if (reader.failure_) {
            parser.wellFormed = 0;
            parser.disableSAX = 1;
            libxml::cut_entities_short(parser, *reader.parser_);
        }
        return !reader.failure_;
    }

    static int read(void* self, char* buffer, int capacity) noexcept {
        std::size_t count = 0;
        attempt(static_cast<SaxReader*>(self)->parser_.get(), [&](SaxReader& reader) {
            count = reader.read({buffer, static_cast<std::size_t>(capacity)});
        });
        return static_cast<int>(count);
    }

    static void start_element(void* context, const xmlChar* local, const xmlChar* prefix, const xmlChar* uri,
                              int namespace_count, const xmlChar** namespaces, int attribute_count,
                              int default_count, const xmlChar** attributes) noexcept {
        attempt(context, [&](SaxReader& reader) {
            reader.start_element(
                {local,
                 prefix,
                 uri,
                 {namespaces, 2 * static_cast<std::size_t>(namespace_count)},
                 {attributes, libxml::attribute_fields * static_cast<std::size_t>(attribute_count)},
                 static_cast<std::size_t>(default_count)});
        });
    }

    template <bool is_parameter>
    static xmlEntity* entity(void* context, const xmlChar* name) noexcept {
        xmlEntity* found = nullptr;
        const bool has_succeeded = attempt(context, [&](SaxReader& reader) {
            found = reader.entity(*static_cast<xmlParserCtxt*>(context), name, is_parameter);
        });
        // Given null, libxml2 would look a general entity up itself and go on expanding.
        return has_succeeded || is_parameter ? found : xmlGetPredefinedEntity(libxml::characters("gt"));
    }

    static void add_content(xmlSAXHandler& events) {
        events.startElementNs = start_element;
        events.endElementNs = [](void* context, const xmlChar*, const xmlChar*, const xmlChar*) {
            attempt(context, [](SaxReader& reader) { reader.end_element(); });
        };
        events.characters = [](void* context, const xmlChar* text, int length) {
            attempt(context, [&](SaxReader& reader) { reader.characters(libxml::view(text, length)); });
        };
        events.ignorableWhitespace = events.cdataBlock = events.characters;
        events.comment = [](void* context, const xmlChar* text) {
            attempt(context, [&](SaxReader& reader) {
                if (reader.parser_->inSubset == 0)
                    reader.comment(libxml::view(text));
            });
        };
        events.processingInstruction = [](void* context, const xmlChar* target, const xmlChar* text) {
            attempt(context, [&](SaxReader& reader) {
                if (reader.parser_->inSubset == 0)
                    reader.processing_instruction(libxml::view(target), libxml::view(text));
            });
        };
    }

    // There is no resolveEntity, so that libxml2 opens nothing.
    static void add_declarations(xmlSAXHandler& events) {
        events.getEntity = entity<false>;
        events.getParameterEntity = entity<true>;
        events.externalSubset = [](void* context, const xmlChar*, const xmlChar*, const xmlChar* location) {
            if (location)
                attempt(context, [&](SaxReader& reader) { reader.external_subset(libxml::view(location)); });
        };
        events.entityDecl = [](void* context, const xmlChar* name, int type, const xmlChar*,
                               const xmlChar* location, xmlChar* text) {
            attempt(context, [&](SaxReader& reader) {
                reader.declarations_.declare_entity(name, type, location, text);
            });
        };
        events.unparsedEntityDecl = [](void* context, const xmlChar* name, const xmlChar*,
                                       const xmlChar* location, const xmlChar*) {
            attempt(context, [&](SaxReader& reader) {
                reader.declarations_.declare_entity(name, XML_EXTERNAL_GENERAL_UNPARSED_ENTITY, location,
                                                    nullptr);
            });
        };
        // Only a chance to notice a cancel.
        events.notationDecl = [](void* context, const xmlChar*, const xmlChar*, const xmlChar*) {
            attempt(context, [](SaxReader& /*reader*/) {});
        };
        events.elementDecl = [](void* context, const xmlChar* name, int type, xmlElementContent* content) {
            attempt(context,
                    [&](SaxReader& reader) { reader.declarations_.declare_element(name, type, content); });
        };
        events.attributeDecl = [](void* context, const xmlChar* element, const xmlChar* name, int type,
                                  int use, const xmlChar* value, xmlEnumeration* choices) {
            attempt(context, [&](SaxReader& reader) {
                reader.declarations_.declare_attribute(element, name, type, use, value, choices);
            });
            libxml::free_enumeration(choices);
        };
    }

    static xmlSAXHandler all() {
        xmlSAXHandler events{};
        events.initialized = XML_SAX2_MAGIC;
        events.serror = [](void* context, auto* error) {
            attempt(context, [&](SaxReader& reader) { reader.report(*error); });
        };
        add_content(events);
        add_declarations(events);
        return events;
    }
};

void SaxReader::FreeParser::operator()(xmlParserCtxt* parser) const {
    xmlFreeDoc(parser->myDoc);
    xmlFreeParserCtxt(parser);
}

SaxReader::SaxReader(ByteStream& stream, InputForm form, const Resources& resources, bool is_strict)
    : text_(stream, form), declarations_(resources, is_strict) {}

SaxReader::~SaxReader() = default;

void SaxReader::run() {
    bracket_.emplace();
    xmlInitParser();
    xmlSAXHandler events = Callbacks::all();
    parser_.reset(
        xmlCreateIOParserCtxt(&events, nullptr, Callbacks::read, nullptr, this, XML_CHAR_ENCODING_NONE));
    if (!parser_)
        throw std::bad_alloc();
    parser_->_private = this;
    parser_->myDoc = xmlNewDoc(nullptr);  // holds only the entities in use
    if (!parser_->myDoc ||
        !xmlCreateIntSubset(parser_->myDoc, libxml::characters("entities"), nullptr, nullptr))
        throw std::bad_alloc();
    xmlCtxtUseOptions(parser_.get(),
                      XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC);

    const bool is_well_formed = xmlParseDocument(parser_.get()) == 0;
    bracket_.reset();
    if (failure_)
        std::rethrow_exception(failure_);
    if (text_fault_ || !is_well_formed)
        throw text_fault_.value_or(InputFault("text is not well-formed")).as_error(heading());
}

void SaxReader::keep_current_exception() noexcept {
    try {
        try {
            throw;
        } catch (const InputFault& fault) {
            throw fault.as_error(heading());
        }
    } catch (...) {
        failure_ = std::current_exception();
    }
}

void SaxReader::pause() {
    bracket_.reset();
    while_paused();
    bracket_.emplace();
}

std::size_t SaxReader::read(std::span<char> buffer) {
    // The parser's arrays double as they grow.
    if (parser_->maxatts > 2 * libxml::attribute_fields * libxml::max_attributes ||
        parser_->nsNr > 2 * libxml::max_attributes)
        throw InputFault(
            fmt::format("element has more than {} attributes or namespaces", libxml::max_attributes));
    if (unread_.empty() && !text_fault_) {
        bracket_.reset();
        while_paused();
        try {
            unread_ = text_.next();
        } catch (const InputFault& fault) {
            text_fault_ = fault;
        }
        bracket_.emplace();
        if (budget_ < max_saved_budget)
            budget_ += unread_.size() * libxml::budget_per_byte;
    }
    const std::size_t count = unread_.copy(buffer.data(), buffer.size());
    unread_.remove_prefix(count);
    return count;
}

bool SaxReader::is_fault(const xmlError& error) const {
    const bool is_about_uri = error.code == XML_WAR_NS_URI || error.code == XML_ERR_INVALID_URI;
    return error.level >= XML_ERR_ERROR && error.domain != XML_FROM_VALID && error.domain != XML_FROM_DTD &&
           !is_about_uri;
}

void SaxReader::report(const xmlError& error) {
    if (error.code == XML_ERR_NO_MEMORY)
        throw std::bad_alloc();
    // Once the text has broken off, libxml2 complains of what that leaves unfinished.
    if (is_fault(error))
        throw text_fault_ ? *text_fault_ : fault_of(error);
}

void SaxReader::external_subset(std::string_view location) {
    declarations_.own().missing.emplace_back(location);
}

xmlEntity* SaxReader::entity(const xmlParserCtxt& asking, const xmlChar* name, bool is_parameter) {
    check_stack();
    if (asking.depth > max_entity_depth || asking.inputNr > max_entity_depth)
        throw InputFault(
            fmt::format(R"(entity "{}" refers to itself, or nests too deeply)", libxml::view(name)));
    xmlEntity* found = declarations_.entity(parser_->myDoc, name, is_parameter);
    budget_ += declarations_.take_bytes_read() * libxml::budget_per_byte;
    if (found)
        charge(static_cast<std::size_t>(found->length) + libxml::expansion_fee);
    return found;
}

void SaxReader::charge(std::size_t expansion) {
    if (expansion > budget_)
        throw InputFault("entities or default attributes expand to too much text");
    budget_ -= expansion;
}

std::optional<std::string> SaxReader::place_in_module() const {
    for (int index = parser_->inputNr - 1; index > 0; --index) {
        const xmlParserInput& input = *parser_->inputTab[index];
        const std::string_view name = libxml::view(input.filename);
        if (!name.empty())
            return fmt::format(R"({} of "{}")", line_and_column(input), name);
    }
    return std::nullopt;
}

std::string SaxReader::place() const {
    return place_in_module().value_or(line_and_column(*parser_->inputTab[0]));
}

}  // namespace xq
