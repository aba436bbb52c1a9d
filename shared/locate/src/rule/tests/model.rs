//! Runs random histories of a ticket, and checks the verdict after every step against what really
//! happened.
//!
//! The simulated centre meets the two assumptions that any rule needs. It records answers in the
//! order that it receives them. If its clock is over five minutes fast, it sends each entry at
//! once, so that the service can see that the date is in the future.

use std::panic::catch_unwind;
use std::sync::Mutex;

use fastrand::Rng;
use jiff::{SignedDuration, Timestamp};
use serde_json::json;

use super::centre::{Alarm, Centre, Clock, Issued};
use super::truth::{FACILITIES, MEMBERS, Statement, Truth};
use super::{Desk, START};
use crate::rule::stale::{RETRY_WINDOW, Work};
use crate::{Refusal, Settings};

const STEPS: usize = 20;
const CODES: [&str; 8] =
    ["MARKED", "MARKED", "MARKED", "CLEAR", "CLEAR", "CLEAR", "NO_ACCESS", "DELAYED"];

struct Life<'a> {
    random: Rng,
    desk: Desk<'a>,
    centre: Centre,
    truth: Truth,
    step: usize,
    /// Documents that are on their way, and those that have arrived.
    delayed: Vec<Issued>,
    delivered: Vec<Issued>,
    /// Responses that were accepted here, each with its time and the revision that it was for.
    accepted: Vec<(Statement, Timestamp, u32)>,
    /// Kept only when a history that failed is run again, since writing it is slow.
    log: Option<Vec<String>>,
}

impl<'a> Life<'a> {
    fn new(seed: u64, settings: &'a Settings, log: Option<Vec<String>>) -> Self {
        let mut random = Rng::with_seed(seed);
        let clocks = [0, 0, 4, -180, 180, 3000].map(Clock::Offset);
        let clock = random.choice([&clocks[..], &[Clock::Local, Clock::BareDate]].concat());
        let centre = Centre::new(clock.unwrap(), random.bool(), random.u8(..4) == 0);
        let (truth, delayed, delivered, accepted) = Default::default();
        let desk = Desk::new(settings, START);
        let mut life =
            Self { random, desk, centre, truth, step: 0, delayed, delivered, accepted, log };
        let first = life.centre.issue(None, 0);
        life.deliver(first);
        life
    }

    fn note(&mut self, line: impl FnOnce(&Desk) -> String) {
        if let Some(log) = &mut self.log {
            log.push(line(&self.desk));
        }
    }

    fn story(&self) -> String {
        format!("{}\n{:?}", self.log.clone().unwrap_or_default().join("\n"), self.truth)
    }

    fn take_step(&mut self) {
        self.step += 1;
        self.desk.wait(self.random.choice([1, 1, 3, 20, 240]).unwrap());
        match self.random.u8(..100) {
            0..18 => self.answer_here(),
            18..34 => self.answer_all(),
            34..46 => self.answer_at_the_centre(),
            46..52 => self.echo(),
            52..58 => self.send_an_old_response(),
            58..78 => self.revise(),
            78..84 if !self.delayed.is_empty() => {
                let late = self.delayed.swap_remove(self.random.usize(..self.delayed.len()));
                self.deliver(late);
            }
            78..88 => {
                let replay = self.random.choice(&self.delivered).unwrap().clone();
                self.deliver(replay);
            }
            88..91 => self.resend(),
            91..93 => self.name_it_under_another_number(),
            93..94 => self.desk.wait(240 * 60),
            _ => self.act_as_staff(),
        }
    }

    fn deliver(&mut self, document: Issued) {
        self.note(|desk| format!("{} {}", desk.now, document.json()));
        self.desk.send(&document.json());
        self.truth.deliver(&document, self.desk.now);
        self.delivered.push(document);
    }

    fn statement(&mut self, work: usize) -> Statement {
        let (facility, code) = (self.random.choice(FACILITIES), self.random.choice(CODES));
        Statement { facility: facility.unwrap(), code: code.unwrap(), step: self.step, work }
    }

    /// Each statement has a session of its own.
    fn respond(&mut self, it: Statement, work: &Work) -> Result<(), Vec<Refusal>> {
        let answer = [it.facility.0, it.facility.1, it.code];
        let verdict = self.desk.respond(answer, Some(it.step.to_string()), work).map(drop);
        self.note(|desk| format!("{} {it:?} {:?}: {verdict:?}", desk.now, work.revision));
        verdict
    }

