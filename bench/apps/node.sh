#!/usr/bin/env bash
# Serves a blog's data with json-server, an Express application on one event loop: node.sh PORT
set -euo pipefail
npm install --silent --no-audit --no-fund --prefix . json-server@0.17.4

node -e '
  const text = (seed, words) => Array.from({ length: words }, (_, i) => ((seed * 31 + i * i) % 997).toString(36)).join(" ");
  const rows = (count, row) => Array.from({ length: count }, (_, i) => ({ id: i + 1, ...row(i) }));
  console.log(JSON.stringify({
    users: rows(200, (i) => ({ name: text(i, 2) })),
    posts: rows(10000, (i) => ({ userId: 1 + (i % 200), title: text(i, 6), body: text(i, 80) })),
    comments: rows(150000, (i) => ({ postId: 1 + (i % 10000), body: text(i, 20) })),
  }));' >db.json
NODE_ENV=production exec node node_modules/json-server/lib/cli/bin.js --quiet --read-only --host 127.0.0.1 --port "$1" db.json
