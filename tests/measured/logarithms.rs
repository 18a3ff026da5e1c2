//! Logarithms and heights against runs, at each small size and around the powers of two.

use crate::arguments::Argument;
use crate::runs::{End, run};
use crate::{Definition, File, seeded};
use bllp_analysis::with_large_stack;
use bllp_eval::Value;
use bllp_facts::{Growth, MODELS};
use bllp_kernel::{Constructor, Model, Term};
use std::sync::LazyLock;

const MORE: &str = "
def lookup !x t =
  match t with
  | Leaf => False
  | Node l y r => if x < y then lookup x l else if y < x then lookup x r else True
  end
def add !x t =
  match t with
  | Leaf => Node Leaf x Leaf
  | Node l y r => if tick x < y then Node (add x l) y r else Node l y (add x r)
  end
def lookup_added !x t = lookup x (add x (add x t))
def fast_power !b !e =
  if e == 0 then 1 else if e % 2 == 0 then fast_power (b * b) (e / 2) else b * fast_power b (e - 1)
def euclid !a !b = if b == 0 then a else euclid b (a % b)
def doublings !a !b = if a < 1 || b <= a then 0 else 1 + doublings (2 * a) b

def quicksort l =
  match l with
  | [] => []
  | x :: xs => let (a, b) = partition (\\y. tick y < x) xs in append (quicksort a) (x :: quicksort b)
  end
def quicksort_by_filters l =
  match l with
  | [] => []
  | x :: xs =>
    append (quicksort_by_filters (filter (\\y. y < x) xs)) (x :: quicksort_by_filters (filter (\\y. y >= x) xs))
  end
def sort_by_threes !l =
  if length l <= 3 then sort l else merge (sort_by_threes (take 3 l)) (sort_by_threes (drop 3 l))
def skew l = match l with | [] => ([], []) | x :: xs => (xs, [x]) end
def sort_by_skew !l =
  match l with | _ :: _ :: _ => let (a, b) = skew l in merge (sort_by_skew a) (sort_by_skew b) | _ => l end
def sometimes_halve !n = if n <= 0 then 0 else 1 + sometimes_halve (if n % 100 == 99 then n / 2 else n - 1)
def search_tree l =
  match l with
  | [] => Leaf
  | x :: xs => let (a, b) = partition (\\y. y < x) xs in Node (search_tree a) x (search_tree b)
  end
";

static FILE: LazyLock<File> =
    LazyLock::new(|| File::new(&(include_str!("../cases/sharp.lmu").to_owned() + MORE)));

fn sizes() -> impl Iterator<Item = i64> {
    (0..=70).chain(around_powers(7..=10))
}

fn around_powers(exponents: impl Iterator<Item = u32>) -> impl Iterator<Item = i64> {
    exponents.flat_map(|k| [-1, 0, 1].map(|offset| (1 << k) + offset))
}

fn constructor(name: &str) -> Constructor {
    let reached = FILE.0.iter().flat_map(|own| own.code.0.iter().flatten());
    let mut terms = reached.flat_map(|own| &own.body.terms);
    let found = terms.find_map(|term| match term {
        Term::Construct(it, _) if &*it.decl().name == name => Some(it.clone()),
        _ => None,
    });
    found.expect(name)
}

fn list(elements: impl DoubleEndedIterator<Item = Value>) -> Value {
    let (nil, cons) = (constructor("Nil"), constructor("Cons"));
    elements.rfold(Value::construct(nil, Vec::new()), |rest, element| {
        Value::construct(cons.clone(), vec![element, rest])
    })
}

fn integers(elements: &[i64]) -> Value {
    list(elements.iter().copied().map(Value::int))
}

/// A search tree with the keys from 0 to `size - 1`. `left` says how many of some keys go left.
fn tree(size: i64, left: &mut dyn FnMut(i64) -> i64) -> Value {
    type Left<'a> = &'a mut dyn FnMut(i64) -> i64;
    fn between(low: i64, high: i64, left: Left<'_>, kinds: &[Constructor; 2]) -> Value {
        if low == high {
            return Value::construct(kinds[0].clone(), Vec::new());
        }
        let key = low + left(high - low - 1);
        let before = between(low, key, left, kinds);
        let fields = vec![before, Value::int(key), between(key + 1, high, left, kinds)];
        Value::construct(kinds[1].clone(), fields)
    }
    between(0, size, left, &["Leaf", "Node"].map(constructor))
}