    fn say_here(&mut self, statement: Statement) {
        match self.respond(statement, &Work::default()) {
            Ok(()) => {
                self.accepted.push((statement, self.desk.now, self.desk.change.ticket.revision))
            }
            Err(refusals) if refusals == [Refusal::Duplicate] => {
                // The answer already counts, but perhaps only through the centre's history, which
                // the centre can withdraw.
                self.truth.learn(statement);
                return;
            }
            Err(_) => return,
        }
        self.truth.answer_here(statement);
    }

    fn answer_here(&mut self) {
        let statement = self.statement(self.truth.latest.as_ref().unwrap().work);
        self.say_here(statement);
    }

    fn answer_all(&mut self) {
        let work = self.truth.latest.as_ref().unwrap().work;
        let code = self.random.choice(["MARKED", "CLEAR"]).unwrap();
        for facility in FACILITIES {
            self.say_here(Statement { facility, code, step: self.step, work });
        }
        let is_stuck = self.truth.is_open(self.desk.now) && !self.desk.is_clear();
        assert!(!is_stuck, "everybody has just answered in {}", self.story());
    }

    fn answer_at_the_centre(&mut self) {
        let statement = self.statement(self.centre.ticket.work);
        if self.centre.ticket.members.contains(statement.facility.0) {
            self.report(statement);
        }
    }

    /// The centre stamps a response that was made here with the time at which it learns of it.
    fn echo(&mut self) {
        let Some(&(statement, ..)) = self.random.choice(&self.accepted) else { return };
        let is_later = |(it, _): &(Statement, _)| {
            it.facility == statement.facility && it.step >= statement.step
        };
        if !self.centre.entries.iter().any(is_later) {
            self.report(statement);
        }
    }

    fn report(&mut self, statement: Statement) {
        self.centre.record(statement, self.desk.now);
        let is_fast = matches!(self.centre.clock, Clock::Offset(6..));
        if is_fast || self.random.bool() {
            let document = self.centre.issue(None, self.step);
            self.deliver(document);
        }
    }

    /// A retry, or a response that has been on its way since before a reopening.
    fn send_an_old_response(&mut self) {
        let Some(&(statement, at, revision)) = self.random.choice(&self.accepted) else { return };
        let is_retry = self.desk.now < at + RETRY_WINDOW;
        let work = Work { revision: (!is_retry).then_some(revision), ..Work::default() };
        let is_sent = is_retry || revision < self.desk.change.ticket.revision;
        if is_sent && self.respond(statement, &work).is_ok() && !statement.is_safe() {
            self.truth.answer_here(statement);
        }
    }

    fn revise(&mut self) {
        let (ticket, member) = (&mut self.centre.ticket, self.random.choice(MEMBERS).unwrap());
        let (mut alarm, mut is_readable) = (None, true);
        match self.random.u8(..40) {
            0..8 => ticket.work += 1,
            8..14 if ticket.members.len() > 1 && ticket.members.remove(member) => {}
            8..17 => drop(ticket.members.insert(member)),
            17..22 => ticket.expires = self.desk.now + SignedDuration::from_hours(200),
            22..26 => alarm = Some(Alarm::Remark),
            26..30 if ticket.members.contains(member) => alarm = Some(Alarm::NoResponse(member)),
            30..32 => alarm = Some(Alarm::Damage),
            32 => alarm = Some(Alarm::Cancel),
            33..36 => (ticket.work, is_readable) = (ticket.work + self.random.usize(..2), false),
            _ => {}
        }
        let document = Issued { is_readable, ..self.centre.issue(alarm, self.step) };
        match self.random.u8(..4) {
            0 => self.delayed.push(document),
            _ => self.deliver(document),
        }
    }

    fn resend(&mut self) {
        if self.truth.latest.as_ref().is_some_and(|held| held.id == self.centre.ticket.id) {
            let copy = self.centre.resend();
            self.deliver(copy);
        }
    }

