// Where the evaluator and the function library meet: a table row, and the call that its implementation gets.
//
//     Sequence floor(Call& call) { ... call.string(0), call.number(1), call.has(2) ... }
//     constexpr Builtin table[] = {
//         {"fn:floor", "(xs:numeric?) as xs:numeric?", pure, floor, {Twin::rounding, "floor"}},
//         {"fn:head", "(item()*) as item()?", pure | streams_first | picks_items, head},
//     };
//     std::span<const Builtin> some_functions() { return table; }
//
// The row says all that any part of the engine knows of a function.
//
// Arguments arrive converted to the signature's types (atomized, cast, promoted, counted; functions coerced),
// so an implementation checks none of that. Its result is not checked. It throws Error, without a location.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "eval/twin.h"
#include "syntax/sequence_type.h"
#include "xdm/error.h"
#include "xdm/item.h"

namespace xq {

class Call;
class Collation;
class DynamicContext;
struct Prolog;

// A Builtin's name and signature, parsed.
struct Signature {
    QName name;
    std::vector<SequenceType> parameters;
    SequenceType result;
    std::size_t required = 0;  // how many of the parameters are not optional

    // The last parameter of a variadic function repeats.
    const SequenceType& parameter(std::size_t index) const {
        return parameters[index < parameters.size() ? index : parameters.size() - 1];
    }
};

struct Builtin {
    enum Flag : unsigned {
        // What its value depends on. A row that says nothing may read and do anything.
        impure = 0,
        reads_only_arguments = 1 << 0,  // and its focus and static context
        // Within a run, equal calls give the same items: it makes no nodes and has no effect.
        repeatable = 1 << 1,
        pure = reads_only_arguments | repeatable,
        seeded = 1 << 2,  // a literal as its argument makes it pure

        // How it takes its arguments.
        // The first argument is read with Call::next(), held() or rest(), and only as far as needed.
        streams_first = 1 << 3,
        // The last required parameter may be left out, and is then the context item: name(), lang("en").
        // The implementation always gets it.
        context_default = 1 << 4,
        // The same, but with fn:string of the context item: string-length(), normalize-space().
        context_string_default = 1 << 5,
        // Nodes passed as xs:anyAtomicType give their text, whatever their column type: concat, string-join.
        // For xs:string parameters that is always so.
        text_of_nodes = 1 << 6,
        variadic = 1 << 7,    // the last parameter repeats
        uses_focus = 1 << 8,  // the implementation reads Call::focus()

        // What it does with nodes that it does not atomize by its signature. A row that says nothing may read
        // all that is inside them, and give them back in any form.
        counts_items = 1 << 9,                 // it only asks how many there are
        tests_truth = 1 << 10,                 // it only takes the effective boolean value
        reads_name = 1 << 11,                  // it only reads a node's name
        reads_content = 1 << 12,               // a copy would do: it asks for neither identity nor ancestors
        reads_string = 1 << 13,                // it only takes the string value
        atomizes = 1 << 14,                    // it only takes the typed values
        passes_items = 1 << 15,                // its result is items of its arguments, whatever they are
        picks_items = passes_items | 1 << 16,  // of the first alone; in their order, unless it `reorders`
        keeps_items = picks_items | 1 << 17,   // all of them
        reorders = 1 << 18,
        climbs = 1 << 19,  // it looks at ancestors, or tells where a node stands
    };

    std::string_view name;  // with its prefix: fn, math, map, array or sql
    // "(T, T [, T [, T]]) as T", in XQuery's sequence types. Parameters from the first "[" on are optional.
    // Rows may share a name where their arities differ.
    std::string_view signature_text;
    unsigned flags;
    Sequence (*implementation)(Call&);
    Twin twin = {};
    mutable const Signature* parsed = nullptr;  // a cache; rows leave it out

