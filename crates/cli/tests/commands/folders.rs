//! Runs that share a folder, and runs that are interrupted.

use std::fs;
use std::time::{Duration, SystemTime};

use crate::Desk;

const SPECTRUM: &str =
    "BEGIN IONS\nTITLE=one\nPEPMASS=500.25\nCHARGE=2+\n147.11 10\n260.2 20\nEND IONS\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("good.mgf", SPECTRUM);
    desk.write("db.fasta", ">a\nPEPTIDEK\n");
    desk
}

#[test]
fn an_earlier_runs_other_files_are_set_aside() {
    let desk = desk();
    desk.succeed("identify good.mgf --fasta db.fasta --out out");
    let (psms, record) = (desk.read("out/psms.tsv"), desk.read("out/run.json"));
    let said = desk.succeed("sequence good.mgf --out out");
    assert!(
        said.contains("psms.tsv") && said.contains("earlier-1"),
        "{said}"
    );
    assert_eq!(
        desk.list("out"),
        [
            "denovo.tsv",
            "earlier-1",
            "pairs.tsv",
            "run.json",
            "shifts.tsv",
            "spectra.tsv"
        ]
    );
    assert_eq!(desk.read("out/earlier-1/psms.tsv"), psms);
    assert_eq!(desk.read("out/earlier-1/run.json"), record);

    desk.succeed("inspect good.mgf --out out --settings out/earlier-1/run.json");
    assert_eq!(
        desk.list("out/earlier-2"),
        ["denovo.tsv", "pairs.tsv", "run.json", "shifts.tsv"]
    );
    desk.succeed("inspect good.mgf --out out");
    assert_eq!(
        desk.list("out"),
        ["earlier-1", "earlier-2", "run.json", "spectra.tsv"]
    );
}

#[test]
fn inputs_and_files_that_are_not_as_we_wrote_them_stay() {
    let desk = desk();
    desk.succeed("sequence good.mgf --out out --export project");
    let (hour, now) = (Duration::from_secs(3600), SystemTime::now());
    for (name, time) in [
        ("out/proteins.tsv", now - hour),
        ("out/denovo.tsv", now + hour),
    ] {
        desk.write(name, "mine");
        let file = fs::File::options().write(true).open(desk.path(name));
        file.unwrap().set_modified(time).unwrap();
    }
    let said = desk.succeed("inspect out/project.ionladder --out out");
    assert!(
        said.contains("denovo.tsv, proteins.tsv: not from this run"),
        "{said}"
    );
    assert_eq!(
        desk.list("out/earlier-1"),
        ["pairs.tsv", "run.json", "shifts.tsv"]
    );
    assert!(fs::exists(desk.path("out/project.ionladder")).unwrap());
    assert_eq!(desk.read("out/proteins.tsv"), "mine");
}

#[test]
fn what_a_killed_run_left_is_cleared_away() {
    let desk = desk();
    desk.write("out/.ionladder-lock", "");
    desk.write("out/.ionladder-draft-psms.tsv", "half");
    desk.succeed("inspect good.mgf --out out");
    assert_eq!(desk.list("out"), ["run.json", "spectra.tsv"]);
}

#[cfg(unix)]
mod under_way {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, ChildStderr, Command, Stdio};

    use super::*;
    use crate::PROGRAM;

    /// A run on piped input that has taken its folder, and cannot end while nobody reads its many warnings.
    fn stalled(desk: &Desk, mut command: Command) -> (Child, BufReader<ChildStderr>) {
        desk.write("tmp/kept", "");
        desk.write(
            "skips.mgf",
            SPECTRUM.to_owned() + "BEGIN IONS\nPEPMASS=400\nEND IONS\n",
        );
        let copy = |number| {
            let name = format!("{number:0>200}.mgf");
            fs::copy(desk.path("skips.mgf"), desk.path(&name))
                .map(|_| name)
                .unwrap()
        };
        command
            .args(["inspect", "/dev/stdin", "--out", "out"])
            .args((0..1000).map(copy));
        command
            .current_dir(desk.path("."))
            .env("TMPDIR", desk.path("tmp"));
        let piped = command
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(SPECTRUM.as_bytes())
            .unwrap();
        let mut said = BufReader::new(child.stderr.take().unwrap());
        said.read_line(&mut String::new()).unwrap();
        assert_eq!(desk.list("out"), [".ionladder-lock"]);
        (child, said)
    }

    fn send(signal: i32, child: &Child) {
        let kill = format!("kill -{signal} {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
    }

    fn finish(mut child: Child, mut said: impl Read) {
        said.read_to_end(&mut Vec::new()).unwrap();
        assert!(child.wait().unwrap().success());
    }

    #[test]
    fn a_second_run_is_refused_the_folder() {
        let desk = desk();
        let (first, said) = stalled(&desk, Command::new(PROGRAM));
        let second = desk.call("sequence good.mgf --out out");
        assert!(
            second.code == 1 && second.said.contains("another run"),
            "{}",
            second.said
        );
        assert_eq!(desk.list("out"), [".ionladder-lock"]);
        finish(first, said);
        assert_eq!(desk.list("out"), ["run.json", "spectra.tsv"]);
        assert_eq!(desk.column("out/spectra.tsv", "file")[0], "stdin");
    }

    #[test]
    fn an_interrupt_leaves_nothing_behind() {
        let desk = desk();
        let (mut child, _said) = stalled(&desk, Command::new(PROGRAM));
        send(libc::SIGTERM, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
        assert!(desk.list("out").is_empty());
        assert_eq!(desk.list("tmp"), ["kept"]);
    }

    #[test]
    fn a_run_under_nohup_outlives_its_terminal() {
        let desk = desk();
        let mut nohup = Command::new("nohup");
        nohup.arg(PROGRAM);
        let (child, said) = stalled(&desk, nohup);
        send(libc::SIGHUP, &child);
        finish(child, said);
    }
}
