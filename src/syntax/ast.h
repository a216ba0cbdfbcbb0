// The syntax tree. Every expression has the same outer shape, so that a pass handles only the kinds it cares
// for.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "syntax/sequence_type.h"
#include "xdm/atomic/arithmetic.h"
#include "xdm/atomic/atomic.h"
#include "xdm/atomic/compare.h"
#include "xdm/error.h"
#include "xdm/tree/axis.h"

namespace xq {

struct Builtin;
struct Expr;
struct FunctionDeclaration;
class Operator;
struct Shortcut;

// One for each place that binds a name. Variables never share a slot, so code can move without capture.
struct Variable {
    QName name;
    std::optional<SequenceType> type;
    Location location;
    bool is_global = false;
    std::uint32_t slot = 0;  // in its function's frame, or among the globals; set by the binder
};

// Each comment gives the operands, then the variables that the expression binds, then its detail.
enum class ExprKind : std::uint8_t {
    literal,           // ; ; Atomic
    variable,          // ; ; VariableUse
    context_item,      //
    context_position,  // position(), made by the binder
    context_size,      // last(), made by the binder
    sequence,          // items...
    range,             // from, to
    arithmetic,        // left, right; ; ArithmeticOp
    unary_minus,       // operand
    unary_plus,        // operand
    value_compare,     // left, right; ; Comparison
    general_compare,   // left, right; ; Comparison
    node_compare,      // left, right; ; Comparison (eq for "is", lt for "<<", gt for ">>")
    logical_and,       // left, right
    logical_or,        // left, right
    node_union,        // left, right
    node_intersect,    // left, right
    node_except,       // left, right

    root,        // context_item: a leading "/"
    step,        // input, predicates...; ; Step. A path's first step has context_item as its input
    path,        // input, right: "/" before anything but an axis step
    filter,      // input, predicate
    simple_map,  // input, right

    flwor,          // clauses..., result
    for_clause,     // domain; item, [position]; ForOptions
    let_clause,     // value; variable
    window_clause,  // domain, start, [end]; window, then the conditions' variables; WindowOptions
    where_clause,   // condition
    group_clause,   // a variable for each key, then for each other variable; each one anew; GroupOptions
    order_clause,   // order_keys...
    order_key,      // key; ; OrderOptions
    count_clause,   // ; variable
    some,           // domain, condition; variable. Several variables nest
    every,          // domain, condition; variable

    conditional,      // condition, then, else
    switch_on,        // operand, switch_cases..., default
    switch_case,      // values..., result
    typeswitch,       // operand, typeswitch_cases...
    typeswitch_case,  // result; [variable]; std::vector<SequenceType>, empty for the default
    try_catch,        // body, catch_clauses...
    catch_clause,     // result; the err: variables; std::vector<NameTest>

    instance_of,  // operand; ; SequenceType
    treat,        // operand; ; SequenceType
    coerce,       // operand; ; SequenceType: the function conversion rules, left where a call was inlined
    cast,         // operand; ; CastTarget. The binder also makes one of each constructor function call
    castable,     // operand; ; CastTarget

    call,             // arguments...; ; Callee. Also "||" (fn:concat) and "=>"
    function_ref,     // ; ; Callee
    inline_function,  // ; ; FunctionDeclaration*. The binder adds a variable operand for each capture
    dynamic_call,     // function, arguments...
    placeholder,      // "?" as an argument
    lookup,           // input, [key]; without a key, "?*". A unary lookup has context_item as its input
    map,              // key, value, key, value...
    square_array,     // members...
    curly_array,      // content

    // Constructors. A computed name is the first operand. Each other operand is one enclosed expression,
    // direct child constructor or run of characters (a string literal).
    element,                 // [name], attributes and content...; ; Construction
    attribute,               // [name], value parts...; ; Construction
    document,                // content
    text,                    // content
    comment,                 // content
    processing_instruction,  // [name], content; ; Construction
    namespace_node,          // [prefix], URI; ; Construction
    string_constructor,      // parts...

