#include "pg/runtime/query_cache.h"

#include <algorithm>
#include <list>

#include "pg/runtime/guard.h"

namespace xq::pg {
namespace {

// Each call searches the list, and each invalidation passes through it.
constexpr std::size_t most_queries = 100;
// More than a query spells out; each may be a lock to take.
constexpr std::size_t most_names = 200;
// A longer text has its data in it, and is unlikely to come again.
constexpr std::size_t longest_text = 100'000;

// Most recently used first. Never destroyed, since the server's plans are gone before static objects are.
std::list<std::shared_ptr<CachedQuery>>& cache() {
    static auto* const queries = new std::list<std::shared_ptr<CachedQuery>>();
    return *queries;
}

// These run in the middle of anything, so they only leave marks.

void on_relation_change(Datum /*argument*/, Oid relation) {
    for (const auto& query : cache())
        query->is_stale |= !OidIsValid(relation) || query->database.uses_relation(relation);
}

void on_catalog_change(Datum /*argument*/, int catalog, uint32 hash) {
    for (const auto& query : cache()) {
        if (catalog == RELNAMENSP || catalog == PROCNAMEARGSNSP)
            query->must_check_names = true;
        else if (catalog == PROCOID && hash != 0)
            query->is_stale |= query->database.uses_function(hash);
        else
            query->is_stale = true;
    }
}

bool is_still_good(CachedQuery& query) {
    // Names that are computed as it runs pile up, and every run would lock all their relations.
    query.is_stale |= query.database.name_count() > most_names;
    if (query.is_stale)
        return false;
    // Taking the locks brings in the news.
    query.database.hold_relations();
    if (!query.is_stale && std::exchange(query.must_check_names, false)) {
        query.is_stale = true;  // in case of an error
        query.is_stale = !query.database.names_mean_the_same();
    }
    if (!query.is_stale && !query.database.stored_names_mean_the_same())
        query.is_stale = true;
    return !query.is_stale;
}

std::shared_ptr<CachedQuery> compile(const CachedQuery::Key& key, const Variables& variables) {
    auto query = std::make_shared<CachedQuery>(key);
    // It listens for changes from the start. Until it is prepared, nobody else takes it.
    if (key.text.size() <= longest_text)
        cache().push_front(query);
    if (cache().size() > most_queries)
        cache().pop_back();

    QueryRequest request = {.text = key.text, .strategy = key.strategy};
    if (OidIsValid(key.function)) {
        const StoredFunction& function = query->database.function(key.function);
        request.text = function.text;
        request.chain = {&function};
    }
    query->prepared.emplace(std::move(request), variables, query->database);
    return query;
}

}  // namespace

std::shared_ptr<CachedQuery> find_or_compile(const CachedQuery::Key& key, const Variables& variables) {
    cache().remove_if(
        [](const auto& query) { return query->is_stale || (!query->prepared && query.use_count() == 1); });
    const auto found = std::find_if(cache().begin(), cache().end(), [&](const auto& query) {
        return query->prepared && query->key == key && query->prepared->compiled.serves(variables);
    });
    if (found != cache().end()) {
        cache().splice(cache().begin(), cache(), found);
        if (std::shared_ptr<CachedQuery> query = cache().front(); is_still_good(*query))
            return query;
    }
    return compile(key, variables);
}

void watch_catalogs() {
    CacheRegisterRelcacheCallback(on_relation_change, 0);
    for (const int catalog : {RELNAMENSP, PROCNAMEARGSNSP, PROCOID, NAMESPACEOID, AUTHOID, AUTHMEMROLEMEM,
                              COLLOID, FOREIGNSERVEROID})
        CacheRegisterSyscacheCallback(catalog, on_catalog_change, 0);
}

}  // namespace xq::pg
