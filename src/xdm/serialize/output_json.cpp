// The json output method.
#include <fmt/core.h>

#include <cmath>
#include <unordered_set>

#include "xdm/array.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/map.h"
#include "xdm/serialize/json_text.h"
#include "xdm/serialize/output.h"
#include "xdm/serialize/output_characters.h"

namespace xq {
namespace {

class JsonWriter {
public:
    JsonWriter(const OutputParameters& parameters, std::string& out, CharacterPolicy& policy)
        : parameters_(parameters),
          out_(out),
          policy_(policy),
          characters_(parameters, out, policy),
          layout_(out, parameters.indent) {
        node_parameters_.method = parameters.json_node_output_method;
    }

    void write(const Sequence& value) {
        check_stack();
        if (value.size() > 1) {
            throw Error("SERE0023",
                        fmt::format("cannot serialize a sequence of {} items as JSON", value.size()))
                .with_hint("Put the items in an array, as in array { ... }.");
        }
        if (value.empty())
            out_ += "null";
        else if (const Item& item = value.front(); item.is_atomic())
            write_atomic(item.atomic());
        else if (item.is_node())
            write_node(item.node());
        else if (item.is_map())
            write_map(item.map());
        else if (item.is_array())
            write_array(item.array());
        else
            throw Error("SERE0021", "cannot serialize a function as JSON");
    }

private:
    void write_atomic(const Atomic& value) {
        if (is_floating(value.type()) && !std::isfinite(value.as_double()))
            throw Error("SERE0020", fmt::format("JSON has no number {}", value.to_string()));
        if (is_numeric(value.type()) || value.type() == AtomicType::boolean)
            value.append_to(out_);
        else
            write_string(value.to_string());
    }

    void write_node(const Node& node) {
        std::string text;
        serialize(node, node_parameters_, text, policy_);
        write_string(text);
    }

    void write_string(std::string_view text) {
        out_ += '"';
        characters_.write(text, TextPlace::json);
        out_ += '"';
    }

    void write_map(const Map& map) {
        std::unordered_set<std::string> names;
        layout_.write_list('{', map.entries(), '}', [&](const Map::Entry* entry) {
            const std::string name = entry->key.to_string();
            if (!parameters_.allow_duplicate_names && !names.insert(name).second)
                throw Error("SERE0022", fmt::format("several keys give the JSON name {}", quote_value(name)));
            write_string(name);
            layout_.write_colon();
            write(entry->value);
        });
    }

    void write_array(const Array& array) {
        layout_.write_list('[', array.members(), ']', [&](const Sequence& member) { write(member); });
    }

    const OutputParameters& parameters_;
    OutputParameters node_parameters_;
    std::string& out_;
    CharacterPolicy& policy_;
    CharacterWriter characters_;
    JsonLayout layout_;
};

}  // namespace

void serialize_json(const Sequence& value, const OutputParameters& parameters, std::string& out,
                    CharacterPolicy& policy) {
    JsonWriter(parameters, out, policy).write(value);
}

}  // namespace xq
