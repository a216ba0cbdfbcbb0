# shellcheck shell=bash
# A throwaway cluster that has the extension as built. All of it lives in the folder $XQUERY_CLUSTER.

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
bindir=$("${PG_CONFIG:-pg_config}" --bindir)
pkglibdir=$("${PG_CONFIG:-pg_config}" --pkglibdir)
sharedir=$("${PG_CONFIG:-pg_config}" --sharedir)

# The server refuses to run as root.
server_user=$(id -un postgres 2>/dev/null || echo nobody)

fail() {
    echo "${0##*/}: $*" >&2
    exit 1
}

as_server() (
    cd /
    if ((EUID == 0)); then
        exec setpriv --reuid="$server_user" --regid="$(id -g "$server_user")" --clear-groups "$@"
    fi
    exec "$@"
)

# The caller's PGHOST, PGOPTIONS, PGSERVICE and the like would lead to another server or change this one.
postgres_variables() {
    compgen -e | grep '^PG[A-Z]' || true
}

make_cluster_folder() {
    local parent=${TMPDIR:-/tmp}
    # A socket's path is limited to about 100 bytes, and pg_ctl passes paths through a shell.
    if [[ ! $parent =~ ^/[[:alnum:]_./-]{0,50}$ ]] || ! as_server test -x "$parent"; then
        parent=/tmp
    fi
    XQUERY_CLUSTER=$(mktemp -d "$parent/xquery_wrapper.XXXXXX")
}

# The server looks for libraries and extensions relative to its own executable. A copy of it, among links to
# the installed files, thus finds our extension with nothing written to the system's folders.
mirror_installation() (
    umask 022
    local mirror=$XQUERY_CLUSTER/install
    mkdir -p "$mirror$bindir" "$mirror$pkglibdir" "$mirror$sharedir/extension"
    cp "$bindir/postgres" "$mirror$bindir"
    local folder
    for folder in "$pkglibdir" "$sharedir" "$sharedir/extension"; do
        find "$folder/" -mindepth 1 -maxdepth 1 ! -name extension ! -name 'xquery_wrapper*' \
            -exec ln -s -t "$mirror$folder" {} +
    done
)

# Copies, since the server's user may be unable to read the checkout. $XQUERY_INSTALLED names a DESTDIR or an
# unpacked package to take the extension from instead.
copy_extension() (
    local library=${BUILD:-build}/xquery_wrapper.so mirror=$XQUERY_CLUSTER/install
    if [[ -n ${XQUERY_INSTALLED:-} ]]; then
        cp --preserve=mode "$XQUERY_INSTALLED$pkglibdir"/xquery_wrapper* "$mirror$pkglibdir"
        cp --preserve=mode "$XQUERY_INSTALLED$sharedir"/extension/xquery_wrapper* "$mirror$sharedir/extension"
        return
    fi
    cd "$checkout" || exit
    [[ -f $library ]] || fail "$library is missing; run \"make library\" first"
    install -m 755 "$library" "$mirror$pkglibdir"
    shopt -s nullglob
    install -m 644 xquery_wrapper.control {"${BUILD:-build}",sql/upgrade}/xquery_wrapper--*.sql \
        "$mirror$sharedir/extension"
)

# With a connection string, the cluster is a hot standby of that server.
make_data_folder() {
    local data=$XQUERY_CLUSTER/data
    if [[ -n ${1:-} ]]; then
        as_server "$bindir/pg_basebackup" --pgdata="$data" --dbname="$1" --write-recovery-conf --checkpoint=fast \
            --no-sync
    else
        # Trust is safe here: it is for the socket alone, whose folder only the owner can enter.
        LC_ALL=C.UTF-8 TZ=UTC as_server "$bindir/initdb" --pgdata="$data" --username=postgres --auth-local=trust \
            --auth-host=scram-sha-256 --encoding=UTF8 --locale=C.UTF-8 --no-sync >/dev/null
    fi
    cat >>"$data/postgresql.conf" <<END
listen_addresses = ''
unix_socket_directories = '$XQUERY_CLUSTER'
port = 5432
fsync = off
xquery_wrapper.verify_plans = ${VERIFY_PLANS:-on}
END
}

# Takes "start" or "restart".
launch_server() {
    if ! as_server "$bindir/pg_ctl" "$1" --silent --pgdata="$XQUERY_CLUSTER/data" --log="$XQUERY_CLUSTER/log" \
        -p "$XQUERY_CLUSTER/install$bindir/postgres" >&2; then
        cat "$XQUERY_CLUSTER/log" >&2
        fail "the server did not start"
    fi
}

# shellcheck disable=SC2120  # the primary's address is optional
start_cluster() {
    # shellcheck disable=SC2046  # one name a word
    unset $(postgres_variables)
    mirror_installation
    copy_extension
    if ((EUID == 0)); then
        chown "$server_user" "$XQUERY_CLUSTER"
    fi
    make_data_folder "${1:-}"
    launch_server start
    export XQUERY_CLUSTER PGHOST=$XQUERY_CLUSTER PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
    export PATH=$bindir:$PATH
}

remove_cluster() {
    if [[ -f $XQUERY_CLUSTER/data/postmaster.pid ]]; then
        as_server "$bindir/pg_ctl" stop --silent --pgdata="$XQUERY_CLUSTER/data" --mode=immediate >&2 || true
    fi
    rm -rf "$XQUERY_CLUSTER"
}
