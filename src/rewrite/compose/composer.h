// Composes a query with its XML views, by following its paths into their constructors:
//
//     <a>{ C }</a>/b  =  those of C that are b
//
// A path gives nodes that are never built: each stands for its constructor, under the loops and conditions
// that lead to it. Only where the query copies or atomizes one is that constructor, or its text, put in its
// place. Where a path cannot be followed, as through a union, the nodes that it stays inside are built. A
// node that is wanted for its identity cannot be had so. Its view is then left as it is, for that one call of
// doc(), and is built if the query gets there.
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <set>
#include <unordered_map>

#include "analysis/budgets.h"
#include "analysis/content.h"
#include "analysis/uses.h"
#include "catalog/linker.h"
#include "rewrite/expr_builder.h"
#include "rewrite/node_needs.h"

namespace xq {

// Whose constructors paths are followed into.
enum class Composing : std::uint8_t { query_and_views, views_alone };

void compose_views(Module& module, const Links& links, BudgetLog& budgets,
                   Composing scope = Composing::query_and_views);

// A node that a constructor would make; or the nodes that an expression gives, as copied into one.
struct Unbuilt {
    const Expr* maker = nullptr;
    const Unbuilt* parent = nullptr;
    std::uint32_t origin = 0;  // where its view is named, or its outermost constructor stands
    bool is_copy = false;
    bool has_lost_parent = false;
    bool is_single = true;
    bool may_nest = false;  // one of the copied nodes may lie in another
};

// A sequence of unbuilt nodes, and of items that need no composing.
struct Nodes {
    enum class Kind : std::uint8_t {
        list,    // parts...
        leaf,    // node
        plain,   // expr
        inside,  // node, body: all of the body lies in that node
        loop,    // clauses, body
        branch,  // expr; then, else
    };

    Kind kind = Kind::list;
    const Unbuilt* node = nullptr;
    Expr* expr = nullptr;
    std::vector<Expr*> clauses;
    std::vector<Nodes> parts;
    bool spans_outer_loops = false;  // its clauses count and sort the tuples of the loops around it too

    // Of the whole: its nodes are distinct and in document order; it is a constructor's own result.
    bool is_in_order = true;
    bool is_fresh = false;

    static Nodes leaf(const Unbuilt& node);
    static Nodes plain(Expr* expr);
    static Nodes list(std::vector<Nodes> parts);
    static Nodes inside(const Unbuilt& node, Nodes body);
    static Nodes loop(std::vector<Expr*> clauses, Nodes body);
    static Nodes branch(Expr* condition, Nodes then, Nodes otherwise);
    static Nodes branch(Expr* condition, Nodes then) { return branch(condition, std::move(then), {}); }

    bool is_empty() const { return kind == Kind::list && parts.empty(); }
    std::vector<const Nodes*> ends() const;  // the leaves and plain parts
    std::vector<const Unbuilt*> leaves() const;
    const Unbuilt* only() const;  // if it is just that leaf, under no loop or condition
    bool has_loop() const;
    bool may_nest() const;  // one of its nodes may lie in another, so that their children are not in order
    Nodes map(const std::function<Nodes(const Nodes& end)>& replace) const;
};

// Where nodes are built, since they are wanted as themselves. Views and constructors go by their origin.
struct Fallbacks {
    std::set<std::uint32_t> left_alone;
    // What the one path into the view gives.
    std::set<std::uint32_t> built_at_path;
    // Of functions that stay calls: the parameters for which copies will do, or the copy of one node.
    std::unordered_map<const Variable*, Need> parameters;
};

// Whether all that the query does with the view's nodes stays inside those that one path gives, once.
bool has_one_way_in(Module& module, std::uint32_t origin);

class Composer {
public:
    // Thrown where a node is wanted as itself.
    struct GiveUp : std::exception {
        explicit GiveUp(std::optional<std::uint32_t> origin) : origin(origin) {}
        std::optional<std::uint32_t> origin;  // none for all
    };

    Composer(Module& module, const Links& links, Body& body, const Fallbacks& fallbacks, BudgetLog& budgets,
             Composing scope);

    Expr* rewrite(const Expr& expr, Use use) { return emit(visit(expr), use); }

private:
    using Clauses = std::span<Expr* const>;

    // A variable stands for one node, or for an expression to be composed anew wherever it is used.
    using Meaning = std::variant<const Unbuilt*, const Expr*>;

