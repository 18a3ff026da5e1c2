//! Scheduling, with a checker that panics or stalls on request.

use super::*;
use crate::{Namespace, NoFiles, Status};
use std::sync::atomic::{AtomicUsize, Ordering};

/// How many checks of a definition that mentions `watched` have begun, and have been cancelled.
static BEGUN: AtomicUsize = AtomicUsize::new(0);
static CANCELLED: AtomicUsize = AtomicUsize::new(0);

fn checker(job: &Arc<Job>, is_cancelled: &dyn Fn() -> bool) -> Option<Run> {
    let text = &job.members[0].source.text;
    assert!(!text.contains("\\panic"), "on request");
    if !text.contains("\\stall") {
        return check::check(job, is_cancelled);
    }
    let is_watched = usize::from(text.contains("watched"));
    BEGUN.fetch_add(is_watched, Ordering::SeqCst);
    until(is_cancelled);
    CANCELLED.fetch_add(is_watched, Ordering::SeqCst);
    None
}

fn until(condition: impl Fn() -> bool) {
    while !condition() {
        thread::sleep(Duration::from_millis(1));
    }
}

fn open(text: &str) -> (Analysis, FileId) {
    let analysis = Analysis::with_checker(NoFiles, checker);
    let file = analysis.open(Origin::Untitled("test".into()), text);
    (analysis, file)
}

fn status(analysis: &Analysis, file: FileId, name: &str) -> &'static str {
    let db = analysis.read();
    let found = db.file(file).unwrap().lookup(Namespace::Term, name);
    match found.unwrap().item.status() {
        Status::Pending => "pending",
        Status::Checked(_) | Status::Declared => "checked",
        Status::Failed => "failed",
        Status::Waiting(_) => "waiting",
    }
}

#[test]
fn a_panic_costs_one_definition() {
    let (analysis, file) = open("def a = \\panic. panic def b = a def c x = x");
    analysis.wait();
    let statuses = ["a", "b", "c"].map(|name| status(&analysis, file, name));
    assert_eq!(statuses, ["failed", "waiting", "checked"]);
    let errors = analysis.read().file(file).unwrap().errors();
    let messages: Vec<_> = errors.iter().map(|error| &error.message).collect();
    assert_eq!(messages, ["bllp failed while checking `a`: on request"]);
}

#[test]
fn slow_definitions_on_every_core_delay_only_their_users() {
    let cores = thread::available_parallelism().unwrap().get();
    let slow = (0..=cores).map(|n| format!("def slow{n} = \\stall. stall\n"));
    let (analysis, file) = open(&(slow.collect::<String>() + "def user = slow0 def other x = x"));
    until(|| {
        analysis.wait_for(Duration::from_millis(1)) || status(&analysis, file, "other") == "checked"
    });
    assert_eq!(status(&analysis, file, "user"), "pending");
    let progress = analysis.read().progress();
    assert_eq!((progress.done, progress.total), (1, cores + 3));
}

#[test]
fn an_edit_cancels_the_check_that_it_makes_stale() {
    let (analysis, file) = open("def a = \\stall watched. watched def b = a");
    until(|| BEGUN.load(Ordering::SeqCst) == 1);
    analysis.edit(file, 9..14, "x");
    analysis.wait();
    assert_eq!(status(&analysis, file, "b"), "checked");
    until(|| CANCELLED.load(Ordering::SeqCst) == 1);
}

#[test]
fn hurried_items_and_what_they_use_come_first() {
    let text = "def a = 1 def b = 2 def c = 3 def d = c";
    let mut db = Database::new(Box::new(NoFiles));
    let file = db.open(Origin::Untitled("test".into()), text);
    db.commit();
    db.hurry(file, text.len()..text.len());
    let mut order = String::new();
    while let Some(ticket) = db.next_ticket() {
        order.push_str(&ticket.job.members[0].source.parse.name().unwrap().text);
        db.finish(
            &ticket,
            &Arc::new(check::check(&ticket.job, &|| false).unwrap()),
        );
    }
    assert_eq!(order, "cdab");
}

#[test]
fn a_library_may_be_checked_only_as_far_as_it_is_used() {
    let analysis = Analysis::new(NoFiles);
    analysis.skip_unused_libraries();
    let text = "import list\ndef main = reverse [1]";
    let file = analysis.open(Origin::Untitled("test".into()), text);
    analysis.wait();
    let statuses = ["main", "reverse", "filter"].map(|name| status(&analysis, file, name));
    assert_eq!(statuses, ["checked", "checked", "pending"]);
}
