#include "syntax/parse/dialect.h"

#include "syntax/parse/grammar.h"
#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq {
namespace {

// Where the last thing that looks like a call of document() begins. Most queries have none, and are read
// once.
std::optional<std::size_t> last_document_mention(std::string_view text) {
    constexpr std::string_view word = "document";
    std::optional<std::size_t> last;
    for (std::size_t at = text.find('('); at != std::string_view::npos; at = text.find('(', at + 1)) {
        check_interrupts();
        std::size_t end = at;
        while (end > 0 && is_xml_space(text[end - 1]))
            --end;
        if (end >= word.size() && equal_ignoring_case(text.substr(end - word.size(), word.size()), word))
            last = end - word.size();
    }
    return last;
}

// One attempt to parse the unit.
struct Reading {
    Reading(Module& module, Unit& unit, bool is_papers_dialect) {
        Parser parser(module, unit);
        if (is_papers_dialect)
            parser.read_as_papers_dialect();
        try {
            body = parser.parse_main_module();
        } catch (Error& failure) {
            error = std::move(failure);
        }
        calls_document = parser.calls_document();
    }

    std::size_t error_offset() const { return error && error->location ? error->location->offset : 0; }

    Expr* body = nullptr;
    std::optional<Error> error;
    bool calls_document = false;
};

}  // namespace

Expr* parse_in_its_dialect(Module& module, Unit& unit) {
    const std::optional<std::size_t> mention = last_document_mention(module.text_of(unit));
    if (!mention || Parser(module, unit).has_version_declaration())
        return Parser(module, unit).parse_main_module();

    const Unit unread = unit;
    const std::size_t global_count = module.globals.size();
    const std::size_t function_count = module.functions.size();
    const Reading papers(module, unit, true);
    if (papers.body && papers.calls_document)
        return papers.body;

    unit = unread;
    module.globals.resize(global_count);
    module.functions.resize(function_count);
    const Reading standard(module, unit, false);
    if (standard.body && !(standard.calls_document && papers.error))
        return standard.body;

    // Standard XQuery has no document(), so only the dialect's error helps with a text that calls it. One
    // that breaks off before the call is taken for the dialect if that reading got further.
    const bool may_call_later = papers.error_offset() <= unit.range.offset + *mention &&
                                papers.error_offset() > standard.error_offset();
    const bool is_papers =
        papers.error && (papers.calls_document || standard.calls_document || may_call_later);
    throw Error((is_papers ? papers : standard).error.value());
}

}  // namespace xq
