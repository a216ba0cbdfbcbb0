// Checks a stream of events against the DTD of a collection.
//
// libxml2 checks attributes and IDs only on nodes of a tree, and its streaming form does not say what it
// expected.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "schema/document/names.h"
#include "schema/dtd/dtd_declarations.h"
#include "schema/dtd/dtd_ids.h"

namespace xq {

// All throw InputFault.
class DtdValidator {
public:
    DtdValidator(const Dtd& dtd, const DtdDeclarations& document) : dtd_(dtd), document_(document) {}

    void start_element(const WrittenName& name, std::span<const WrittenAttribute> attributes, int line);
    void end_element();
    void text(std::string_view piece) const;
    void comment_or_instruction() const;

private:
    struct OpenElement {
        const Dtd::Element* declaration;
        ContentAutomaton::State state = ContentAutomaton::start;
    };

    void check_child(const WrittenName& name);
    void check_attributes(const Dtd::Element& element, std::span<const WrittenAttribute> attributes,
                          int line);
    void check_value(const Dtd::Attribute& declaration, const WrittenAttribute& attribute, int line);
    std::string expectation(const OpenElement& parent) const;

    const Dtd& dtd_;
    const DtdDeclarations& document_;
    std::vector<OpenElement> open_;
    IdTable ids_;
};

}  // namespace xq
