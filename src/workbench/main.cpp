// xquery-workbench: reads its options, serves until it is told to stop, and reports what keeps it from
// starting.
#include <getopt.h>

#include <array>
#include <charconv>
#include <csignal>
#include <cstdio>

#include "workbench/web_server.h"

namespace xq::workbench {
namespace {

constexpr const char* usage =
    R"(xquery-workbench serves a page on which to query and map a database's documents.

Usage:
  xquery-workbench [OPTION]... [DATABASE]

DATABASE is a name, a connection string or a URI, as for psql. PGHOST, PGUSER and
the other variables of libpq apply, and so does the password file.

Options:
  -l, --listen=PORT   the page's port on 127.0.0.1 (default: any free one)
  -h, --help          show this help, then exit
)";

constexpr const char* help_hint = "Try \"xquery-workbench --help\".";

struct Options {
    std::string address;
    int port = 0;
    bool wants_help = false;
};

int read_port(std::string_view text) {
    std::uint16_t port = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), port);
    if (error != std::errc() || end != text.data() + text.size())
        throw Failure{.message = "\"" + std::string(text) + "\" is not a port number", .hint = help_hint};
    return port;
}

Options read_options(int count, char** arguments) {
    const std::array<option, 3> known = {
        {{"listen", required_argument, nullptr, 'l'}, {"help", no_argument, nullptr, 'h'}, {}}};
    Options options;
    for (int letter = 0; (letter = getopt_long(count, arguments, "l:h", known.data(), nullptr)) != -1;) {
        if (letter == 'l')
            options.port = read_port(optarg);
        else if (letter == 'h')
            options.wants_help = true;
        else
            throw Failure{.message = "the options are not understood", .hint = help_hint};
    }
    if (count - optind > 1)
        throw Failure{.message = "more than one database is named", .hint = "Quote a connection string."};
    if (optind < count)
        options.address = arguments[optind];
    return options;
}

void serve(const Options& options) {
    Api api(options.address);

    // Blocked before there are threads, so that these reach only the wait below.
    sigset_t endings;
    sigemptyset(&endings);
    for (const int ending : {SIGINT, SIGTERM, SIGHUP})
        sigaddset(&endings, ending);
    pthread_sigmask(SIG_BLOCK, &endings, nullptr);

    const WebServer server(api, options.port);
    std::printf("The workbench is at %s\nPress Ctrl-C to stop it.\n", server.url().c_str());
    std::fflush(stdout);

    const timespec second = {1, 0};
    while (sigtimedwait(&endings, nullptr, &second) < 0)
        api.jobs().close_neglected();
    api.jobs().cancel_all();
}

void report(const Failure& failure) {
    std::fprintf(stderr, "xquery-workbench: error: %s\n", failure.message.c_str());
    if (!failure.detail.empty())
        std::fprintf(stderr, "xquery-workbench: detail: %s\n", failure.detail.c_str());
    if (!failure.hint.empty())
        std::fprintf(stderr, "xquery-workbench: hint: %s\n", failure.hint.c_str());
}

}  // namespace
}  // namespace xq::workbench

int main(int count, char** arguments) {
    using namespace xq::workbench;
    try {
        const Options options = read_options(count, arguments);
        if (options.wants_help)
            std::fputs(usage, stdout);
        else
            serve(options);
        return 0;
    } catch (const Failure& failure) {
        report(failure);
    } catch (const std::exception& error) {
        report({.message = error.what()});
    }
    return 1;
}
