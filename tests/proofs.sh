#!/usr/bin/env bash
# Builds the Coq proofs outside the checkout, and fails unless each theorem rests on no assumption.
# Needs Coq 8.16 and make: on Debian, coq and make.
set -euo pipefail

theorems=(
  soundness weight_bounds_cost run_ends value_fits_type below_sound main_is_sound
  verify_sound claims_sound ends_sound bounds_hold differs_only_if_marked size_is_stated
  countdown_is_bounded twice_is_free
)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$(dirname "$0")/../server/kernel/proofs"
mapfile -t files < <(find . -name '*.v' | sort)
cp --parents _CoqProject "${files[@]}" "$work"
cd "$work"

if grep -nwE 'Admitted|admit|Axiom|Parameter|Conjecture|Abort|Unset' "${files[@]}"; then
  echo "a proof is left open, or a check is turned off" >&2
  exit 1
fi
coq_makefile -f _CoqProject "${files[@]}" -o Makefile
make --silent --jobs "$(nproc)" >/dev/null

{
  basename --suffix .v "${files[@]}" | sed 's/.*/From Bllp Require Import &./'
  printf 'Print Assumptions %s.\n' "${theorems[@]}"
} > Assumptions.v
coqc -R . Bllp Assumptions.v > assumptions.txt
if ! diff assumptions.txt <(printf 'Closed under the global context\n%.0s' "${theorems[@]}"); then
  echo "a theorem rests on an assumption" >&2
  exit 1
fi
echo "proofs: ${#theorems[@]} passed, 0 failed"
