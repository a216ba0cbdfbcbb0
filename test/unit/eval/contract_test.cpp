// What the planner and the server rely on: laziness, the places of errors, and interrupts.
#include "unit/eval/query.h"
#include "xdm/host.h"

namespace xq {
namespace {

// Stands in for a stream of rows: gives 1, 2, 3 and logs each.
class Rows : public Operator {
public:
    explicit Rows(std::string& log) : log_(log) {}

    std::unique_ptr<Iterator> iterate(const Expr&, Frame&, const Focus&) const override {
        return std::make_unique<Cursor>(log_);
    }

private:
    struct Cursor : Iterator {
        explicit Cursor(std::string& log) : log(log) {}
        std::optional<Item> next() override {
            if (row == 3)
                return std::nullopt;
            log += std::to_string(++row);
            return Atomic::integer(row);
        }
        std::string& log;
        int row = 0;
    };

    std::string& log_;
};

// Puts Rows in the place of each literal 'rows', and a coercion in that of each treat.
void plan(Expr& expr, std::string& log) {
    if (expr.kind == ExprKind::literal && expr.as<Atomic>().to_string() == "rows") {
        expr.kind = ExprKind::planned;
        expr.detail = std::make_shared<const Rows>(log);
    } else if (expr.kind == ExprKind::treat) {
        expr.kind = ExprKind::coerce;
    }
    for (Expr* operand : expr.operands)
        plan(*operand, log);
}

// The rows that were read, and between them in brackets the items that came out.
std::string trace_of(const std::string& text) {
    std::string log;
    const TestQuery query(text);
    plan(*query.module->main.expr, log);
    for (FunctionDeclaration* function : query.module->functions)
        plan(*function->body.expr, log);
    Frame frame(*query.context, query.module->main);
    const std::unique_ptr<Iterator> items = iterate(*query.module->main.expr, frame, {});
    while (const std::optional<Item> item = items->next())
        log += "[" + show_items(*item) + "]";
    return log;
}

TEST(Contract, NothingReadsAhead) {
    const std::pair<const char*, const char*> cases[] = {
        {"for $r in 'rows' let $s := $r where $s != 2 count $n return $n", "1[1]23[2]"},
        {"for $r in 'rows' where $r < 3 return 'rows'[. = $r]", "11[1]23212[2]33"},
        {"0, if (1) then 'rows' ! (. * 2) else ()", "[0]1[2]2[4]3[6]"},
        {"declare function local:f() as xs:double* { 'rows' }; local:f()", "1[1]2[2]3[3]"},
        {"('rows' treat as xs:double+) ! (. instance of xs:double)", "1[true]2[true]3[true]"},
        {"'rows'[2]", "12[2]"},
        {"exists('rows'), some $r in 'rows' satisfies $r = 2", "1[true]12[true]"},
        {"'rows'[last()]", "123[3]"},
        {"for $r in 'rows' order by -$r return $r", "123[3][2][1]"},
        {"<a b='{ 'rows' }'>{ 'rows' }</a>", R"(123123[<a b="1 2 3">1 2 3</a>])"},
    };
    for (const auto& [query, expected] : cases)
        EXPECT_EQ(trace_of(query), expected) << query;
}

TEST(Contract, TuplesBindTheFrame) {
    const TestQuery query("for $a in (1, 2), $b in $a to 2 return $a * 10 + $b");
    const Expr& flwor = *query.module->main.expr;
    Frame frame(*query.context, query.module->main);
    Sequence results;
    for (const auto tuples = open_tuples(std::span(flwor.operands).first(2), frame, {}); tuples->next();)
        results.append(evaluate(flwor[2], frame, {}));
    EXPECT_EQ(show_items(results), "11 12 22");
}

TEST(Contract, ErrorsNameTheCauseAndTheInnermostPlace) {
    const std::pair<std::string, std::string> cases[] = {
        {"for $i in (1, 0) return 1 + (2 idiv $i)", "2 idiv $i: division by zero"},
        {"concat('a', upper-case(12))", "12: argument 1 of fn:upper-case must be xs:string?, not xs:integer"},
        {"<a>{ for $i in 1 return element { $i } {} }</a>",
         "$i: name of a node must be a QName or a string, not xs:integer"},
        {"declare function local:f() as node() { 1 }; 0, local:f()",
         "local:f(): result of local:f must be node(), not xs:integer"},
    };
    for (const auto& [text, expected] : cases) {
        try {
            ADD_FAILURE() << text << " gave " << show_items(evaluate_main(*TestQuery(text).context));
        } catch (const Error& error) {
            const Location place = error.location.value();
            EXPECT_EQ(text.substr(place.offset, place.length) + ": " + error.message, expected);
        }
    }
}

struct Cancelled {};

TEST(Contract, LongQueriesCanBeCancelledAndCannotCatchIt) {
    static const volatile std::sig_atomic_t pending = 1;
    static int checks = 0;
    const Host saved = host;
    host.interrupt_pending = &pending;
    host.process_interrupts = [] {
        if (++checks % 20'000 == 0)
            throw Cancelled();
    };
    for (const char* query : {
             "try { for $i in 1 to 99999999999 where $i = 0 return $i } catch * { 0 }",
             "(1 to 99999999999)[. = 0]",
             "(1 to 99999999999) ! ()",
             "(1 to 99999999999) = (-99999999999 to 0)",
             "every $i in 1 to 99999999999 satisfies $i",
             "for tumbling window $w in 1 to 99999999999 start when false() return 1",
             "<a>{ 1 to 99999999999 }</a>",
             "<a b='{ 1 to 99999999999 }'/>",
             "array { 1 to 99999999999 }",
             "sum((1 to 99999999999) ! .)",
             "declare function local:f() { local:f() }; local:f()",
         })
        EXPECT_THROW(run_query(query), Cancelled) << query;
    host = saved;
}

}  // namespace
}  // namespace xq