/// An order in which each merge compares all that it can, and ends with the first or the second list.
fn hardest(sorted: &[i64], is_dealt: bool, ends_first: bool) -> Vec<i64> {
    if sorted.len() < 2 {
        return sorted.to_vec();
    }
    let part = |skipped| {
        let own: Vec<_> = sorted.iter().copied().skip(skipped).step_by(2).collect();
        hardest(&own, is_dealt, ends_first)
    };
    let (mut longer, mut shorter) = (part(0), part(1));
    if longer.len() == shorter.len() && ends_first {
        std::mem::swap(&mut longer, &mut shorter);
    }
    if !is_dealt {
        return [shorter, longer].concat();
    }
    let dealt = (0..sorted.len()).map(|at| [&longer, &shorter][at % 2][at / 2]);
    dealt.collect()
}

impl Definition {
    fn growth(&self) -> Growth {
        let interface = self.interface.as_ref().expect(&self.name);
        interface.growth(Model::Steps).unwrap()
    }

    fn weight(&self, model: Model, values: &[Value]) -> u64 {
        let weight = self.probe.as_ref().unwrap().bound(model, values);
        weight.expect(&self.name).try_into().unwrap()
    }

    /// Holds one run to the weights that are shown, and gives its cost in each of [`MODELS`].
    fn cost(&self, values: &[Value]) -> Vec<u64> {
        let arguments: Vec<_> = values.iter().cloned().map(Argument::Data).collect();
        let fuel = self.weight(Model::Machine, values) + 100;
        let run = run(&self.code, self.shown(), &arguments, fuel);
        let call = || format!("{} {values:?}: {:?}", self.name, run.spent);
        assert!(
            matches!(run.end, End::Value(_)),
            "{} does not return",
            call()
        );
        for (model, &spent) in MODELS.into_iter().zip(&run.spent) {
            assert!(spent <= self.weight(model, values), "{}", call());
        }
        run.spent
    }
}

const LOG: Growth = Growth::new(0, 1);
const LINEAR_LOG: Growth = Growth::new(1, 1);

#[test]
fn halving_and_doubling_an_integer() {
    let [power, digits, root, doublings] =
        ["power", "digits", "root", "doublings"].map(|name| FILE.get(name));
    for definition in [power, digits, root, doublings] {
        assert_eq!(definition.growth(), LOG, "{}", definition.name);
    }
    for n in (-3..0).chain(sizes()).chain(around_powers(11..=61)) {
        power.cost(&[3, n].map(Value::int));
        digits.cost(&[Value::int(n)]);
        for low in [0, 1, -n, n / 3] {
            doublings.cost(&[low, n].map(Value::int));
            // Each of the two ways at every step, and a real search.
            for square in [-1, i64::MAX, n] {
                root.cost(&[square, low, n].map(Value::int));
            }
        }
    }
    power.cost(&[3, i64::MAX].map(Value::int));
    digits.cost(&[Value::int(i64::MAX)]);
}

#[test]
fn halving_an_integer_in_every_two_calls() {
    let [power, euclid] = ["fast_power", "euclid"].map(|name| FILE.get(name));
    assert_eq!([power.growth(), euclid.growth()], [LOG; 2]);
    for n in sizes().chain(around_powers(11..=62)) {
        power.cost(&[3, n].map(Value::int));
    }
    // Neighbouring Fibonacci numbers take longest.
    let pairs = std::iter::successors(Some([1_i64, 1]), |&[a, b]| Some([b, a.checked_add(b)?]));
    let small = sizes().flat_map(|a| (0..=20).map(move |b| [a, b]));
    for [a, b] in pairs.chain(small) {
        for arguments in [[a, b], [b, a], [-a, b], [a, -b], [-b, -a], [i64::MIN, -a]] {
            euclid.cost(&arguments.map(Value::int));
        }
    }
}

/// The costliest of some runs of a sort on `size` elements, in each of [`MODELS`].
fn costliest(sort: &Definition, size: i64, is_dealt: bool) -> [u64; 3] {
    let sorted: Vec<_> = (0..size).collect();
    let orders = [false, true].map(|ends_first| hardest(&sorted, is_dealt, ends_first));
    let costs = orders.map(|order| sort.cost(&[integers(&order)]));
    [0, 1, 2].map(|model| costs[0][model].max(costs[1][model]))
}

