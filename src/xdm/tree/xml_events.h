// The content of one document, told in document order to whoever stores or examines it.
#pragma once

#include <span>
#include <string_view>

#include "xdm/tree/tree.h"

namespace xq {

// All text is UTF-8, and lasts only for the call.
class XmlEvents {
public:
    struct Attribute {
        QName name;
        std::string_view value;
        IdRole role = IdRole::none;
    };

    virtual ~XmlEvents() = default;

    virtual void start_element(const QName& name, std::span<const NamespaceBinding> declarations,
                               std::span<const Attribute> attributes) = 0;
    virtual void end_element() = 0;
    virtual void text(std::string_view piece) = 0;  // one text node may come in several
    virtual void comment(std::string_view text) = 0;
    virtual void processing_instruction(std::string_view target, std::string_view text) = 0;
};

}  // namespace xq
