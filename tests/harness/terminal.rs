//! The REPL on a pseudo-terminal: prompts, editing, history and Ctrl-C.

use std::io::Write;
use std::path::Path;
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::{io, thread};

use little_tests::process;

const PROMPT: &str = "little> ";
const CONTINUATION: &str = "...> ";
const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";
const BACKSPACE: &str = "\x7f";
const CTRL_A: &str = "\x01";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";

/// A session, under `script`, which gives it a controlling terminal.
struct Terminal {
    child: Child,
    keys: ChildStdin,
    screen: Receiver<u8>,
}

impl Terminal {
    /// Starts a session whose history is in `home`, and waits for its first prompt.
    fn open(home: &Path) -> Self {
        let mut command = process::command("script", home);
        command.args(["-qec", r#"stty rows 40 cols 200; exec "$LITTLE" repl"#, "/dev/null"]);
        command.env("LITTLE", env!("CARGO_BIN_EXE_little")).env("SHELL", "/bin/sh");
        command.env("HOME", home).env("TERM", "xterm").env_remove("LITTLE_HISTORY");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (keys, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, screen) = channel();
        let bytes = io::Read::bytes(io::BufReader::new(output));
        thread::spawn(move || bytes.map_while(Result::ok).try_for_each(|byte| sender.send(byte)));
        let mut terminal = Self { child, keys, screen };
        terminal.expect(PROMPT);
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
    }

    /// Reads the screen up to this text. The command's time limit ends a wait in vain.
    #[track_caller]
    fn expect(&mut self, text: &str) {
        let mut seen = Vec::new();
        while !seen.ends_with(text.as_bytes()) {
            match self.screen.recv() {
                Ok(byte) => seen.push(byte),
                Err(_) => panic!("{text:?} does not follow in \"{}\"", seen.escape_ascii()),
            }
        }
    }

    /// Types a line, and expects these texts in turn once the editor has taken it.
    #[track_caller]
    fn enter(&mut self, line: &str, answers: &[&str]) {
        self.press(&format!("{line}\r"));
        self.expect("\x1b[?2004l");
        for answer in answers {
            self.expect(answer);
        }
    }

    fn status(mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

#[test]
fn lines_are_edited_and_recalled_even_in_the_next_session() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path());
    terminal.enter(&format!("6 * 8{BACKSPACE}7"), &["42\r\n", PROMPT]);
    terminal.enter(&format!("{UP}{LEFT}10{CTRL_A}1"), &["1712\r\n", PROMPT]);
    terminal.enter("SIZE\tLENGTHY(16); DATA LENGTHY = 999;", &[PROMPT]);
    terminal.enter("1 + leng\t", &["1000\r\n", PROMPT]);
    terminal.enter("IF YES THEN", &[CONTINUATION]);
    terminal.enter("PUT :111 * 5; END IF;", &["555\r\n", PROMPT]);
    terminal.press(CTRL_D);
    assert_eq!(terminal.status(), Some(0));

    let mut terminal = Terminal::open(home.path());
    terminal.enter(UP, &["555\r\n", PROMPT]);
    terminal.enter("STOP 7;", &[]);
    assert_eq!(terminal.status(), Some(7));
}

#[test]
fn ctrl_c_stops_endless_code_and_abandons_an_entry() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path());
    terminal.enter("SIZE N(INTEGER); N = 1;", &[PROMPT]);
    terminal.enter("SUBR SPIN(K) RECURSIVE; SIZE K(8);", &[CONTINUATION]);
    terminal.enter("IF K < 99 THEN CALL SPIN(K + 1); CALL SPIN(K + 1); END; END;", &[PROMPT]);
    for endless in ["WHILE YES; N = N + 1; END;", "/L/ GO TO L;", "CALL SPIN(0);"] {
        terminal.enter(&format!("N = 12 * 12; PUT :N ,SKIP; {endless}"), &["144\r\n"]);
        terminal.press(CTRL_C);
        terminal.expect("interrupted");
        terminal.expect(PROMPT);
        terminal.enter("(N >= 144) * 321", &["321\r\n", PROMPT]);
    }
    terminal.enter("N = 0; WHILE YES;", &[CONTINUATION]);
    terminal.press(CTRL_C);
    terminal.expect(PROMPT);
    terminal.enter("N", &["144\r\n", PROMPT]);
    terminal.enter(":quit", &[]);
    assert_eq!(terminal.status(), Some(0));
}

#[test]
fn errors_input_and_pasted_text_leave_the_session_in_step() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path());
    terminal.enter("SIZE N(INTEGER)", &[CONTINUATION]);
    terminal.enter("", &[PROMPT]);
    terminal.enter("SUBR S;", &[CONTINUATION]);
    terminal.enter("N = = 1;", &["<repl>:4:5", PROMPT]);
    terminal.enter("PUT ,'number? '; GET :N;", &["number? "]);
    terminal.press("25\r");
    terminal.expect(PROMPT);
    let pasted = "PROG P; CALL LATER; END;\nSUBR LATER; PUT :N * N ,SKIP; END;";
    terminal.enter(&format!("\x1b[200~{pasted}\x1b[201~"), &["625\r\n", PROMPT]);
    terminal.press(CTRL_D);
    assert_eq!(terminal.status(), Some(0));
}
