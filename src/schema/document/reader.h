// Runs libxml2's parser over a stream: its callbacks, errors and entities. A subclass takes the content.
#pragma once

#include <libxml/parser.h>

#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "schema/document/text.h"
#include "schema/dtd/dtd_declarations.h"
#include "xdm/parse/libxml.h"

namespace xq {

class SaxReader {
public:
    // As libxml2 reports it. It interns the names, so that their addresses identify them.
    struct StartTag {
        const xmlChar* local;
        const xmlChar* prefix;
        const xmlChar* uri;
        std::span<const xmlChar*> namespaces;  // pairs of prefix and URI
        std::span<const xmlChar*> attributes;  // libxml::attribute_fields for each
        std::size_t default_count;             // the last attributes are the internal subset's defaults
    };

    SaxReader(ByteStream& stream, InputForm form, const Resources& resources, bool is_strict);
    SaxReader(const SaxReader&) = delete;
    SaxReader& operator=(const SaxReader&) = delete;
    virtual ~SaxReader();

    void run();  // raises FODC0006

protected:
    // All may throw, and an InputFault then gets its place.
    virtual void external_subset(std::string_view location);
    virtual void start_element(const StartTag& /*tag*/) {}
    virtual void end_element() {}
    virtual void characters(std::string_view /*text*/) {}
    virtual void comment(std::string_view /*text*/) {}
    virtual void processing_instruction(std::string_view /*target*/, std::string_view /*text*/) {}
    virtual bool is_fault(const xmlError& error) const;
    virtual std::string heading() const = 0;  // of an error at the parser's place
    virtual void while_paused() {}            // runs outside libxml2's bracket, as does the stream

    void pause();  // to call while_paused() now
    void charge(std::size_t expansion);

    xmlParserCtxt& parser() const { return *parser_; }
    DtdDeclarations& declarations() { return declarations_; }
    // "line 1, column 2", in the innermost module that is open; or nothing, outside all of them.
    std::optional<std::string> place_in_module() const;
    std::string place() const;

private:
    struct Callbacks;
    struct FreeParser {
        void operator()(xmlParserCtxt* parser) const;
    };

    std::size_t read(std::span<char> buffer);
    void report(const xmlError& error);
    xmlEntity* entity(const xmlParserCtxt& asking, const xmlChar* name, bool is_parameter);
    void keep_current_exception() noexcept;

    DocumentText text_;
    std::string_view unread_;
    std::optional<InputFault> text_fault_;  // waits until the parser has reached its place
    DtdDeclarations declarations_;
    std::optional<libxml::Bracket> bracket_;
    std::unique_ptr<xmlParserCtxt, FreeParser> parser_;
    std::exception_ptr failure_;
    std::size_t budget_ = libxml::base_budget;
};

}  // namespace xq
