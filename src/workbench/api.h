// What the page can ask for: each request and reply is a JSON object.
#pragma once

#include "workbench/jobs.h"

namespace xq::workbench {

struct Reply {
    int status;
    std::string json;
};

class Api {
public:
    // Fails if the database cannot be used.
    explicit Api(std::string address);

    // An error of the database is a reply like any other, with the key "error".
    Reply answer(const std::string& action, const std::string& body);

    Jobs& jobs() { return jobs_; }

private:
    Pool pool_;
    Jobs jobs_;
};

}  // namespace xq::workbench
