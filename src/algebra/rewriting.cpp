#include "algebra/rewriting.h"

#include <optional>
#include <unordered_map>

#include "xdm/host.h"

namespace xq {
namespace {

class RelationVisitor {
public:
    explicit RelationVisitor(const std::function<void(const Relation&)>& action) : action_(action) {}

    void visit(const Relation& rows) {
        check_stack();
        action_(rows);
        for_each_scalar(rows, [&](const Scalar* scalar) { visit(*scalar); });
        for (const Relation* input : rows.inputs)
            visit(*input);
    }

private:
    void visit(const Scalar& scalar) {
        check_stack();
        if (!scalar.has_subquery || !seen_.insert(&scalar).second)
            return;
        if (const Relation* rows = scalar.subquery())
            visit(*rows);
        for (const Scalar* argument : scalar.arguments)
            visit(*argument);
    }

    const std::function<void(const Relation&)>& action_;
    std::unordered_set<const Scalar*> seen_;
};

class Rewriter {
public:
    Rewriter(Algebra& algebra, const RelationRule& rule, bool is_top_down)
        : algebra_(algebra), rule_(rule), is_top_down_(is_top_down) {}

    Relation* rewrite(Relation* rows) {
        check_stack();
        return is_top_down_ ? rewrite_parts(apply(rows)) : apply(rewrite_parts(rows));
    }

private:
    Relation* apply(Relation* rows) const {
        Relation* replacement = rule_(*rows);
        return replacement ? replacement : rows;
    }

    Relation* rewrite_parts(Relation* rows) {
        if (Relation* changed = replace_parts(algebra_, *rows, in_subqueries_))
            rows = changed;
        std::optional<Relation> copy;
        for (std::size_t index = 0; index < rows->inputs.size(); ++index) {
            Relation* input = rewrite(rows->inputs[index]);
            if (input != rows->inputs[index])
                (copy ? *copy : copy.emplace(*rows)).inputs[index] = input;
        }
        return copy ? algebra_.make(std::move(*copy)) : rows;
    }

    // A subquery that stands in several places stays one scalar.
    const Scalar* rewrite_subquery(const Scalar& scalar) {
        if (!scalar.subquery())
            return scalar.has_subquery ? nullptr : &scalar;
        if (const auto known = subqueries_.find(&scalar); known != subqueries_.end())
            return known->second;
        Relation* rows = rewrite(scalar.subquery());
        const Scalar::Op op =
            scalar.as<scalar::Exists>() ? Scalar::Op(scalar::Exists{rows}) : scalar::Subquery{rows};
        return subqueries_[&scalar] = algebra_.make(op, scalar.type, scalar.arguments);
    }

    Algebra& algebra_;
    const RelationRule& rule_;
    const bool is_top_down_;
    const ScalarRule in_subqueries_ = [this](const Scalar& scalar) { return rewrite_subquery(scalar); };
    std::unordered_map<const Scalar*, const Scalar*> subqueries_;
};

}  // namespace

void for_each_relation(const Relation& root, const std::function<void(const Relation&)>& visit) {
    RelationVisitor(visit).visit(root);
}

Relation* rewrite_bottom_up(Algebra& algebra, Relation* root, const RelationRule& rule) {
    return Rewriter(algebra, rule, false).rewrite(root);
}

Relation* rewrite_top_down(Algebra& algebra, Relation* root, const RelationRule& rule) {
    return Rewriter(algebra, rule, true).rewrite(root);
}

const Scalar* replace_parts(Algebra& algebra, const Scalar* scalar, const ScalarRule& rule) {
    check_stack();
    if (const Scalar* replacement = rule(*scalar))
        return replacement;
    Scalars arguments = scalar->arguments;
    for (const Scalar*& argument : arguments)
        argument = replace_parts(algebra, argument, rule);
    return arguments == scalar->arguments ? scalar
                                          : algebra.make(scalar->op, scalar->type, std::move(arguments));
}

Relation* replace_parts(Algebra& algebra, const Relation& rows, const ScalarRule& rule) {
    std::vector<std::pair<std::size_t, const Scalar*>> changes;
    std::size_t place = 0;
    for_each_scalar(rows, [&](const Scalar* scalar) {
        if (const Scalar* replacement = replace_parts(algebra, scalar, rule); replacement != scalar)
            changes.emplace_back(place, replacement);
        ++place;
    });
    if (changes.empty())
        return nullptr;
    Relation copy = rows;
    auto change = changes.begin();
    place = 0;
    for_each_scalar(copy, [&](const Scalar*& scalar) {
        if (change != changes.end() && change->first == place)
            scalar = change++->second;
        ++place;
    });
    return algebra.make(std::move(copy));
}

}  // namespace xq
