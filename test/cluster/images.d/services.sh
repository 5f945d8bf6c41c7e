# Debian's PostgreSQL and Redis under the names of the official images that the built-in services use. Like those,
# they start as root and drop to UID 999, or run as that from the start. Their versions are Debian's, not the tags'.
# shellcheck shell=bash
needs postgresql-15 libnss-wrapper redis-tools tzdata

# start_server ACCOUNT FOLDER...: an image with that account, which owns the folders, and its entry point.
start_server() {
  local account=$1
  shift
  start
  add_gnu
  add setpriv
  echo "$account:x:999:999::$1:/bin/sh" >>"$ROOT/etc/passwd"
  echo "$account:x:999:" >>"$ROOT/etc/group"
  install -d -o 999 -g 999 "${@/#/$ROOT}"
  install -D "services/$account-entrypoint" "$ROOT/usr/local/bin/docker-entrypoint.sh"
}

start_server postgres /var/lib/postgresql /var/lib/postgresql/data /var/run/postgresql
add_tree /usr/lib/postgresql/15/bin/{initdb,postgres,pg_isready} /usr/lib/postgresql/15/lib/{dict_snowball,plpgsql}.so
add_tree /usr/share/postgresql/15 /usr/share/zoneinfo
# The official image runs as any user, too.
install "$(realpath "$(dpkg -L libnss-wrapper | grep 'libnss_wrapper\.so$')")" "$ROOT/usr/lib/libnss_wrapper.so"
chmod 3777 "$ROOT/var/run/postgresql"
publish postgres:17 'ENTRYPOINT=["docker-entrypoint.sh"]' 'CMD=["postgres"]' STOPSIGNAL=SIGINT \
  ENV=PATH=/usr/local/bin:/usr/bin:/usr/lib/postgresql/15/bin ENV=PGDATA=/var/lib/postgresql/data

# Debian ships the server as a link to this program, which goes by the name that it is called by.
start_server redis /data
add redis-check-rdb redis-cli
mv "$ROOT/usr/bin/redis-check-rdb" "$ROOT/usr/bin/redis-server"
publish redis:7.4 'ENTRYPOINT=["docker-entrypoint.sh"]' 'CMD=["redis-server"]' WORKDIR=/data

# For an application that uses them.
start
add node redis-cli
add_busybox
add_tree /usr/lib/postgresql/15/bin/psql
ln -s ../lib/postgresql/15/bin/psql "$ROOT/usr/bin/psql"
publish node-database-clients USER=1001 'CMD=["/bin/sh"]'
