// What one run of a query holds of its sources.
#pragma once

#include <map>

#include "catalog/base_view.h"
#include "catalog/source_view.h"
#include "eval/evaluator.h"

namespace xq {

class SourceRuns {
public:
    SourceReader& reader(const BaseView& view);
    std::unique_ptr<Iterator> search(const BaseView& view, const Search& search, const Body* ahead,
                                     DynamicContext& context);
    void end_looking_ahead() { look_aheads_.clear(); }

private:
    struct LookAhead {
        LookAhead(const Body& body, DynamicContext& context) : frame(context, body) {}

        Frame frame;
        std::unique_ptr<Iterator> notices;  // null at the end
    };

    bool look_ahead(const Body& body, DynamicContext& context);  // by one search; false at the end

    std::map<const BaseView*, std::unique_ptr<SourceReader>> readers_;
    std::map<const Body*, LookAhead> look_aheads_;
};

}  // namespace xq