    fn name_it_under_another_number(&mut self) {
        let alarms =
            [Alarm::Cancel, Alarm::Remark, Alarm::Remark, Alarm::NoResponse("A"), Alarm::Damage];
        let alarm = alarms.get(self.random.usize(..=alarms.len())).copied();
        let kind = alarm.map_or("Correction", |alarm| alarm.word(self.step));
        let field = self.random.choice(["previousTicketNumber", "originalTicketNumber"]);
        self.note(|_| format!("{kind} under another number"));
        self.desk.send(&json!({
            "header": {"ticketNumber": "U", "standardType": kind, "memberIds": ["A"]},
            "timeline": {"createdOn": "2026-06-01"},
            "customFieldGroupList": [{"fieldList": [{"fieldName": field, "value": "T"}]}],
        }));
        match alarm {
            Some(alarm) => self.truth.alarm(alarm, self.step),
            None => self.truth.replace(),
        }
    }

    fn act_as_staff(&mut self) {
        let (at, member) = (self.desk.at(), self.random.choice(MEMBERS).unwrap());
        let action = self.random.u8(..4);
        self.note(|_| format!("staff action {action} for {member}"));
        let change = &mut self.desk.change;
        if action == 0 && change.ticket.member(member).is_some() {
            change.reopen(|code| code.is(member), None, &at);
            self.truth.ask_again(Some(member), self.step);
        } else if change.release(&member.parse().unwrap(), "Gone".to_owned(), &at).is_ok() {
            self.truth.release(member);
        } else if change.ticket.is_held(at.settings) {
            change.lift("Checked".to_owned(), &at);
            self.truth.lift();
        }
    }

    /// Whether the ticket's export is clear in an empty store.
    fn is_its_export_clear(&self) -> bool {
        let (change, settings) = (&self.desk.change, self.desk.settings);
        let mut copy = Desk::new(settings, self.desk.now);
        assert!(copy.send(&change.ticket.export(
            change.document.clone(),
            &change.history,
            settings
        )));
        copy.is_clear()
    }
}

/// Runs one history. Returns the number of steps after which the ticket was clear, and the number
/// after which it had to be.
fn live(seed: u64, settings: &Settings, log: Option<Vec<String>>) -> [u64; 2] {
    let (mut life, mut clear, mut required) = (Life::new(seed, settings, log), 0, 0);
    for _ in 0..STEPS {
        life.take_step();
        let (is_clear, now) = (life.desk.is_clear(), life.desk.now);
        assert!(!is_clear || life.truth.may_be_clear(now), "a false clear in {}", life.story());
        let must_be_clear = life.truth.must_be_clear(now);
        assert!(is_clear || !must_be_clear, "a needless stop in {}", life.story());
        (clear, required) = (clear + u64::from(is_clear), required + u64::from(must_be_clear));
    }
    assert!(life.desk.is_clear() == life.is_its_export_clear(), "the export of {}", life.story());
    [clear, required]
}

/// `HISTORIES` sets how many are tried.
#[test]
fn no_history_gives_a_false_clear_and_a_ticket_that_is_answered_is_clear() {
    let count = std::env::var("HISTORIES").map_or(500, |count| count.parse().unwrap());
    let (settings, cores) =
        (&Settings::default(), std::thread::available_parallelism().unwrap().get());
    // A long run goes on after a failure, so that it shows them all.
    let failed = Mutex::new(Vec::new());
    let run = |seed| {
        catch_unwind(|| live(seed, settings, None)).unwrap_or_else(|_| {
            println!("history {seed} failed");
            failed.lock().unwrap().push(seed);
            catch_unwind(|| live(seed, settings, Some(Vec::new()))).unwrap_or_default()
        })
    };
    let add = |a: [u64; 2], b: [u64; 2]| [a[0] + b[0], a[1] + b[1]];
    let [clear, required] = std::thread::scope(|scope| {
        let share =
            |core| scope.spawn(move || (core..count).step_by(cores).map(run).fold([0, 0], add));
        let shares: Vec<_> = (0..cores as u64).map(share).collect();
        shares.into_iter().map(|share| share.join().unwrap()).fold([0, 0], add)
    });
    println!(
        "{count} histories of {STEPS} steps: clear after {clear}, and had to be after {required}"
    );
    assert_eq!(failed.into_inner().unwrap(), [0; 0], "these histories failed");
    assert!(required > 3 * count, "the histories should often reach a clear ticket: {required}");
}
