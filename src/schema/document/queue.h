// Keeps events back while libxml2 is at work, since their receiver may run SQL.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "xdm/tree/xml_events.h"

namespace xq {

class EventQueue {
public:
    // The declarations and attributes come before their element's start.
    void add_declaration(std::string_view prefix, std::string_view uri) {
        add(Kind::pair_start, prefix);
        add(Kind::declaration, uri);
    }
    void add_attribute(const QName& name, std::string_view value, IdRole role) {
        add(Kind::attribute, value, name, role);
    }
    void start_element(const QName& name) { add(Kind::start, {}, name); }
    void end_element() { add(Kind::end, {}); }
    void text(std::string_view piece);
    void comment(std::string_view text) { add(Kind::comment, text); }
    void processing_instruction(std::string_view target, std::string_view text) {
        add(Kind::pair_start, target);
        add(Kind::instruction, text);
    }

    bool is_full() const { return bytes_.size() + events_.size() * sizeof(Event) > capacity; }
    void deliver(XmlEvents& receiver);

private:
    static constexpr std::size_t capacity = 256 << 10;

    enum class Kind : std::uint8_t {
        pair_start,
        declaration,
        attribute,
        start,
        end,
        text,
        comment,
        instruction
    };

    struct Event {
        QName name;
        std::size_t length;  // of its text, which follows that of the event before
        Kind kind;
        IdRole role;
    };

    void add(Kind kind, std::string_view text, const QName& name = {}, IdRole role = IdRole::none) {
        events_.push_back({name, text.size(), kind, role});
        bytes_ += text;
    }

    std::vector<Event> events_;
    std::string bytes_;
};

}  // namespace xq
