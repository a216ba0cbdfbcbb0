// What steps and other paths share.
#pragma once

#include <cstddef>

#include "eval/kinds.h"

namespace xq {

// An item of the left side of "/", which is `input`.
const Node& require_origin(const Item& item, const Expr& input);

// What a step that has a join selects before its predicates: the same sequence for the same origins.
Evaluation joined_step_domain;

// Gathers nodes into document order. Origins that overlap can yield each node many times over, so duplicates
// are dropped whenever the pile has doubled.
class NodePile {
public:
    Sequence& nodes() { return nodes_; }
    void trim() {
        constexpr std::size_t slack = 1 << 16;
        if (nodes_.size() > 2 * distinct_ + slack) {
            sort_in_document_order(nodes_);
            distinct_ = nodes_.size();
        }
    }
    Sequence finish() {
        sort_in_document_order(nodes_);
        return std::move(nodes_);
    }

private:
    Sequence nodes_;
    std::size_t distinct_ = 0;
};

}  // namespace xq
