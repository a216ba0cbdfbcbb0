// Loading the library: the settings, and the engine's hooks into the server.
#include "xdm/host.h"

#include "pg/catalog/names.h"
#include "pg/fdw/catalog.h"
#include "pg/functions/pure_calls.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/leftovers.h"
#include "pg/runtime/memory.h"
#include "pg/runtime/query_cache.h"
#include "pg/runtime/settings.h"
#include "pg/types/context_document.h"

extern "C" {
PG_MODULE_MAGIC;
void _PG_init();  // NOLINT(bugprone-reserved-identifier, readability-identifier-naming): the server's name
}

namespace xq::pg {
namespace {

void process_interrupts() {
    call_server([] { CHECK_FOR_INTERRUPTS(); });
}

// libxml2 is shared with the server, whose bracket also keeps it from loading external entities.
void* enter_libxml() {
    void* token = call_server([] { return pg_xml_init(PG_XML_STRICTNESS_LEGACY); });
    start_charging_libxml();
    return token;
}

// Said to be in error, it does not ask whether the server has reported libxml2's complaints. The reader has.
void leave_libxml(void* token) noexcept {
    stop_charging_libxml();
    pg_xml_done(static_cast<PgXmlErrorContext*>(token), true);
}

}  // namespace
}  // namespace xq::pg

void _PG_init() {  // NOLINT(bugprone-reserved-identifier, readability-identifier-naming)
    xq::pg::define_settings();
    xq::pg::watch_catalogs();
    xq::pg::watch_transactions();
    xq::pg::free_leftovers_at_commit();
    xq::pg::hook_planner();
    xq::pg::watch_names();
    xq::pg::share_request_times();
    xq::host = {
        .interrupt_pending = &InterruptPending,
        .process_interrupts = xq::pg::process_interrupts,
        .stack_is_too_deep = stack_is_too_deep,
        .enter_libxml = xq::pg::enter_libxml,
        .leave_libxml = xq::pg::leave_libxml,
    };
}