    // Updates. The five updating expressions give pending updates as items, which only a modify clause can
    // get.
    copy_modify,    // copy_clauses..., modify, result. In the result, the variables hold the changed nodes
    copy_clause,    // source; variable
    insert_nodes,   // source, target; ; InsertPosition
    delete_nodes,   // target
    replace_node,   // replacement, target
    replace_value,  // value, target
    rename_node,    // name, target; ; Construction

    planned,  // ; ; Operator: put in place by the planner
};

struct VariableUse {
    QName name;
    Variable* variable = nullptr;  // set by the binder
};

struct Step {
    Axis axis = Axis::child;
    NodeTest test;
    // The first child step after document(): from a document whose root element the test does not match,
    // ignoring letter case, the step is taken from that element.
    bool may_skip_root = false;
};

struct ForOptions {
    bool allowing_empty = false;
};

struct WindowOptions {
    // Indexes into Expr::variables; 0, the window's own, stands for none.
    struct Bindings {
        std::uint8_t current = 0;
        std::uint8_t position = 0;
        std::uint8_t previous = 0;
        std::uint8_t next = 0;
    };
    bool sliding = false;
    bool only_end = false;
    Bindings start;
    Bindings end;
};

// "group by $k := e" is parsed as "let $k := e group by $k". The parser gives the keys; the binder adds
// those other variables of the FLWOR that are used later. Variable i holds what operand i becomes.
struct GroupOptions {
    std::vector<std::string> collations;  // one for each key; empty for the default
};

struct OrderOptions {
    bool descending = false;
    bool empty_greatest = false;  // the prolog's default is already applied
    std::string collation;        // empty for the default
};

enum class InsertPosition : std::uint8_t { into, first, last, before, after };

struct CastTarget {
    QName name;
    std::optional<AtomicType> type;  // absent for the list types
    bool allows_empty = false;
    std::shared_ptr<const NamespaceBindings> namespaces;  // for casts to xs:QName
};

struct Callee {
    QName name;
    std::uint32_t arity = 0;
    const Builtin* builtin = nullptr;  // the binder sets one of these two
    FunctionDeclaration* declared = nullptr;
    std::shared_ptr<const NamespaceBindings> namespaces;
    bool is_papers_document = false;  // fn:doc, written as document()
};

struct Construction {
    QName name;  // none when it is computed
    // The namespace declaration attributes of this direct constructor and of those around it.
    NamespaceBindings declared;
    std::shared_ptr<const NamespaceBindings> namespaces;  // for a computed name
    bool is_nested = false;  // a direct element in the content of another, without braces around it
};

// What eval/shortcuts/shortcuts.h has noted about an expression. A copy may get other operands, so it starts
// without.
struct ShortcutNote {
    ShortcutNote() = default;
    ShortcutNote(const ShortcutNote& /*other*/) noexcept {}
    ShortcutNote& operator=(const ShortcutNote& other) noexcept {
        if (this != &other)
            shortcut.reset();
        return *this;
    }
    ~ShortcutNote() = default;

    std::shared_ptr<const Shortcut> shortcut;
};

// Owned by its Module, so that no depth of nesting makes a destructor recurse.
struct Expr {
    using Detail =
        std::variant<std::monostate, Atomic, VariableUse, ArithmeticOp, Comparison, Step, ForOptions,
                     WindowOptions, GroupOptions, OrderOptions, SequenceType, std::vector<SequenceType>,
                     std::vector<NameTest>, CastTarget, Callee, FunctionDeclaration*, Construction,
                     InsertPosition, std::shared_ptr<const Operator>>;

    ExprKind kind = ExprKind::sequence;
    Location location;
    std::vector<Expr*> operands;
    std::vector<Variable*> variables;
    Detail detail;
    ShortcutNote note;

    template <class T>
    const T& as() const {
        return std::get<T>(detail);
    }
    template <class T>
    T& as() {
        return std::get<T>(detail);
    }
    const Expr& operator[](std::size_t index) const { return *operands[index]; }
};

// Whether the operand is evaluated with a focus of its own, once for each item of the first operand.
inline bool has_own_focus(const Expr& parent, std::size_t operand) {
    return operand > 0 && (parent.kind == ExprKind::step || parent.kind == ExprKind::path ||
                           parent.kind == ExprKind::filter || parent.kind == ExprKind::simple_map);
}

}  // namespace xq
