// Finds a model of what a view's body gives. Where it cannot tell, it errs towards anything at all.
#pragma once

#include <unordered_map>

#include "analysis/document_models.h"
#include "catalog/database.h"
#include "syntax/module.h"

namespace xq {

class Inference {
public:
    using OfSealedView = std::function<Model(const StoredQuery&)>;

    Inference(const Module& module, DocumentModels& models, OfSealedView of_sealed)
        : module_(module), models_(models), of_sealed_(std::move(of_sealed)) {}

    Model of(const Expr& expr);

private:
    // model_inference.cpp
    Model of_body(const Body& body);
    Model of_variable(const Variable& variable);
    Model of_planned(const Expr& expr);
    Model of_flwor(const Expr& flwor);
    bool is_pinned(const Expr& flwor, std::size_t clause);
    Model of_constructor(const Expr& constructor);
    Model as_content(const Model& items);
    Model of_call(const Expr& call);
    Model of_type(const SequenceType& type);
    Model computed(AtomicType type) { return models_.atomic({type, true}); }
    Model of_arithmetic(const Model& operands, bool divides);

    // model_paths.cpp
    Model of_step(const Expr& step);
    Model step_from(const ItemModel& origin, const Step& step);
    Model matching(const Model& nodes, const NodeTest& test);
    Model of_path(const Expr& path);
    Model atomized(const Model& items);
    Model text_of(const Model& items);
    static Model filtered(const Model& items, const Expr& predicate);

    const Module& module_;
    DocumentModels& models_;
    OfSealedView of_sealed_;
    std::unordered_map<const Variable*, Model> variables_;
    std::unordered_map<const Body*, Model> bodies_;
    const Model* focus_ = nullptr;
};

}  // namespace xq
