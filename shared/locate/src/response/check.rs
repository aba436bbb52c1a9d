use jiff::Timestamp;
use store::ApiKey;
use validation::{GeoJson, Rule, Wkt};

use super::Refusal;
use crate::codes::Codes;
use crate::{
    Extras, FacilityName, Member, Party, Reference, ResponseCode, Settings, Submission, Ticket,
};

/// Limited because each reference adds a digest to the state of every facility that the response
/// names.
const MAX_REFERENCES: usize = 20;
/// The most characters in a session, which is an identifier that the sender chooses.
const MAX_SESSION: usize = 200;
/// The most unknown facilities to report, since a response may name hundreds.
const MAX_WRONG_FACILITIES: usize = 10;

/// A response that has been validated against its ticket.
pub(crate) struct Response<'a> {
    pub(crate) party: Party,
    pub(crate) code: &'a ResponseCode,
    pub(crate) comment: Option<String>,
    pub(crate) session: Option<String>,
    pub(crate) references: Vec<Reference>,
    pub(crate) wkt: Option<Wkt>,
    pub(crate) geo_json: Option<GeoJson>,
    pub(crate) extras: Extras,
}

/// Returns the response with notes on what was discarded, or everything that is wrong with it.
pub(super) fn check<'a>(
    submission: &Submission,
    ticket: Option<&Ticket>,
    settings: &'a Settings,
    key: &ApiKey,
    now: Timestamp,
) -> Result<(Response<'a>, Vec<String>), Vec<Refusal>> {
    let malformed = submission.faults.messages().into_iter().map(Refusal::Malformed);
    let mut check = Check {
        submission,
        settings,
        refusals: malformed.collect(),
        notes: submission.notes.clone(),
    };
    let member =
        ticket.zip(submission.member.as_ref()).and_then(|(ticket, code)| ticket.member(code));
    if let Some(member) = member.filter(|member| !key.covers(&member.code)) {
        return Err(vec![Refusal::OutOfScope(member.code.to_string())]);
    }
    match (ticket, &submission.ticket) {
        (Some(ticket), _) => check.ticket(ticket, now),
        (None, Some(_)) => check.refusals.insert(0, Refusal::NoTicket),
        (None, None) => {}
    }
    let (party, code) = (
        ticket.zip(member).and_then(|(ticket, member)| check.party(ticket, member)),
        check.code(ticket),
    );
    let (references, (wkt, geo_json)) = (check.references(), check.geometry());
    check.lengths();
    match party.zip(code) {
        Some((party, code)) if check.refusals.is_empty() => {
            let (comment, session) = (submission.comment.clone(), submission.session.clone());
            let extras = Extras::default();
            Ok((
                Response { party, code, comment, session, references, wkt, geo_json, extras },
                check.notes,
            ))
        }
        _ => Err(check.refusals),
    }
}

struct Check<'a, 's> {
    submission: &'s Submission,
    settings: &'a Settings,
    refusals: Vec<Refusal>,
    notes: Vec<String>,
}

