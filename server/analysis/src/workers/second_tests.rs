//! The second stage, with a stand-in whose result shows all that it read.
//!
//! A definition asks for one with a parameter `_deep`. Its shape becomes the list of what it
//! reaches. If that holds `_lend`, it takes the export of that definition as its own.

use super::stages::Stages;
use crate::check::second::{MOST_REACHED, Reach, Reached};
use crate::check::{Checked, Export, Run};
use crate::{Analysis, Database, FileId, Freshness, Item, Namespace, NoFiles, Origin, Status};
use fastrand::Rng;
use std::time::Duration;

const STAGES: Stages = Stages {
    wants_second,
    second,
    ..Stages::REAL
};

fn wants_second(first: &Run) -> bool {
    (first.job.members.iter()).any(|member| member.source.text.contains("_deep"))
}

fn text(reached: &Reached) -> &str {
    reached.run.job.members[reached.member].source.text.trim()
}

fn second(reach: &Reach, is_cancelled: &dyn Fn() -> bool) -> Option<Vec<Checked>> {
    let find = |word| reach.definitions.iter().find(|d| text(d).contains(word));
    assert!(find("_panic").is_none(), "on request");
    while find("_stall").is_some() {
        if is_cancelled() {
            return None;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    let show = |d: &Reached| {
        let weight = weight(&d.run.results[d.member].export);
        format!("{} {:?} {weight}", text(d), d.references)
    };
    let mut shown: Vec<_> = reach.definitions.iter().map(show).collect();
    shown.extend(reach.is_cut.then(|| "cut".to_owned()));
    let mut results = reach.first().results.clone();
    for result in &mut results {
        result.shape = Some(shown.join("; "));
        if let Some(lender) = find("_lend") {
            result.export = lender.run.results[lender.member].export.clone();
            result.errors.clear();
        }
    }
    Some(results)
}

fn weight(export: &Export) -> String {
    let Export::Interface(interface) = export else {
        return "none".to_owned();
    };
    let weight = interface.weight(bllp_kernel::Model::Steps);
    let show = |w: &bllp_poly::Poly| w.show(bllp_poly::Notation::Ascii, &|v| interface.name(v));
    weight.map_or("assumed".to_owned(), show)
}

fn origin(name: &str) -> Origin {
    Origin::Path(format!("/{name}.lmu").into())
}

fn item<'a>(db: &'a Database, file: FileId, name: &str) -> Item<'a> {
    let found = db.file(file).unwrap().lookup(Namespace::Term, name);
    found.unwrap().item
}

fn status(item: Item<'_>) -> String {
    match item.status() {
        Status::Checked(interface) => weight(&Export::Interface(interface.clone())),
        Status::Pending => "pending".to_owned(),
        _ => "no bound".to_owned(),
    }
}

/// A database whose tickets the test runs itself.
struct Steps(Database, FileId);

impl Steps {
    fn open(text: &str) -> Self {
        let mut db = Database::new(Box::new(NoFiles));
        let file = db.open(origin("main"), text);
        db.commit();
        Self(db, file)
    }

    fn replace(&mut self, old: &str, new: &str) {
        let text = self.0.file(self.1).unwrap().text().to_string();
        let start = text.find(old).unwrap();
        self.0.edit(self.1, start..start + old.len(), new);
        self.0.commit();
    }

    /// The name of the group, with a `'` for its second stage.
    fn step(&mut self) -> Option<String> {
        let mut ticket = self.0.next_ticket()?;
        let run = STAGES.run(&mut ticket).unwrap();
        self.0.finish(&ticket, &run);
        let name = &ticket.job.members[0].source.parse.name().unwrap().text;
        Some(format!("{name}{}", ticket.reach.map_or("", |_| "'")))
    }

    fn rest(&mut self) -> String {
        Vec::from_iter(std::iter::from_fn(|| self.step())).join(" ")
    }

    fn item(&self, name: &str) -> Item<'_> {
        item(&self.0, self.1, name)
    }

    /// Whether its result is true, and whether it is final.
    fn freshness(&self, name: &str) -> (bool, bool) {
        let mut freshness = Freshness::of(self.0.file(self.1).unwrap());
        let item = self.item(name);
        (freshness.is_true(item), freshness.is_final(item))
    }
}

#[test]
fn it_gets_all_that_is_reached_across_files() {
    let analysis = Analysis::with_stages(NoFiles, STAGES);
    analysis.open(origin("lib"), "assume z : Int def far = z def other = 1");
    let text = "import lib def near = far + 1 def a _deep = b 1 def b x = a x + near";
    let file = analysis.open(origin("main"), text);
    analysis.wait();
    assert_eq!(
        item(&analysis.read(), file, "b").shape().unwrap(),
        "def a _deep = b 1 [Some(1)] none; def b x = a x + near [Some(0), Some(2)] none; \
         def near = far + 1 [Some(3)] 1; def far = z [Some(4)] 0; assume z : Int [] assumed"
    );
}

