#!/usr/bin/env bash
# Prints the table of the trusted base in docs/architecture.md, with each row counted afresh.
set -euo pipefail
cd "$(dirname "$0")/../server"

total=0
while IFS='|' read -r _ what places _; do
  read -ra paths <<<"${places//\`/}"
  lines=$(find "${paths[@]}" -name '*.rs' ! -name '*tests.rs' -exec cat {} + | wc -l)
  total=$((total + lines))
  echo "|$what|$places| $lines |"
done < <(sed -n '/^## The trusted base/,/^## Tests/p' ../docs/architecture.md | grep '^|.*/src')
echo "| all | | $total |"
