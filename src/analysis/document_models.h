// The models of base views and stored documents.
#pragma once

#include <map>

#include "catalog/collection.h"
#include "catalog/source_view.h"
#include "schema/write/model.h"

namespace xq {

class DocumentModels : public ItemModels {
public:
    Model document_of(const Table& table);
    Model document_of(const std::vector<const StoredPath*>& roots);

private:
    Model content_of(const SqlType& type);
    Model node_of(const StoredPath& path);
    Model records_of(const Grammar& grammar);

    std::map<const Table*, Model> documents_;
    std::map<const StoredPath*, Model> stored_;
};

}  // namespace xq
