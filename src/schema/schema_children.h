// Counts how often each name may occur in a content model: once, or more.
#pragma once

#include <algorithm>
#include <cstddef>
#include <unordered_map>
#include <vector>

#include "xdm/qname.h"

namespace xq {

class ChildCounts {
public:
    struct Child {
        QName name;
        bool is_repeated = false;
        std::vector<std::size_t> declarations;  // numbered as the schema likes
    };

    ChildCounts() = default;
    ChildCounts(const QName& name, std::size_t declaration) { add({name, false, {declaration}}, false); }

    void add_following(const ChildCounts& other) { add_all(other, true); }
    void add_alternative(const ChildCounts& other) { add_all(other, false); }

    template <class Predicate>
    void repeat_if(const Predicate& applies_to) {
        for (Child& child : children_)
            child.is_repeated = child.is_repeated || applies_to(child.name);
    }
    void repeat() {
        repeat_if([](const QName&) { return true; });
    }

    const std::vector<Child>& children() const { return children_; }  // in the order of the model

private:
    void add_all(const ChildCounts& other, bool may_join) {
        for (const Child& child : other.children_)
            add(child, may_join);
    }

    void add(const Child& child, bool may_join) {
        const auto [entry, is_new] = index_.try_emplace(child.name, children_.size());
        if (is_new) {
            children_.push_back(child);
            return;
        }
        Child& known = children_[entry->second];
        known.is_repeated = known.is_repeated || child.is_repeated || may_join;
        for (const std::size_t declaration : child.declarations) {
            if (std::count(known.declarations.begin(), known.declarations.end(), declaration) == 0)
                known.declarations.push_back(declaration);
        }
    }

    std::vector<Child> children_;
    std::unordered_map<QName, std::size_t, QNameHash> index_;
};

}  // namespace xq
