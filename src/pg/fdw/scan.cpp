// Runs a scan of a source in the executor.
#include <fmt/core.h>

#include "source/kinds/kinds.h"

#include "pg/fdw/catalog.h"
#include "pg/fdw/outer.h"
#include "pg/fdw/routines.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/memory.h"
#include "pg/runtime/settings.h"
#include "pg/types/types.h"

namespace xq::pg {
namespace {

bool has_parameters(::Node* node, void* /*context*/) {
    using Walker = bool (*)();
    return node &&
           (node->type == T_Param || node->type == T_SubPlan ||
            expression_tree_walker(
                node, reinterpret_cast<Walker>(reinterpret_cast<void (*)()>(has_parameters)), nullptr));
}

// It lives as long as the query's memory, and so ends in an abort too.
class SourceScanState {
public:
    static void begin(ForeignScanState* node) {
        auto* callback = static_cast<MemoryContextCallback*>(
            call_server([] { return palloc0(sizeof(MemoryContextCallback)); }));
        node->fdw_state = callback->arg = new SourceScanState(node);
        callback->func = [](void* state) { delete static_cast<SourceScanState*>(state); };
        MemoryContextRegisterResetCallback(node->ss.ps.state->es_query_cxt, callback);
    }

    // Calls a member function from the server.
    template <class... Arguments>
    static void run(ForeignScanState* node, void (SourceScanState::*action)(Arguments...),
                    Arguments... arguments) {
        called_by_server([&] {
            auto& state = *static_cast<SourceScanState*>(node->fdw_state);
            const Charging charging(state.account_);
            (state.*action)(arguments...);
            return Datum{0};
        });
    }

    void store_next(TupleTableSlot* slot) {
        if (!cursor_)
            cursor_ = reader_->open(search_of(plan_.fdw_private), [this] { return look_ahead(); });
        const std::optional<SourceRow> row = cursor_->next();
        if (!row)
            return;
        auto value = row->values.begin();
        for (int index = 0; index < columns_->natts; ++index) {
            const FormData_pg_attribute& column = *TupleDescAttr(columns_, index);
            const std::optional<std::string>* text = column.attisdropped ? nullptr : &*value++;
            slot->tts_isnull[index] = !text || !*text;
            if (text && *text)
                slot->tts_values[index] = datum_of(**text, types_.find(column.atttypid));
        }
        call_server([&] { ExecStoreVirtualTuple(slot); });
    }

    void restart() { cursor_.reset(); }

    void end() {
        cursor_.reset();
        call_server([&] { outer_rows_.end(); });
    }

    void explain(ExplainState* output) {
        std::vector<std::string> lines;
        if (call_server([&] { return has_parameters(reinterpret_cast<::Node*>(plan_.fdw_exprs), nullptr); }))
            lines = {search_of(plan_.fdw_private, output).describe()};
        else
            lines = reader_->describe(search_of(plan_.fdw_private));
        for (std::string& line : lines)
            line = from_utf8_with_references(line);
        call_server([&] {
            List* calls = nullptr;
            for (const std::string& line : lines)
                calls = lappend(calls, pstrdup(line.c_str()));
            ExplainPropertyList("Source Call", calls, output);
            if (output->analyze)
                ExplainPropertyUInteger("Calls Made", nullptr, reader_->calls_made, output);
        });
    }

private:
    explicit SourceScanState(ForeignScanState* node)
        : node_(node),
          plan_(*reinterpret_cast<ForeignScan*>(node->ss.ps.plan)),
          columns_(RelationGetDescr(node->ss.ss_currentRelation)),
          values_(call_server([&] { return ExecInitExprList(plan_.fdw_exprs, &node->ss.ps); })) {
        // Under an SQL view, the mapping is that of the view's owner.
        const Oid owner = exec_rt_fetch(plan_.scan.scanrelid, node->ss.ps.state)->checkAsUser;
        reader_ = source::connect_to(
            source_definition(node->ss.ss_currentRelation, OidIsValid(owner) ? owner : GetUserId()));
        reader_->remembers = !bms_is_empty(plan_.scan.plan.extParam);
    }