impl<'a> Check<'a, '_> {
    fn ticket(&mut self, ticket: &Ticket, now: Timestamp) {
        self.refusals.extend(ticket.is_cancelled.then_some(Refusal::Cancelled));
        self.refusals.extend(ticket.is_expired(now).then_some(Refusal::Expired));
        let unknown_member =
            self.submission.member.clone().filter(|code| ticket.member(code).is_none());
        self.refusals.extend(unknown_member.map(Refusal::NoMember));
    }

    fn party(&mut self, ticket: &Ticket, member: &Member) -> Option<Party> {
        let named = self.submission.facilities.as_ref()?;
        let is_listed = |name: &str| {
            member.facilities.iter().any(|own| own.name.as_ref().is_some_and(|own| own.is(name)))
        };
        let is_possible = |name: &str| member.names_its_own && name.parse::<FacilityName>().is_ok();
        let unknown = named.iter().filter(|name| !is_listed(name) && !is_possible(name));
        self.refusals.extend(unknown.take(MAX_WRONG_FACILITIES).cloned().map(Refusal::NoFacility));
        let chosen = member.facilities.iter().filter(|facility| facility.is_among(named));
        let mut facilities: Vec<_> = chosen.filter_map(|facility| facility.name.clone()).collect();
        let listed = facilities.len();
        for name in
            named.iter().filter(|name| is_possible(name)).filter_map(|name| name.parse().ok())
        {
            if !facilities.contains(&name) {
                facilities.push(name);
            }
        }
        let party = Party { member: member.code.clone(), facilities };
        if party.facilities.len() > listed && !ticket.has_room_for(&party) {
            let rule =
                Rule::Form("among those named before, because the ticket has no room for more");
            self.refusals.push(Refusal::OverLimit("facilities", rule));
        }
        Some(party)
    }

    fn code(&mut self, ticket: Option<&Ticket>) -> Option<&'a ResponseCode> {
        let action = self.submission.action.as_ref()?;
        let code = self.settings.code(action);
        let suits = |code| ticket.is_none_or(|it| Codes::for_ticket(it, self.settings).suits(code));
        self.refusals.extend(match code {
            None => Some(Refusal::UnknownAction(action.clone())),
            Some(code) if !Codes::for_any_ticket(self.settings).is_member_code(&code.code) => {
                Some(Refusal::SystemAction(code.code.to_string()))
            }
            Some(code) if !suits(code) => {
                let rule = Rule::Form(
                    "a code for this type of ticket: see ticketTypes at /response-codes",
                );
                Some(Refusal::OverLimit("invalid action: it", rule))
            }
            Some(code) if code.definition.comment_required && self.submission.comment.is_none() => {
                Some(Refusal::CommentRequired(code.code.to_string()))
            }
            Some(_) => None,
        });
        code
    }

    fn lengths(&mut self) {
        let exceeds =
            |text: &Option<String>, limit| text.as_ref().is_some_and(|t| t.chars().count() > limit);
        if exceeds(&self.submission.comment, self.settings.comment_max_length.into()) {
            self.refusals.push(Refusal::CommentTooLong(self.settings.comment_max_length));
        }
        if exceeds(&self.submission.session, MAX_SESSION) {
            self.refusals.push(Refusal::OverLimit("session", Rule::TooLong(MAX_SESSION)));
        }
    }

    fn references(&mut self) -> Vec<Reference> {
        let links = &self.submission.references;
        if !links.is_empty() && !self.settings.accept_references {
            let note =
                "Response accepted, but references are not supported and have been discarded";
            self.notes.push(note.to_owned());
            return Vec::new();
        }
        if links.len() > MAX_REFERENCES {
            self.refusals.push(Refusal::OverLimit("references", Rule::TooMany(MAX_REFERENCES)));
        }
        let references = links.iter().take(MAX_REFERENCES).zip(1..).filter_map(|(link, number)| {
            let mut refuse = |rule| self.refusals.push(Refusal::BadReference(number, rule));
            let name = link.name.as_deref().map(str::parse).transpose().map_err(&mut refuse);
            let url = link.url.parse().map_err(refuse);
            Some(Reference { name: name.ok()?, url: url.ok()? })
        });
        references.collect()
    }

    fn geometry(&mut self) -> (Option<Wkt>, Option<GeoJson>) {
        let Submission { wkt, geo_json, .. } = self.submission;
        if (wkt.is_some() || geo_json.is_some()) && !self.settings.accept_geometry {
            let note = "Response accepted, but geometry is not supported and has been discarded";
            self.notes.push(note.to_owned());
            return (None, None);
        }
        let mut refuse = |rule| self.refusals.push(Refusal::BadGeometry(rule));
        let wkt = wkt.as_ref().and_then(|text| text.parse().map_err(&mut refuse).ok());
        (wkt, geo_json.as_ref().and_then(|value| value.try_into().map_err(refuse).ok()))
    }
}
