#include "schema/document/queue.h"

#include "xdm/host.h"

namespace xq {

void EventQueue::text(std::string_view piece) {
    if (events_.empty() || events_.back().kind != Kind::text)
        add(Kind::text, {});
    events_.back().length += piece.size();
    bytes_ += piece;
}

void EventQueue::deliver(XmlEvents& receiver) {
    check_interrupts();
    NamespaceBindings declarations;
    std::vector<XmlEvents::Attribute> attributes;
    std::string_view previous;
    const char* position = bytes_.data();
    for (Event& event : events_) {
        const std::string_view text(position, event.length);
        position += event.length;
        switch (event.kind) {
        case Kind::pair_start:
            previous = text;
            break;
        case Kind::declaration:
            declarations.push_back({std::string(previous), std::string(text)});
            break;
        case Kind::attribute:
            attributes.push_back({std::move(event.name), text, event.role});
            break;
        case Kind::start:
            receiver.start_element(event.name, declarations, attributes);
            declarations.clear();
            attributes.clear();
            break;
        case Kind::end:
            receiver.end_element();
            break;
        case Kind::text:
            receiver.text(text);
            break;
        case Kind::comment:
            receiver.comment(text);
            break;
        case Kind::instruction:
            receiver.processing_instruction(previous, text);
            break;
        }
    }
    events_.clear();
    bytes_.clear();
}

}  // namespace xq
