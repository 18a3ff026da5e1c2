import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("lambda-mu.tmLanguage.json")),
}).loadGrammar("source.lambda-mu");

/** Each token's text, with its innermost scope. */
function tokens(source) {
  let state = textmate.INITIAL;
  return source.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map((token) => [line.slice(token.startIndex, token.endIndex), token.scopes.at(-1)]);
  });
}

const SCOPES = {
  item: "storage.type",
  keyword: "keyword.control",
  operator: "keyword.operator",
  lambda: "storage.type.function.lambda",
  function: "entity.name.function",
  parameter: "variable.parameter",
  variable: "variable.other.lambda-mu",
  continuation: "constant.character.escape.continuation",
  constructor: "variable.other.enummember",
  type: "entity.name.type.lambda-mu",
  atom: "entity.name.type.parameter",
  primitive: "support.type",
  size: "variable.other.size",
  polynomial: "support.function",
  number: "constant.numeric",
  constant: "constant.language",
  costs: "storage.modifier",
  module: "entity.name.namespace",
  comment: "comment.line",
  string: "string.quoted",
  escape: "constant.character.escape.lambda-mu",
};

/** `«kind text»` says that this text is one token of this kind. */
function check(title, marked) {
  const mark = /«(\w+) ([^»]+)»/g;
  test(title, () => {
    const source = marked.replace(mark, "$2");
    const scopeAt = new Map();
    let offset = 0;
    for (const [text, scope] of tokens(source)) {
      offset = source.indexOf(text, offset);
      scopeAt.set(`${offset} ${text}`, scope);
      offset += text.length;
    }
    for (const { 1: kind, 2: text, index } of marked.matchAll(mark)) {
      const scope = scopeAt.get(`${marked.slice(0, index).replace(mark, "$2").length} ${text}`);
      assert.ok(scope?.startsWith(SCOPES[kind]), `${text} should be ${kind}, but is ${scope ?? "not one token"}`);
    }
  });
}

check("a definition", "«item def» «function twice» «parameter f» «parameter x'» = «variable f» (f «variable x'»)");
check("binders", "def k = «lambda \\»«parameter x». «keyword mu» «continuation a». [«continuation a»] «variable x»");
check(
  "the paper's spelling, with no spaces",
  "def «function κ» = «lambda λ»«parameter x».«keyword μ»«continuation α».[«continuation α»](x)«lambda λ»y.«keyword µ»β.[α]y",
);
check(
  "an arrow after parameters or a pattern",
  "def t = \\«parameter x» -> match «variable x» with | [] «operator ->» «variable x» end",
);
check("λ and μ end a name", "def t = «variable f»«lambda λ»x.«variable x»«keyword μ»a.[a]x");
check(
  "keywords are whole words",
  "def t = «variable define» «variable mul» «variable end'» «variable undef» «variable in_order» «variable data′»",
);
check(
  "data terms",
  `def t = «keyword let!» «variable v» = «keyword tick» «number 12» «keyword in» «keyword match» v «keyword with»
   | «constructor Cons» x _ «operator =>» «keyword if» x «operator <=» 1 «keyword then» «constant True» else y «keyword end»`,
);
check(
  "a signature with costs",
  `def f : «operator !»{«size i» < «size n»«number ²»} «type List»{«polynomial C»(n, «number 2»)} «atom A'» «operator -o» «primitive Int»
   «costs costs» {«polynomial sum»(i < n, i)} «constant ticks» «costs costs» {1} = «variable ticks»`,
);
check(
  "quantifiers",
  "«item type» «type T»{«size n»} = «keyword forall» «atom X». «keyword exists»{a «operator <=» n} «operator ¬»X «operator ⊸» «primitive ⊥»",
);
check("words of types are names in terms", "def t = «variable exists» «variable steps» «variable sum»");
check(
  "a data type over several lines",
  `«item data» «type Tree» «atom A» =
     «comment -- empty»
     «constructor Leaf»
   | «constructor Node» («type Tree» A) «atom A» «primitive Int»
   def «function t» = «constructor Leaf»`,
);
check(
  "other items",
  `«keyword calculus» «constant paper» «keyword import» «module list»
   «item assume» [«continuation top»] : «atom X» «item assume» «variable z» : [«atom X»]{2}`,
);
check(
  "types inside terms",
  "def t = («variable x» : («type Nat» -o X) -o «atom X») «variable y» «operator @»(«size i». «type Nat»{i}) «variable z»",
);
check(
  "lists, and the jumps that look like them",
  `def t = append [«variable x»] [«variable y»] «operator ++» [«variable z»] «operator ::» «variable rest»
   def u = mu a. [«continuation a»]
     if c then [«continuation a»] 1 else f ([«continuation a»] (g [«variable x»] y)) [«variable x»]
   def v = if c then [«variable x»] else \\y. [«variable y»]`,
);
check(
  "operators",
  "def t = a «operator /» b «operator %» c «operator >=» d «operator &&» e «operator !=» f «operator ||» «variable g» «operator ≠» («operator ::») «variable h»",
);
check(
  "text",
  String.raw`def t = f «variable x'» «string 'a'» '«escape \'»' "«string -- def »«escape \"»" «variable y» "«string open»
   «item def» u = 1`,
);
check("holes", "def t = «constant ?» + «constant ?rest» + «constant undefined» + «variable undefined'»");
check(
  "parameters",
  String.raw`def f «operator !»«parameter n» («parameter x» : «primitive Int») («parameter a», «parameter b») =
     \«operator !»«parameter m» («parameter c», «parameter d»). «variable m»`,
);
check(
  "local functions",
  `def t = «keyword let» «keyword rec» «function go» «parameter l» = «variable l» in
     let «function add» !«parameter x» = x in let «variable rec» = 1 in let («variable a», b) = p in a`,
);
check(
  "patterns and guards",
  `def t = match l with
   | «variable a» «operator ::» rest «operator @» («constructor Some» «variable b») «keyword if» a == b «operator =>» «number 1»
   | [«variable x»] if x => 2 | «string 'c'» => 3 «keyword end»`,
);
check("a leading bar", "data T = | «constructor A» («primitive Int», «atom B») | «constructor C»");
check("comments", "def f «comment -- a = b»\n : X «comment -- def»\n = x «operator -» 1 «comment --o»");

for (const broken of [
  "def",
  "def f : (X -o {n",
  "def f = \\x y",
  "def f = (x : ",
  "def f costs",
  "data T =",
  "def f (x, ",
  "def f = let go x",
  "def f = match x with | Cons",
  "def f = g @(i",
]) {
  check(`the item after "${broken}"`, `${broken}\n«item def» «function g» «parameter x» = «variable x»`);
}

test("every definition of the test programs is found", () => {
  const files = readdirSync(new URL("../tests/cases", import.meta.url)).filter((file) => file.endsWith(".lmu"));
  assert.ok(files.length > 0);
  for (const file of files) {
    const source = read(`../tests/cases/${file}`);
    const found = tokens(source).filter(([, scope]) => scope === `${SCOPES.function}.lambda-mu`);
    assert.deepEqual(
      found.map(([name]) => name),
      source.match(/(?<=^def )\S+/gm),
    );
  }
});
