// What one run of a query holds of its questions to sealed views.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "catalog/database.h"
#include "xdm/item.h"

namespace xq {

class Execution;
class Question;

struct QuestionRuns {
    // One run serves each time that the question is asked, so that its lookups see them all.
    struct Asked {
        std::unique_ptr<Execution> run;
        Sequence function;
        bool has_failed = false;
    };

    struct Costs {
        double spent = 0;
        std::optional<double> of_building;
    };

    std::map<const Question*, Asked> asked;
    std::map<const StoredQuery*, Costs> costs;
};

}  // namespace xq
