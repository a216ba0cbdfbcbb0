#include "engine/document_schema.h"

#include "analysis/model_inference.h"
#include "catalog/layout.h"
#include "exec/nodes/stored_rows.h"
#include "schema/write/writer.h"

namespace xq {
namespace {

// The path table tells the roots of all documents, and only its layout that of this one.
std::vector<const StoredPath*> root_paths(CollectionView& view, Position document) {
    const Ref<const StoredRow> row = StoredRows(view).row(view.collection.documents(), document);
    std::vector<const StoredPath*> roots;
    for (LayoutReader layout(row->layout()); !layout.at_end();) {
        const LayoutToken token = layout.next();
        for (const int id : token.mark == LayoutMark::run ? run_entries(token) : std::vector<int>()) {
            if (const auto entry = view.collection.paths_by_id.find(id);
                entry != view.collection.paths_by_id.end())
                roots.push_back(&entry->second->content());
        }
    }
    return roots;
}

class ViewModels {
public:
    Model of(CompiledQuery& view) {
        Model& known = known_[&view];
        const auto of_sealed = [&](const StoredQuery& sealed) { return of(view.separate(sealed)); };
        if (known.is_empty())
            known = Inference(view.module, models_, of_sealed).of(*view.module.main.expr);
        return known;
    }

private:
    DocumentModels models_;
    std::map<const CompiledQuery*, Model> known_;
};

}  // namespace

std::string xml_schema(const Table& table) {
    return write_schema(DocumentModels().document_of(table));
}

std::string xml_schema(const StoredDocument& document, Database& database) {
    CollectionView view(*document.collection, database);
    return write_schema(DocumentModels().document_of(root_paths(view, document.position)));
}

std::string xml_schema(CompiledQuery& view) {
    return write_schema(ViewModels().of(view));
}

}  // namespace xq
