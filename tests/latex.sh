#!/usr/bin/env bash
# Compiles what `bllp derive` and `bllp proof` print as LaTeX, also for awkward names and for trees
# larger than TeX's limits. Usage: tests/latex.sh PATH-TO-BLLP
# Needs pdflatex with bussproofs: on Debian, texlive-latex-base and texlive-science.
set -euo pipefail

bllp=$(realpath "$1")
cases=$(realpath "$(dirname "$0")/cases")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

repeat() { for ((i = 0; i < $2; i++)); do printf '%s' "${1//@/$i}"; done; }

cat > awkward.lmu <<END
assume ζ_0' : X
def names_é_ℵ = \\имя 名前 naïve_ßøǫ input. mu _. mu end_. [end_] имя 名前 naïve_ßøǫ input ζ_0'
def long = \\$(repeat w 600). $(repeat w 600)
def deep f x = $(repeat 'f (' 300)x$(repeat ')' 300)
def wide f $(repeat 'x@ ' 25)= f $(repeat 'x@ ' 25)
data Many = $(repeat 'C@ | ' 40) Last
def arms m = match m with $(repeat '| C@ => @ ' 40) | Last => 0 - 1 end
END

passed=0
compile() {
  "$bllp" "$@" --format latex > out.tex
  if ! pdflatex -interaction=nonstopmode -halt-on-error -no-shell-escape out.tex > out.txt ||
    grep -E 'Overfull|Missing character' out.log; then
    tail -n 20 out.txt
    echo "bllp $* does not compile, or does not fit its pages" >&2
    exit 1
  fi
  passed=$((passed + 1))
}

for name in names_é_ℵ long deep wide; do
  compile derive awkward.lmu "$name"
  compile proof awkward.lmu "$name"
done
compile derive awkward.lmu arms
compile derive "$cases/paper.lmu" callcc
compile derive "$cases/church.lmu" mul_by_adding
compile derive "$cases/data.lmu" quicksort
compile proof "$cases/paper.lmu" felleisen_indexed --normalize --trace
compile proof "$cases/control.lmu" --normalize
echo "latex: $passed passed, 0 failed"
