//! What `bllp fmt` does to files.

use crate::saved_files::utf16;
use crate::shell::{BLLP, Folder, case, check, run};

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let saved = |text: &str| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes);
    let folder = Folder::with("a.lmu", saved("-- λ\r\ndef  id=λx.x"));
    assert_eq!(folder.bllp(&["fmt", "."]).status, 0);
    assert_eq!(folder.read("a.lmu"), saved("-- λ\r\ndef id = λx. x\r\n"));
    assert_eq!(std::fs::read_dir(folder.path(".")).unwrap().count(), 1);
}

#[test]
fn check_lists_the_files_and_changes_none() {
    let folder = Folder::with("untidy.lmu", "def a=1");
    folder.write("tidy.lmu", "def a = 1\n");
    let output = folder.bllp(&["fmt", "--check", "tidy.lmu", "untidy.lmu"]);
    assert_eq!((output.status, &*output.stdout), (1, "untidy.lmu\n"));
    assert_eq!(folder.read("untidy.lmu"), b"def a=1");
    assert_eq!(folder.bllp(&["fmt", "--check", "tidy.lmu"]).status, 0);
}

#[test]
fn a_file_with_a_syntax_error_is_left_as_it_is() {
    let folder = Folder::with("broken.lmu", "def a=1 def b=(");
    folder.write("untyped.lmu", "def a x=x x y");
    let output = folder.bllp(&["fmt", "."]);
    assert!(
        output.status == 1 && output.stderr.contains("expected a term"),
        "{output:?}"
    );
    assert_eq!(folder.read("broken.lmu"), b"def a=1 def b=(");
    assert_eq!(folder.read("untyped.lmu"), b"def a x = x x y\n");
}

#[test]
fn formatted_programs_have_the_same_types_and_weights() {
    for name in ["control.lmu", "church.lmu", "paper.lmu"] {
        let squeezed = case(name).replace(" = ", "=").replace("\n  ", " ");
        let formatted = run(&mut Folder::new().command(BLLP, &["fmt", "-"]), &squeezed).stdout;
        let results = |text: &str| -> Vec<_> {
            let file = check(text, "steps");
            file.definitions()
                .iter()
                .map(|d| [d["type"].clone(), d["weight"].clone()])
                .collect()
        };
        assert_eq!(results(&formatted), results(&case(name)));
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with("real.txt", "def a=1");
    fs::set_permissions(folder.path("real.txt"), Permissions::from_mode(0o654)).unwrap();
    symlink("real.txt", folder.path("link.lmu")).unwrap();
    assert_eq!(folder.bllp(&["fmt", "link.lmu"]).status, 0);
    assert!(folder.path("link.lmu").is_symlink());
    assert_eq!(folder.read("real.txt"), b"def a = 1\n");
    assert_eq!(
        fs::metadata(folder.path("real.txt"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o654
    );
}

#[cfg(unix)]
#[test]
fn hard_links_and_the_owner_stay() {
    use std::os::unix::fs::{MetadataExt, chown};
    let folder = Folder::with("linked.lmu", "def    a=1");
    std::fs::hard_link(folder.path("linked.lmu"), folder.path("other.txt")).unwrap();
    folder.write("owned.lmu", "def a=1");
    // Only root may give a file away. For others, the owner that must stay is their own.
    chown(folder.path("owned.lmu"), Some(1234), Some(4321)).ok();
    let owner = || {
        let data = folder.path("owned.lmu").metadata().unwrap();
        (data.uid(), data.gid())
    };
    let before = owner();
    assert_eq!(folder.bllp(&["fmt", "."]).status, 0);
    assert_eq!(owner(), before);
    for name in ["linked.lmu", "other.txt", "owned.lmu"] {
        assert_eq!(folder.read(name), b"def a = 1\n");
    }
    assert_eq!(std::fs::read_dir(folder.path(".")).unwrap().count(), 3);
}
