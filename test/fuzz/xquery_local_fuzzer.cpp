// Queries over a mediated document. One that is valid must give a valid local query.
#include "fuzz/fuzzer.h"
#include "mediator/local_query.h"
#include "syntax/walk.h"

namespace {

const xq::mediator::LocalDocument& local_document() {
    using namespace xq::mediator;
    static const Mapping mapping = read_mapping(R"xml(<DDXMI><DDXMI.isequivalent>
        <source>/g/a</source>    <target><targ>/l/x</targ><targ type="2" operation="cstr1">/l/x</targ></target>
        <source>/g/a/@id</source><target><targ operation="div(10)">/l/x/no</targ></target>
        <source>/g/a/b</source>  <target><targ type="1">/l/x/y, /l/x/@z</targ></target>
        </DDXMI.isequivalent><documentspec><local>l</local></documentspec></DDXMI>)xml",
                                                {});
    static const LocalDocument local = {"l", resolve_ways(mapping, 0)};
    return local;
}

}  // namespace

void fuzz(std::string_view text) {
    const std::unique_ptr<xq::Module> parsed = xq::parse_module(std::string(text));
    xq::Module& module = *parsed;
    xq::bind(module, {});

    xq::mediator::GlobalQuery query = {module};
    for (const xq::Body* body : xq::all_bodies(module)) {
        xq::for_each_expr(*body->expr, [&](const xq::Expr& expr) {
            if (expr.kind == xq::ExprKind::call && xq::calls(expr, {"doc"}))
                query.documents.insert(&expr);
        });
    }
    using xq::mediator::ResultShape;
    xq::mediator::can_contribute(query, local_document().ways);
    require_valid_query(xq::mediator::local_query(
        query, local_document(), text.size() % 2 == 0 ? ResultShape::global : ResultShape::local));
}
