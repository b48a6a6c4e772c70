#!/usr/bin/env bash
# Serves a day of metrics with Debian's Graphite, a Django application, on Gunicorn: django.sh PORT WORKERS
set -euo pipefail
mkdir -p log whisper/hosts
cat >bench_settings.py <<CONF
SECRET_KEY = "$(head -c 12 /dev/urandom | base64)"
TIME_ZONE = "UTC"
STORAGE_DIR = "$PWD"
WHISPER_DIR = "$PWD/whisper"
LOG_DIR = "$PWD/log"
INDEX_FILE = "$PWD/index"
CARBONLINK_HOSTS = []
USE_WORKER_POOL = False
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "$PWD/graphite.db"}}
CONF

/usr/bin/python3 - <<'PYTHON'
import math, time, whisper
now = int(time.time())
for host in range(100):
    file = f"whisper/hosts/h{host}.wsp"
    whisper.create(file, [(60, 1440)])
    whisper.update_many(file, [(now - 60 * minute, 50 + 40 * math.sin(host + minute / 90)) for minute in range(1400)])
PYTHON
PYTHONPATH=$PWD GRAPHITE_SETTINGS_MODULE=bench_settings exec gunicorn --preload -b "127.0.0.1:$1" -w "$2" graphite.wsgi
