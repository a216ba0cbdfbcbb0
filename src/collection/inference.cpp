#include "collection/inference.h"

#include <algorithm>
#include <deque>
#include <unordered_map>
#include <unordered_set>

#include "xdm/characters.h"

namespace xq {

struct GrammarInference::State {
    static constexpr std::size_t no_type = SIZE_MAX;  // inside content that is open

    struct Child {
        std::size_t index = 0;  // in its type's children
        std::size_t depth = 0;  // of the innermost open element that has had one
    };

    struct Names {
        std::unordered_map<QName, Child, QNameHash> children;
        std::unordered_set<QName, QNameHash> attributes;
    };

    struct OpenElement {
        std::size_t type;
        std::size_t size_before;
        std::size_t marks_before;
        bool has_text = false;
        bool has_children = false;
    };

    explicit State(Grammar known) : grammar(std::move(known)), names(grammar.types.size()) {
        for (const Grammar::Element& root : grammar.roots)
            type_by_name.emplace(root.name, root.type);
        for (std::size_t index = 0; index < names.size(); ++index) {
            const Grammar::Type& type = grammar.types[index];
            names[index].attributes.insert(type.attributes.begin(), type.attributes.end());
            for (const Grammar::Element& child : type.children) {
                names[index].children.emplace(child.name, Child{names[index].children.size()});
                type_by_name.emplace(child.name, child.type);
            }
            name_count += type.attributes.size() + type.children.size();
        }
    }

    void set(bool& flag) {
        has_grown |= !flag;
        flag = true;
    }

    bool admits_name(bool& is_open) {
        if (name_count >= max_inferred_names) {
            set(is_open);
            return false;
        }
        ++name_count;
        has_grown = true;
        return true;
    }

    std::size_t type_named(const QName& name) {
        const auto [entry, is_new] = type_by_name.try_emplace(name, grammar.types.size());
        if (is_new) {
            grammar.types.emplace_back();
            names.emplace_back();
        }
        return entry->second;
    }

    std::size_t add_root(const QName& name) {
        const auto is_it = [&](const Grammar::Element& root) { return root.name == name; };
        if (std::none_of(grammar.roots.begin(), grammar.roots.end(), is_it)) {
            grammar.roots.push_back({name, type_named(name)});
            has_grown = true;
        }
        return type_named(name);
    }

    std::size_t add_child(std::size_t parent, const QName& name) {
        if (parent == no_type)
            return no_type;
        auto known = names[parent].children.find(name);
        if (known == names[parent].children.end()) {
            if (!admits_name(grammar.types[parent].is_open))
                return no_type;
            const Grammar::Element element{name, type_named(name)};
            known = names[parent].children.emplace(name, Child{grammar.types[parent].children.size()}).first;
            grammar.types[parent].children.push_back(element);
        }
        Child& child = known->second;
        Grammar::Element& element = grammar.types[parent].children[child.index];
        if (child.depth == open.size())
            set(element.is_repeated);
        else if (!element.is_repeated)
            marks.emplace_back(&child, std::exchange(child.depth, open.size()));
        return element.type;
    }

    void add_attribute(std::size_t type, const QName& name) {
        if (!names[type].attributes.contains(name) && admits_name(grammar.types[type].has_open_attributes)) {
            names[type].attributes.insert(name);
            grammar.types[type].attributes.push_back(name);
        }
    }

    void close(const OpenElement& element) {
        for (; marks.size() > element.marks_before; marks.pop_back())
            marks.back().first->depth = marks.back().second;
        if (element.type == no_type)
            return;
        Grammar::Type& type = grammar.types[element.type];
        if (element.has_text)
            set(type.has_text);
        if (element.has_text && element.has_children)
            set(type.is_mixed);
        if (size - element.size_before > large_element_size)
            set(type.is_large);
    }

    Grammar grammar;
    std::deque<Names> names;  // by type
    std::unordered_map<QName, std::size_t, QNameHash> type_by_name;
    std::size_t name_count = 0;
    bool has_grown = false;
    std::vector<OpenElement> open;
    // The depths to put back when an element ends, since one of the same type may enclose it.
    std::vector<std::pair<Child*, std::size_t>> marks;
    std::size_t size = 0;  // of all that has been seen
};

GrammarInference::GrammarInference(Grammar known) : state_(std::make_unique<State>(std::move(known))) {}

GrammarInference::~GrammarInference() = default;

const Grammar& GrammarInference::grammar() const {
    return state_->grammar;
}

bool GrammarInference::has_grown() const {
    return state_->has_grown;
}

void GrammarInference::start_element(const QName& name, std::span<const NamespaceBinding> /*declarations*/,
                                     std::span<const Attribute> attributes) {
    State& state = *state_;
    if (!state.open.empty())
        state.open.back().has_children = true;
    const std::size_t type =
        state.open.empty() ? state.add_root(name) : state.add_child(state.open.back().type, name);
    state.open.push_back({type, state.size, state.marks.size()});
    state.size += name.local().size();
    for (const Attribute& attribute : attributes) {
        state.size += attribute.name.local().size() + attribute.value.size();
        if (type != State::no_type)
            state.add_attribute(type, attribute.name);
    }
}

void GrammarInference::end_element() {
    state_->close(state_->open.back());
    state_->open.pop_back();
}

void GrammarInference::text(std::string_view piece) {
    state_->size += piece.size();
    if (!state_->open.empty() && !state_->open.back().has_text)
        state_->open.back().has_text = !is_all_space(piece);
}

void GrammarInference::comment(std::string_view text) {
    state_->size += text.size();
}

void GrammarInference::processing_instruction(std::string_view target, std::string_view text) {
    state_->size += target.size() + text.size();
}

}  // namespace xq