#[test]
fn a_long_reach_is_cut() {
    let chain = (1..MOST_REACHED).map(|n| format!("def c{n} = c{}\n", n - 1));
    let last = MOST_REACHED - 1;
    let tops = format!("def fits _deep = c{} def over _deep = c{last}", last - 1);
    let mut steps = Steps::open(&format!("def c0 = 0\n{}{tops}", String::from_iter(chain)));
    steps.rest();
    let shape = |name| steps.item(name).shape().unwrap();
    assert!(shape("fits").ends_with("def c0 = 0 [] 0"));
    assert!(shape("over").ends_with("def c1 = c0 [None] 0; cut"));
}

#[test]
fn a_first_bound_reaches_users_at_once_and_the_final_one_follows() {
    let mut steps = Steps::open("def l _lend = 0 def a _deep = l 1 + 1 def user = a 0");
    assert_eq!([steps.step().unwrap(), steps.step().unwrap()], ["l", "a"]);
    assert_eq!(status(steps.item("a")), "3");
    assert_eq!(steps.freshness("a"), (true, false));
    assert!(!steps.0.is_settled() && !steps.item("a").is_settled());
    assert!(!steps.0.file(steps.1).unwrap().is_decided());
    assert_eq!(steps.step().unwrap(), "user");
    assert_eq!(status(steps.item("user")), "3");
    assert_eq!(steps.freshness("user"), (true, false));
    assert!(steps.0.file(steps.1).unwrap().is_decided());
    assert_eq!(steps.rest(), "a' user");
    assert_eq!(["a", "user"].map(|n| status(steps.item(n))), ["1", "1"]);
    assert_eq!(steps.freshness("a"), (true, true));

    steps.replace("_lend", "_keep");
    assert_eq!(steps.freshness("user"), (false, false));
    steps.rest();
    assert_eq!(["a", "user"].map(|n| status(steps.item(n))), ["3", "3"]);
}

#[test]
fn an_error_shows_only_once_the_second_stage_has_kept_it() {
    for (parameter, errors) in [("_lend", 0), ("_keep", 1)] {
        let mut steps = Steps::open(&format!("def l {parameter} = 0 def a _deep = a (l 1)"));
        assert_eq!([steps.step().unwrap(), steps.step().unwrap()], ["l", "a"]);
        assert_eq!(status(steps.item("a")), "pending");
        assert_eq!(steps.freshness("a"), (false, false));
        assert_eq!(steps.0.file(steps.1).unwrap().errors(), []);
        steps.rest();
        assert_eq!(steps.0.file(steps.1).unwrap().errors().len(), errors);
    }
}

#[test]
fn what_may_be_an_error_holds_up_its_users_and_comes_before_sharpening() {
    let sound: String = (0..40).map(|n| format!("def s{n} _deep = 0\n")).collect();
    let text = format!("{sound}def l _lend = 0 def a _deep = a (l 1) def user = a 0");
    let mut steps = Steps::open(&text);
    let is_decided = |steps: &Steps| steps.0.file(steps.1).unwrap().is_decided();
    let until_decided = std::iter::from_fn(|| (!is_decided(&steps)).then(|| steps.step())?);
    let order = Vec::from_iter(until_decided).join(" ");
    assert!(order.ends_with(" s39 l a a' user"), "{order}");
    assert!(steps.0.has_just_decided_all() && !steps.0.has_just_decided_all());
    assert!(steps.rest().starts_with("s0' s1' "));
}

#[test]
fn an_edit_to_reached_text_runs_it_again_and_nothing_else() {
    let text = "def far = 1 def near = far def a _deep = near def plain = near + a 0 def apart = 2";
    let mut steps = Steps::open(text);
    steps.rest();
    let mut work = |old, new| {
        let before = steps.0.counters();
        steps.replace(old, new);
        let (order, after) = (steps.rest(), steps.0.counters());
        let seconds = after.second_stages - before.second_stages;
        (order, after.checked - before.checked, seconds)
    };
    assert_eq!(work("far = 1", "far = 7"), ("far a a'".into(), 1, 1));
    assert_eq!(work("far = 7", "far = 7 "), ("far a a'".into(), 0, 0));
    assert_eq!(work("apart = 2", "apart = 3"), ("apart".into(), 1, 0));
    assert_eq!(work("_deep", "_flat"), ("a".into(), 1, 0));
    assert_eq!(work("far = 7", "far = 8"), ("far".into(), 1, 0));
}

#[test]
fn what_is_asked_about_comes_first_and_its_first_stages_before_its_second() {
    let rest: String = (0..40).map(|n| format!("def r{n} _deep = 0\n")).collect();
    let text = format!("{rest}def a _deep = 0 def b = 0");
    let mut steps = Steps::open(&text);
    steps.0.hurry(steps.1, rest.len()..text.len());
    let order = steps.rest();
    assert!(order.starts_with("a b a' r0 r1 ") && order.contains(" r39 r0' "));
}

