use std::io::BufRead;

use super::*;
use crate::model::Cores;

/// Long enough to be inflated on another core, and with characters of every length at the windows' edges.
fn long_text() -> String {
    "aé語🙂b".repeat(500_000)
}

fn archive_of(text: &str) -> Archive {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("a.xml", SimpleFileOptions::default()).unwrap();
    zip.write_all(text.as_bytes()).unwrap();
    Archive::open(zip.finish().unwrap().into_inner().into(), &Budget::default()).unwrap()
}

/// `between` is told the number of each window.
fn read_as_text(archive: &Archive, cores: &Cores, mut between: impl FnMut(usize)) -> Result<String> {
    let budget = Budget::default().with_cores(cores.clone());
    let (mut part, mut text) = (archive.stream(0, &budget)?, String::new());
    for number in 0.. {
        part.may_run_ahead = number > 0;
        part.in_token = Some(0);
        let window = part.unread_text()?;
        let length = window.len();
        if length == 0 {
            break;
        }
        text += window;
        part.consume(length);
        between(number);
    }
    Ok(text)
}

#[test]
fn windows_hold_whole_characters_with_and_without_an_idle_core() {
    let text = long_text();
    let archive = archive_of(&text);
    for idle in [0, 1] {
        let cores = Cores::new(idle);
        let is_borrowed = |number| assert!(number != 1 || cores.idle() == 0);
        assert!(read_as_text(&archive, &cores, is_borrowed).unwrap() == text);
        assert_eq!(cores.idle(), idle);
    }
}

#[test]
fn the_text_is_whole_when_another_job_takes_the_core_halfway() {
    let (text, cores, mut busy) = (long_text(), Cores::new(1), Vec::new());
    let take_the_core = |number| busy.extend((number == 2).then(|| cores.occupy()));
    assert!(read_as_text(&archive_of(&text), &cores, take_the_core).unwrap() == text);
}

#[test]
fn a_wrong_checksum_is_found_on_the_other_core_too() {
    let mut archive = archive_of(&long_text());
    archive.entries[0].checksum ^= 1;
    let error = read_as_text(&archive, &Cores::new(1), drop).unwrap_err();
    assert!(error.detail().contains("checksum"), "{error}");
}