#[test]
fn merge_sort_is_close_to_its_worst_case() {
    with_large_stack(|| {
        let sort = FILE.get("merge_sort");
        assert_eq!(sort.growth(), LINEAR_LOG);
        sizes().for_each(|size| _ = costliest(sort, size, true));
        let [steps, _, ticks] = costliest(sort, 1024, true);
        let bound = |model| sort.weight(model, &[integers(&[0; 1024])]);
        let bounds = [Model::Steps, Model::Ticks].map(bound);
        assert_eq!(ticks, 9_217);
        assert!(4 * bounds[1] <= 5 * ticks, "{bounds:?}");
        assert!(2 * bounds[0] <= 3 * steps, "{bounds:?} against {steps}");
    });
}

#[test]
fn merge_sort_by_halves() {
    with_large_stack(|| {
        let sort = FILE.get("merge_sort_by_halves");
        assert_eq!(sort.growth(), LINEAR_LOG);
        sizes().for_each(|size| _ = costliest(sort, size, false));
        assert_eq!(costliest(sort, 64, false)[2], 321);
    });
}

#[test]
fn merging_from_the_bottom_up() {
    with_large_stack(|| {
        let merge_all = FILE.get("merge_all");
        assert_eq!(merge_all.growth(), LINEAR_LOG);
        for size in sizes() {
            let order = hardest(&(0..size).collect::<Vec<_>>(), false, false);
            merge_all.cost(&[list(order.chunks(1).map(integers))]);
            // All elements in the first list, which takes part in every round.
            let length = |at| if at == 0 { order.len() } else { 0 };
            merge_all.cost(&[list((0..size).map(|at| integers(&order[..length(at)])))]);
            if size <= 70 {
                let woven = |at| integers(&[at, at + size, at + 2 * size]);
                merge_all.cost(&[list((0..size).map(woven))]);
            }
        }
    });
}

#[test]
fn a_tree_that_is_built_by_halving_is_shallow() {
    with_large_stack(|| {
        for name in ["balanced", "descents"] {
            assert_eq!(FILE.get(name).growth(), LINEAR_LOG, "{name}");
            for size in sizes() {
                FILE.get(name).cost(&[integers(&vec![0; size as usize])]);
            }
        }
    });
}

#[test]
fn a_way_down_a_tree_costs_its_height() {
    with_large_stack(|| {
        let (mut rng, leftmost) = (seeded(), FILE.get("leftmost"));
        let searches = ["lookup", "add", "lookup_added"].map(|name| FILE.get(name));
        for size in sizes() {
            let trees = [
                tree(size, &mut |_| 0),
                tree(size, &mut |keys| keys),
                tree(size, &mut |keys| keys / 2),
                tree(size, &mut |keys| rng.i64(0..=keys)),
            ];
            for tree in trees {
                leftmost.cost(std::slice::from_ref(&tree));
                for (search, key) in searches.iter().flat_map(|it| [(it, -1), (it, size)]) {
                    search.cost(&[Value::int(key), tree.clone()]);
                }
            }
        }
        // Both have height 10.
        let trees = [tree(1023, &mut |keys| keys / 2), tree(10, &mut |_| 0)];
        let [full, thin] = (trees.clone()).map(|it| leftmost.weight(Model::Steps, &[it]));
        assert_eq!(full, thin);
        for search in searches {
            let weight = |tree| search.weight(Model::Steps, &[Value::int(0), tree]);
            let [full, thin] = trees.clone().map(weight);
            assert_eq!(full, thin, "{}", search.name);
        }
    });
}

#[test]
fn a_split_that_does_not_halve_gets_no_logarithm() {
    with_large_stack(|| {
        let sorts = [
            "quicksort",
            "quicksort_by_filters",
            "sort_by_threes",
            "sort_by_skew",
            "search_tree",
        ];
        for sort in sorts.map(|name| FILE.get(name)) {
            assert_eq!(sort.growth(), Growth::new(2, 0), "{}", sort.name);
            for size in (0..=20).chain(around_powers(5..=6)) {
                let rising: Vec<_> = (0..size).collect();
                sort.cost(&[integers(&rising)]);
                sort.cost(&[list(rising.into_iter().rev().map(Value::int))]);
            }
        }
        let count = FILE.get("sometimes_halve");
        assert_eq!(count.growth(), Growth::new(1, 0));
        sizes().for_each(|n| _ = count.cost(&[Value::int(n)]));
    });
}
