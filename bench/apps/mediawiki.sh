#!/usr/bin/env bash
# Serves a small wiki with Debian's MediaWiki and php-fpm, behind an nginx of its own: mediawiki.sh PORT WORKERS
set -euo pipefail
port=$1 workers=$2
code=/usr/share/mediawiki
here=$(mktemp -d "$PWD/wiki.XXXX")
cd "$here"
export MW_CONFIG_FILE=$here/LocalSettings.php

php $code/maintenance/install.php --dbtype sqlite --dbpath "$here/data" --confpath "$here" --scriptpath "" \
  --server "http://localhost" --pass "$(head -c 12 /dev/urandom | base64)" Bench Admin
echo "\$wgMainCacheType = CACHE_ACCEL; \$wgCacheDirectory = '$here/cache'; \$wgJobRunRate = 0;" >>LocalSettings.php

# An article of this many sections, each with links and a table.
article() {
  for section in $(seq "$1"); do
    printf '== Section %d ==\nSome text with a [[Page %d|link]].\n{|\n| %d || two\n|}\n' "$section" "$section" "$section"
  done
}
article 10 | php $code/maintenance/edit.php Short
article 150 | php $code/maintenance/edit.php Long

cat >fpm.conf <<CONF
[global]
error_log = $here/fpm.log
[wiki]
listen = $here/fpm.sock
listen.mode = 0666
pm = static
pm.max_children = $workers
env[MW_CONFIG_FILE] = $MW_CONFIG_FILE
CONF
cat >nginx.conf <<CONF
daemon off;
master_process off;
pid nginx.pid;
events { worker_connections 4096; }
http {
  access_log off;
  client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp; uwsgi_temp_path temp; scgi_temp_path temp;
  server {
    listen 127.0.0.1:$port;
    location / {
      fastcgi_split_path_info ^(.+?\.php)(/.*)?$;
      include /etc/nginx/fastcgi_params;
      fastcgi_param SCRIPT_FILENAME $code\$fastcgi_script_name;
      fastcgi_param PATH_INFO \$fastcgi_path_info;
      fastcgi_pass unix:$here/fpm.sock;
    }
  }
}
CONF
/usr/sbin/php-fpm* --nodaemonize --allow-to-run-as-root --fpm-config fpm.conf &
exec nginx -p "$here" -c nginx.conf -e stderr
