// What one run of a query holds of its questions to sealed views.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>

#include "catalog/database.h"
#include "xdm/item.h"

namespace xq {

class Execution;
class Question;

class QuestionRuns {
public:
    explicit QuestionRuns(Execution& caller);
    ~QuestionRuns();

    // Not once the view has been built, or its questions have cost as much as building it would.
    bool is_worth_asking(const Question& question);
    // Nothing if the view must be built after all.
    std::optional<Sequence> ask(const Question& question, std::span<Sequence> values);

private:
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

    std::optional<Sequence> ask_as_owner(const Question& question, Asked& asked, std::span<Sequence> values);

    Execution& caller_;
    std::map<const Question*, Asked> asked_;
    std::map<const StoredQuery*, Costs> costs_;
};

}  // namespace xq