    // composer.cpp
    Nodes visit(const Expr& expr);
    Nodes visit_variable(const Expr& use);
    Nodes visit_operands(const Expr& expr);
    Nodes visit_input(const Expr& expr);
    Nodes visit_picker(const Expr& call);
    Nodes visit_path(const Expr& path);
    Nodes visit_coerce(const Expr& coerce);
    Nodes visit_around(const Expr& expr, Expr* first);
    Expr* rewrite_around(const Expr& expr, Expr* first, const Unbuilt** passed = nullptr);
    bool reads_documents(const Expr& expr) const;
    static Nodes at(const Unbuilt& node);
    Nodes with_focus(const Unbuilt& node, const Expr& expr);
    const Unbuilt& add(Unbuilt node) { return nodes_.emplace_back(node); }
    const Unbuilt& copy_in(const Unbuilt& like, const Expr* maker, bool is_single);
    Expr* copy(const Expr& expr, Renaming renaming = {});
    [[noreturn]] static void give_up(const Nodes& nodes);

    // flwor.cpp
    Nodes visit_flwor(const Expr& flwor, std::size_t first = 0, std::vector<Expr*> clauses = {});
    std::optional<Nodes> visit_for(const Expr& flwor, std::size_t index, std::vector<Expr*>& clauses,
                                   bool& is_in_order);
    Nodes narrow(const Nodes& domain, const Variable& variable, Clauses rest);
    void visit_let(const Expr& clause, std::vector<Expr*>& clauses);
    void visit_group(const Expr& clause, std::vector<Expr*>& clauses, const Variable* in_order);
    const Unbuilt* straighten(const Nodes& nodes, std::vector<Expr*>& clauses);
    const Unbuilt& each(const Unbuilt& node, std::vector<Expr*>& clauses);
    Nodes filter(Nodes input, const Expr& predicate);
    Nodes filter_by_position(const Nodes& input, const Expr& predicate);

    // steps.cpp
    Nodes visit_step(const Expr& step);
    Nodes step_down(const Unbuilt& node, const Expr& step, bool is_deep);
    Nodes step_in_copy(const Unbuilt& node, const Expr& step, bool is_deep);
    std::optional<Nodes> select_children(const Unbuilt& node, const Nodes& content, const Step& step);
    std::optional<Nodes> select_deep(const Unbuilt& node, const Expr& step);
    Nodes step_up(const Nodes& nodes, const Step& step, std::vector<const Unbuilt*>& around);
    std::optional<Nodes> matching(const Unbuilt& node, const NodeTest& test);
    Nodes children(const Unbuilt& node, const NameTest& wanted = {});
    void add_children(const Unbuilt& node, const Expr& content, const NameTest& wanted,
                      std::vector<Nodes>& parts);
    Nodes adopt(const Unbuilt& parent, const Nodes& content);
    Nodes text_child(const Unbuilt& node, const Nodes& content);
    Content content_of(const Unbuilt& node);

    // summaries.cpp
    const Expr* summarize_early(const Expr& flwor, std::size_t group, const Variable* in_order);

    // built.cpp
    Nodes copies_of(const Unbuilt& like, Expr* maker, bool is_single = false);
    std::optional<Nodes> built_path(const Expr& path);
    bool takes_copies(const Expr& call, std::size_t index, const Nodes& argument) const;
    Nodes filter_built(const Nodes& input, const Expr& predicate);
    Nodes follow_in_built(const Nodes& input, const Expr& path);
    std::optional<Nodes> step_sideways(const Expr& step);
    Expr* rewrite_steps(const Expr& last, const Expr& first, Expr* input);

    // emit.cpp
    Expr* emit(const Nodes& nodes, Use use);
    Expr* emit_parts(const Nodes& nodes, const std::function<Expr*(const Nodes& end)>& emit_end);
    Expr* emit_node(const Unbuilt& node, Use use);
    const Expr* with_outer_namespaces(const Unbuilt& node);
    Expr* build(const Unbuilt& node);
    Expr* string_of(const Unbuilt& node);
    Expr* is_there(const Nodes& nodes);

    Module& module_;
    const Links& links_;
    Body& body_;
    const Fallbacks& fallbacks_;
    bool is_in_built_path_ = false;
    std::set<const Unbuilt*> looped_;  // that a for clause takes one after another
    std::deque<Unbuilt> nodes_;
    std::unordered_map<const Variable*, Meaning> meanings_;
    std::set<const Variable*> item_variables_;  // that hold exactly one copied node
    std::set<const Variable*> entered_globals_;
    const Unbuilt* focus_ = nullptr;
    const Composing scope_;
    ContentAnalysis types_;
    // Content without loops binds no variables, so all paths into it can share it.
    std::map<std::pair<const Unbuilt*, const Expr*>, Nodes> known_content_;
    Allowance room_;  // for copies
};

}  // namespace xq
