#!/usr/bin/env bash
# Installs real editors, and tests the plugin in Neovim, the set-up in Emacs, and the packaged extension in VS Code.
#   run.sh [nvim] [emacs] [vscode] [screenshots]      the first three by default
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
source tests/editors/environment.sh

tests/editors/install.sh
[[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --no-audit --no-fund
# With the same packages and features as the tests, so that their build is reused.
cargo build --locked --profile test --workspace --bins --tests
bllp=$(realpath "${CARGO_TARGET_DIR:-target}/debug/bllp")

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export XDG_CACHE_HOME=$scratch/cache XDG_CONFIG_HOME=$scratch/config
export XDG_DATA_HOME=$scratch/data XDG_STATE_HOME=$scratch/state

in_neovim() {
  PATH="$(dirname "$bllp"):$PATH" timeout 600 "$NEOVIM_PREFIX/bin/nvim" --clean --headless \
    --cmd "let &runtimepath = fnamemodify('editors/nvim', ':p') .. ',' .. &runtimepath" \
    -c "set columns=160 lines=50 noshowmode" -c "luafile $1" -c cquit </dev/null
}

in_emacs() {
  HOME=$scratch PATH="$(dirname "$bllp"):$PATH" timeout 600 emacs --batch --funcall package-initialize \
    --load tests/editors/emacs.el --funcall ert-run-tests-batch-and-exit </dev/null
}

with_vscode() {
  [[ -e $scratch/bllp.vsix ]] || node editors/vscode/scripts/package.mjs --server "$bllp" --out "$scratch/bllp.vsix"
  BLLP_VSIX=$scratch/bllp.vsix BLLP_CODE_SERVER=$CODE_SERVER_PREFIX/node_modules/code-server \
    timeout 900 "$NODE_HOME/bin/node" "$@"
}

(($#)) || set -- nvim emacs vscode
for part in "$@"; do
  case $part in
    nvim) in_neovim tests/editors/nvim/main.lua ;;
    emacs) in_emacs ;;
    vscode) with_vscode --test --test-reporter spec tests/editors/vscode/extension.test.mjs ;;
    screenshots) with_vscode tests/editors/vscode/screenshots.mjs ;;
    *) echo "run.sh: $part is not nvim, emacs, vscode or screenshots" >&2 && exit 2 ;;
  esac
done
