#!/usr/bin/env bash
# Installs bllp outside the checkout, from its packages and from a git URL, and tries each install
# on a file that imports a built-in library. The git install sees committed work only.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Unoptimised builds that share their dependencies keep this quick.
target=${CARGO_TARGET_DIR:-$root/target}/packaging

install_from_packages() {
  (cd "$root" && cargo package --quiet --workspace --allow-dirty --no-verify --target-dir "$scratch/built")
  mkdir "$scratch/crates"
  local patches=() crate folder
  for crate in "$scratch"/built/package/*.crate; do
    # Archives carry a fixed date, which would let cargo take an older build for this one.
    tar -xzmf "$crate" -C "$scratch/crates"
  done
  # The libraries are not in a registry, so cargo is pointed at the unpacked ones.
  for folder in "$scratch"/crates/bllp-[a-z]*; do
    crate=$(basename "$folder")
    patches+=(--config "patch.crates-io.${crate%-*}.path='$folder'")
  done
  cargo install --quiet --debug --path "$scratch"/crates/bllp-[0-9]* "${patches[@]}" \
    --root "$1" --target-dir "$target"
}

install_from_git() {
  git clone --quiet --bare "$root" "$scratch/bllp.git"
  # Cargo takes a crate from git to be unchanged, and would use its build of an earlier commit.
  rm -rf "$target"/debug/.fingerprint/bllp-*
  cargo install --quiet --debug --git "file://$scratch/bllp.git" --root "$1" --target-dir "$target"
}

send() {
  printf 'Content-Length: %d\r\n\r\n%s' "${#1}" "$1"
}

# Fails unless the file comes to hold the text within a minute.
await() {
  for _ in $(seq 600); do
    if grep -qF "$2" "$1"; then return; fi
    sleep 0.1
  done
  echo "expected $2 in:" >&2
  cat "$1" >&2
  return 1
}

try() {
  local bllp=$1/bin/bllp program='import list def main = length (Cons 1 Nil)' out=$1/out
  local document="\"uri\":\"file://$1/main.lmu\""
  echo "$program" >"$1/main.lmu"
  "$bllp" check "$1/main.lmu" >"$out"
  grep -qF '≤ 7 steps' "$out"
  : >"$out"
  # shellcheck disable=SC2094 # The client waits on what the server has answered so far.
  {
    send '{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}'
    await "$out" '"capabilities"'
    send '{"jsonrpc":"2.0","method":"initialized","params":{}}'
    send '{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":{'"$document"',"languageId":"lambda-mu","version":1,"text":"'"$program"'"}}}'
    await "$out" '"diagnostics":[]'
    send '{"jsonrpc":"2.0","id":2,"method":"textDocument/inlayHint","params":{"textDocument":{'"$document"'},"range":{"start":{"line":0,"character":0},"end":{"line":1,"character":0}}}}'
    await "$out" '≤ 7 steps'
    send '{"jsonrpc":"2.0","id":3,"method":"shutdown"}'
    await "$out" '"id":3'
    send '{"jsonrpc":"2.0","method":"exit"}'
  } | "$bllp" lsp >>"$out"
}

cd "$scratch"
for way in packages git; do
  "install_from_$way" "$scratch/$way"
  try "$scratch/$way"
  echo "installed from $way: ok"
done
echo "packaging: 2 passed, 0 failed"
