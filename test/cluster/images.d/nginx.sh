# Debian's nginx under the name of the official image, and with its layout: it starts as root, listens on port 80,
# reads /etc/nginx/conf.d, and writes to /var/cache/nginx and /run, which belong to root.
# shellcheck shell=bash
needs nginx-light

start
add nginx
add_busybox
echo 'nginx:x:101:101::/nonexistent:/bin/false' >>"$ROOT/etc/passwd"
echo 'nginx:x:101:' >>"$ROOT/etc/group"
install -d "$ROOT"/{run,var/cache/nginx,etc/nginx/conf.d,usr/share/nginx/html}
ln -s /run "$ROOT/var/run"
cat >"$ROOT/etc/nginx/nginx.conf" <<'CONF'
user nginx;
pid /run/nginx.pid;
events {}
http {
  access_log off;
  client_body_temp_path /var/cache/nginx/client_temp;
  proxy_temp_path /var/cache/nginx/proxy_temp;
  fastcgi_temp_path /var/cache/nginx/fastcgi_temp;
  uwsgi_temp_path /var/cache/nginx/uwsgi_temp;
  scgi_temp_path /var/cache/nginx/scgi_temp;
  include /etc/nginx/conf.d/*.conf;
}
CONF
echo 'server { listen 80; root /usr/share/nginx/html; }' >"$ROOT/etc/nginx/conf.d/default.conf"
publish nginx:1.27 'CMD ["nginx", "-g", "daemon off;"]' STOPSIGNAL=SIGQUIT EXPOSE=80
