// The tuples of a source that a search finds. The search takes its values from the operands.
#pragma once

#include "catalog/scans.h"

namespace xq {

// A Search whose values are not known yet.
struct SearchPattern {
    struct Test {
        std::string path;
        const Column* column = nullptr;  // if the path is no more than that
        Search::Test test = Search::Test::equal;
        std::size_t operand = 0;
        bool is_numeric = false;
        bool passes_without_node = false;  // for the empty string
    };

    static SearchPattern all(std::vector<SearchPattern> parts = {}) {
        return {Search::Kind::all, std::move(parts)};
    }
    static SearchPattern any(std::vector<SearchPattern> parts = {}) {
        return {Search::Kind::any, std::move(parts)};
    }

    Search fill(const Expr& expr, Frame& frame, const Focus& focus) const;
    // With one text for all the values of each operand.
    Search sketch(const std::vector<std::string>& operands) const;

    Search::Kind kind = Search::Kind::all;
    std::vector<SearchPattern> parts;
    Test test = {};
};

struct SourceScan final : Operator {
    SourceScan(BaseView& view, const Body& body, SearchPattern pattern)
        : view(view), body(body), pattern(std::move(pattern)) {}
    std::unique_ptr<Iterator> iterate(const Expr& expr, Frame& frame, const Focus& focus) const override;

    BaseView& view;
    const Body& body;
    SearchPattern pattern;
    // The loops around the scan, once more, with a SourceNotice in its place.
    const Body* look_ahead = nullptr;
};

// Tells the source of a search that is to come, and gives one item.
struct SourceNotice final : Operator {
    explicit SourceNotice(std::shared_ptr<const SourceScan> scan) : scan(std::move(scan)) {}
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;

    std::shared_ptr<const SourceScan> scan;
};

}  // namespace xq
