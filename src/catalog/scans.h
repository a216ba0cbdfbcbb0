// The expressions that stand for documents once doc() and collection() have been resolved.
#pragma once

#include "catalog/base_view.h"
#include "catalog/collection_view.h"
#include "catalog/source_view.h"
#include "eval/evaluator.h"

namespace xq {

// What the expressions that stand for documents ask of the run that evaluates them.
class DocumentContext : public DynamicContext {
public:
    using DynamicContext::DynamicContext;

    static DocumentContext& of(Frame& frame) { return static_cast<DocumentContext&>(frame.context); }

    virtual Node whole_document(BaseView& view) = 0;
    virtual Node view_document(const StoredQuery& view) = 0;
    virtual Node named_document(std::string_view name, const StoredQuery* scope) = 0;
    virtual bool has_document(std::string_view name, const StoredQuery* scope) = 0;
    virtual Node stored_document(CollectionView& view, Position document) = 0;
    virtual Sequence stored_documents(CollectionView& view) = 0;
    // Evaluating `look_ahead`, if there is one, tells the source of the searches that are to come.
    virtual std::unique_ptr<Iterator> search(const BaseView& source, const Search& search,
                                             const Body* look_ahead) = 0;
    virtual void expect(const BaseView& source, const Search& search) = 0;
};

template <class Kind>
const Kind* operator_of(const Expr& expr) {
    if (expr.kind != ExprKind::planned)
        return nullptr;
    return dynamic_cast<const Kind*>(expr.as<std::shared_ptr<const Operator>>().get());
}

// A part of a base view. What the planner leaves of these, the evaluator takes from the whole document.
struct Scan final : Operator {
    enum class Level : std::uint8_t { document, root, tuples };

    Scan(BaseView& view, Level level) : view(view), level(level) {}
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::operands; }

    BaseView& view;
    Level level;
};

// The documents of a collection, or one of them. What the planner leaves of these is rebuilt whole.
struct StoredScan final : Operator {
    StoredScan(CollectionView& view, std::optional<Position> document) : view(view), document(document) {}
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::operands; }

    CollectionView& view;
    std::optional<Position> document;
};

// The document of a view that runs as a query of its own.
struct SealedView final : Operator {
    explicit SealedView(const StoredQuery& view) : view(view) {}
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::operands; }

    const StoredQuery& view;
};

// doc() or doc-available() of a name that is looked up when the query runs, as from the place where it
// stands.
struct NamedDocument final : Operator {
    NamedDocument(const StoredQuery* scope, bool only_asks) : scope(scope), only_asks(only_asks) {}
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override;
    Reads reads() const override { return Reads::operands; }

    const StoredQuery* scope;
    bool only_asks;
};

const Scan* tuple_scan(const Expr& expr);  // or null
bool is_scan(const Expr& expr);            // of a base view or a collection
bool has_scan(const Expr& expr);

}  // namespace xq