    // A value that is refused will be so again when its turn comes.
    bool look_ahead() {
        if (!std::exchange(has_looked_ahead_, true))
            call_server([&] { outer_rows_.start(*node_); });
        if (!call_server([&] { return outer_rows_.next(); }))
            return false;
        const Search search = search_of(plan_.fdw_private);
        outer_rows_.swap_parameters();
        try {
            reader_->expect(search);
            return true;
        } catch (const SourceError&) {
            return false;
        }
    }

    static Datum datum_of(const std::string& text, const Type& type) {
        return type.oid == XMLOID ? xml_datum(text) : type.parse(text);
    }

    // With `output`, the values are their expressions.
    Search search_of(const List* node, ExplainState* output = nullptr) {
        const auto kind = static_cast<SearchNode>(intVal(linitial(node)));
        if (kind == SearchNode::all || kind == SearchNode::any) {
            std::vector<Search> parts;
            for (int index = 1; index < list_length(node); ++index)
                parts.push_back(search_of(static_cast<List*>(list_nth(node, index)), output));
            return kind == SearchNode::all ? Search::all(std::move(parts)) : Search::any(std::move(parts));
        }
        const std::string column =
            to_utf8(NameStr(TupleDescAttr(columns_, intVal(lsecond(node)) - 1)->attname));
        auto* value = static_cast<ExprState*>(list_nth(values_, intVal(lthird(node))));
        return Search::of(column, Search::Test::equal,
                          output ? std::vector<std::string>{"a value known at run time"}
                                 : texts_of(value, kind == SearchNode::equal_any));
    }

    std::vector<std::string> texts_of(ExprState* expr, bool is_array) {
        Cell value;
        value.datum =
            call_server([&] { return ExecEvalExpr(expr, node_->ss.ps.ps_ExprContext, &value.is_null); });
        if (value.is_null)
            return {};
        const Type& type =
            types_.find(call_server([&] { return exprType(reinterpret_cast<::Node*>(expr->expr)); }));
        if (!is_array)
            return {std::string(type.text(value))};
        const Type& element = server_type(*type.element);
        Datum* members = nullptr;
        bool* nulls = nullptr;
        int count = 0;
        call_server([&] {
            ArrayType* array = DatumGetArrayTypeP(value.datum);
            deconstruct_array(array, ARR_ELEMTYPE(array), element.length, element.by_value, element.alignment,
                              &members, &nulls, &count);
        });
        std::vector<std::string> texts;
        for (int index = 0; index < count; ++index) {
            if (!nulls[index])
                texts.emplace_back(element.text({members[index], false}));
        }
        return texts;
    }

    ForeignScanState* node_;
    const ForeignScan& plan_;
    TupleDesc columns_;
    const List* values_;
    MemoryAccount account_ = {.limit = max_memory()};
    Types types_;
    std::unique_ptr<SourceReader> reader_;
    std::unique_ptr<SourceCursor> cursor_;
    OuterRows outer_rows_ = {};
    bool has_looked_ahead_ = false;
};

}  // namespace

void add_executor_routines(FdwRoutine& routine) {
    routine.BeginForeignScan = [](ForeignScanState* node, int /*flags*/) {
        called_by_server([&] {
            SourceScanState::begin(node);
            return Datum{0};
        });
    };
    routine.IterateForeignScan = [](ForeignScanState* node) {
        TupleTableSlot* slot = ExecClearTuple(node->ss.ss_ScanTupleSlot);
        SourceScanState::run(node, &SourceScanState::store_next, slot);
        return slot;
    };
    routine.ReScanForeignScan = [](ForeignScanState* node) {
        SourceScanState::run(node, &SourceScanState::restart);
    };
    routine.EndForeignScan = [](ForeignScanState* node) {
        SourceScanState::run(node, &SourceScanState::end);
    };
    routine.ExplainForeignScan = [](ForeignScanState* node, ExplainState* output) {
        SourceScanState::run(node, &SourceScanState::explain, output);
    };
}

}  // namespace xq::pg