    bool has(Flag flag) const { return (flags & flag) == flag; }
    bool ignores_content() const { return has(counts_items) || has(tests_truth) || has(reads_name); }
    const Signature& signature() const;  // parsed on first use
    bool accepts(std::size_t arity) const;
    // Whether a call with this many arguments leaves out the one that defaults to the context item.
    bool defaults_to_context(std::size_t arity) const;
    bool reads_focus(std::size_t arity) const { return has(uses_focus) || defaults_to_context(arity); }
};

const Builtin* find_builtin(const QName& name, std::size_t arity);  // or null
std::vector<const Builtin*> find_builtins(const QName& name);       // of any arity
std::span<const Builtin* const> all_builtins();                     // for hints

// All that a query can read. Within a run, the same name must give the same nodes.
class Documents {
public:
    virtual ~Documents() = default;
    // A name may mean another document in the text of a view than in the query that reads the view.
    virtual Node document(std::string_view name, Location place) = 0;  // or throws FODC0002
    virtual bool is_available(std::string_view name, Location place) = 0;
    // Without a name, the default collection. Unless overridden there are none: FODC0002.
    virtual Sequence collection(std::optional<std::string_view> name, Location place);
    // For fn:unparsed-text and fn:json-doc, as UTF-8. The encoding may be empty. Unless overridden there is
    // none.
    virtual std::optional<std::string> text(std::string_view /*name*/, std::string_view /*encoding*/) {
        return std::nullopt;
    }
    // For sql:query. Unless overridden there is no database: FODC0002.
    virtual Sequence select(std::string_view statement, std::span<const Sequence> parameters, Location place);
};

// Does not own its item. Focus{} is the absent focus.
struct Focus {
    const Item* item = nullptr;
    std::size_t position = 0;
    std::size_t size = 0;  // 0 where the input is streamed, which it is only if nothing asks for last()

    const Item& context_item() const;  // or throws XPDY0002
};

class Iterator {
public:
    virtual ~Iterator() = default;
    // Once this has given nothing, or thrown, it is not called again.
    virtual std::optional<Item> next() = 0;
};

Sequence drain(Iterator& items);

// The arguments of one call, counted from 0. Each accessor is for parameters of the type in its comment.
class Call {
public:
    // The place where the function is named decides the static context.
    Call(DynamicContext& context, Location place, const Focus& focus, std::span<Sequence> arguments,
         Iterator* stream = nullptr)
        : context_(context), place_(place), focus_(focus), arguments_(arguments), stream_(stream) {}

    std::size_t size() const { return arguments_.size(); }
    bool has(std::size_t index) const { return index < size(); }  // was it passed, even if empty?

    // Any type. The implementation may move from it.
    Sequence& operator[](std::size_t index) const { return arguments_[index]; }
    Item item(std::size_t index) const;                     // item()
    Atomic atomic(std::size_t index) const;                 // any one atomic type
    Node node(std::size_t index) const;                     // node()
    double number(std::size_t index) const;                 // xs:double
    std::int64_t integer(std::size_t index) const;          // xs:integer; larger ones are clamped to 64 bits
    bool boolean(std::size_t index) const;                  // xs:boolean
    const FunctionItem& function(std::size_t index) const;  // function(...)
    const Map& map(std::size_t index) const;                // map(*)
    const Array& array(std::size_t index) const;            // array(*)

    // These also take an argument that is empty or was not passed.
    std::string_view string(std::size_t index) const;  // xs:string?; "" for none; valid during the call
    std::optional<Item> optional_item(std::size_t index) const;
    std::optional<Atomic> optional_atomic(std::size_t index) const;
    std::optional<Node> optional_node(std::size_t index) const;
    const Collation& collation(std::size_t index) const;  // xs:string?; the default for none

    // The first argument under Builtin::streams_first, where the accessors above do not reach it.
    std::optional<Item> next();  // the next item, converted; checks for interrupts
    // The whole of it, if it is in memory anyway: a short cut for counting or skipping. Otherwise null.
    const Sequence* held() const { return stream_ ? nullptr : arguments_.data(); }
    Sequence rest();  // all that next() has not yet given

    // Calls any function item, map or array, converting the arguments, from which it may move.
    Sequence invoke(const FunctionItem& function, std::span<Sequence> arguments) const;
    Sequence invoke(const FunctionItem& function, Sequence argument) const;
    Sequence invoke(const FunctionItem& function, Sequence first, Sequence second) const;
    Sequence lookup_function(const QName& name, std::size_t arity) const;  // all of fn:function-lookup

    std::int64_t current_time() const;  // microseconds since 1970-01-01T00:00:00Z, fixed for the run
    std::string_view base_uri() const;  // the static base URI, or ""
    const Prolog& prolog() const;
    Documents& documents() const;
    DynamicContext& context() const { return context_; }
    Location place() const { return place_; }
    const Focus& focus() const { return focus_; }

private:
    bool has_item(std::size_t index) const { return has(index) && !arguments_[index].empty(); }

    DynamicContext& context_;
    Location place_;
    const Focus& focus_;
    std::span<Sequence> arguments_;
    Iterator* stream_;
    std::size_t taken_ = 0;
    bool stream_ended_ = false;
};

// Results, in short.
inline Sequence boolean_result(bool value) {
    return Sequence(Item(Atomic::boolean(value)));
}
inline Sequence integer_result(std::int64_t value) {
    return Sequence(Item(Atomic::integer(value)));
}
inline Sequence string_result(std::string_view value) {
    return Sequence(Item(Atomic::string(value)));
}

}  // namespace xq