#[test]
fn a_hurried_user_comes_first_when_a_result_unsettles_it_later() {
    let users: String = (0..99).map(|n| format!("def u{n} = base\n")).collect();
    let mut steps = Steps::open(&format!("def base = 1\n{users}def last = u50"));
    steps.rest();
    steps.replace("1", "1 + 1");
    steps.0.hurry(steps.1, usize::MAX..usize::MAX);
    assert!(steps.rest().starts_with("base u50 last "));
}

#[test]
fn slow_second_stages_hold_up_no_edit_and_are_cancelled() {
    let slow = (0..40).map(|n| format!("def s{n} _deep = base\n"));
    let text = format!("def base = \\_stall. 0\n{}", String::from_iter(slow));
    let analysis = Analysis::with_stages(NoFiles, STAGES);
    let file = analysis.open(origin("main"), &text);
    let until = |condition: &dyn Fn(&Database) -> bool| {
        while !condition(&analysis.read()) {
            std::thread::sleep(Duration::from_millis(1));
        }
    };
    until(&|db| db.running_second() >= db.cores.min(40));
    analysis.edit(file, text.len()..text.len(), "def new _deep = 0");
    until(&|db| item(db, file, "new").is_settled());
    assert!(!analysis.wait_for(Duration::ZERO));
    analysis.edit(file, 13..18, "x");
    analysis.wait();
}

#[test]
fn a_panic_in_it_costs_one_definition() {
    let mut steps = Steps::open("def a _deep _panic = 0 def b = 0");
    steps.rest();
    assert_eq!(steps.item("a").errors()[0].code, "internal-error");
    assert_eq!(status(steps.item("b")), "0");
}

fn random_definition(rng: &mut Rng, name: usize) -> String {
    let parameter = rng.choice(["_deep", "_deep", "_lend", "_x"]).unwrap();
    // Most uses go to earlier names, so that most definitions have a bound.
    let limit = if rng.u8(..8) == 0 { 8 } else { name };
    let uses = (0..rng.usize(..=limit.min(2))).map(|_| format!(" + d{} 0", rng.usize(..limit)));
    let uses: String = uses.collect();
    match rng.u8(..16) {
        0 => String::new(),
        1 => format!("def d{name} = (\n"),
        _ => format!("def d{name} {parameter} = {}{uses}\n", rng.u8(..3)),
    }
}

fn describe(db: &Database) -> Vec<String> {
    let describe = |item: Item<'_>| {
        let errors = item.errors().len();
        format!(
            "{} {} {:?} {errors}",
            item.text(),
            status(item),
            item.shape()
        )
    };
    let items = db.files().flat_map(|file| file.items());
    items.map(describe).collect()
}

/// Tickets are taken, overtaken by edits and handed in late, as workers would.
#[test]
fn random_edits_end_in_the_state_of_a_fresh_open() {
    let texts = |all: &[String]| {
        [
            all[..3].concat(),
            format!("import lib\n{}", all[3..].concat()),
        ]
    };
    let open = |all: &[String]| {
        let mut db = Database::new(Box::new(NoFiles));
        let [lib, main] = texts(all);
        let files = [db.open(origin("lib"), &lib), db.open(origin("main"), &main)];
        db.commit();
        (Steps(db, files[1]), files)
    };
    let settle = |db: &mut Database| {
        while let Some(mut ticket) = db.next_ticket() {
            let run = STAGES.run(&mut ticket).unwrap();
            db.finish(&ticket, &run);
        }
        assert!(db.is_checked() && db.files().all(|it| it.is_settled() && it.is_decided()));
        describe(db)
    };
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let mut all: Vec<_> = (0..8).map(|name| random_definition(rng, name)).collect();
        let (Steps(mut db, main), files) = open(&all);
        let mut taken = Vec::new();
        for _ in 0..4 {
            for _ in 0..rng.usize(..60) {
                match rng.u8(..12) {
                    0 => {
                        let name = rng.usize(..8);
                        all[name] = random_definition(rng, name);
                        let at = usize::from(name >= 3);
                        db.set_text(files[at], &texts(&all)[at]);
                        db.commit();
                    }
                    1 => db.hurry(main, rng.usize(..100)..100),
                    2..7 => taken.extend(db.next_ticket()),
                    _ if taken.is_empty() => {}
                    _ => {
                        let mut ticket = taken.swap_remove(rng.usize(..taken.len()));
                        STAGES.run(&mut ticket).inspect(|r| db.finish(&ticket, r));
                    }
                }
            }
            let mut freshness = Freshness::of(db.file(main).unwrap());
            let items = db.files().flat_map(|file| file.items());
            let were_final: Vec<_> = items.map(|item| freshness.is_final(item)).collect();
            let before = describe(&db);
            for mut ticket in taken.drain(..) {
                STAGES.run(&mut ticket).inspect(|r| db.finish(&ticket, r));
            }
            let after = settle(&mut db);
            assert_eq!(after, settle(&mut open(&all).0.0), "seed {seed}");
            for ((before, after), was_final) in before.iter().zip(&after).zip(were_final) {
                assert!(!was_final || before == after, "seed {seed}");
            }
        }
    }
}
