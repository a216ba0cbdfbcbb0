// NCBI's E-utilities: esearch and efetch.
#pragma once

#include "source/id_batches.h"
#include "source/kinds/entrez_term.h"
#include "source/transport/http_client.h"
#include "source/transport/url.h"
#include "xdm/tree/tree.h"

namespace xq::source {

class EntrezClient {
public:
    EntrezClient(const Definition& definition, std::size_t& calls_made);

    IdPage search(const std::string& term, std::size_t start);
    IdBatches::Found fetch(const Values& ids);

    std::string describe_search(const std::string& term) const;
    std::string describe_fetch(const Values& ids) const;

    const EntrezDatabase database;

private:
    UrlParameters search_parameters(const std::string& term, std::size_t start) const;
    UrlParameters fetch_parameters(const Values& ids) const;
    HttpRequest request(std::string_view utility, UrlParameters parameters, bool with_key) const;
    HttpReply ask(std::string_view utility, UrlParameters parameters);
    void pair_up_the_rest(const Values& ids, const Records& unclaimed, IdBatches::Found& found);

    const Definition& definition_;
    std::size_t& calls_made_;
    HttpClient http_;
};

}  // namespace xq::source
