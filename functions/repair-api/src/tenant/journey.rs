//! The pages of a report, as far as the answers so far lead.

use notices::{Channel, Senders};
use pages::Control;
use repairs::{Answer, Contact, HazardKind, Priority, Property, Questions, Slot, SorCode};
use validation::{Postcode, Text};
use web::{Params, Problem};

use super::Site;
use super::step::{Question, Step};

/// Each is a choice's value, and the ids of its label and of what to do about it.
const DANGERS: [(&str, &str, &str); 4] = [
    ("gas", "tenant-gas", "tenant-gas-advice"),
    ("supply", "tenant-supply", "tenant-ring-advice"),
    ("insecure", "tenant-insecure", "tenant-ring-advice"),
    ("other", "tenant-other-danger", "tenant-ring-advice"),
];

pub(super) struct Journey<'a> {
    site: &'a Site<'a>,
    params: &'a Params,
    /// Only the last can be unanswered.
    pub(super) steps: Vec<Step>,
}

/// Why a journey has no report to raise.
pub(super) enum Stop {
    Unanswered,
    /// What to do instead, and any number to ring.
    Advice(String, Option<String>),
    Failed(Problem),
}

impl From<store::Error> for Stop {
    fn from(error: store::Error) -> Self {
        Self::Failed(error.into())
    }
}

pub(super) struct Report<'a> {
    pub(super) home: Property,
    pub(super) problem: Text<4000>,
    pub(super) priority: Priority,
    pub(super) job: Option<SorCode>,
    pub(super) hazard: Option<&'a HazardKind>,
    pub(super) contact: Contact,
    pub(super) notify: Option<Channel>,
    pub(super) slot: Option<Slot>,
}

impl<'a> Journey<'a> {
    pub(super) fn new(site: &'a Site<'a>, params: &'a Params) -> Self {
        Self { site, params, steps: Vec::new() }
    }

    pub(super) async fn walk(&mut self, is_photo_bad: bool) -> Result<Report<'a>, Stop> {
        let (call, settings) = (self.site.visit.call, &self.site.settings);
        self.danger()?;
        let home = self.home().await?;
        let (ending, trail) = self.questions(&*Questions::load(call.store()).await?)?;
        let named = ending.as_ref().and_then(|it| settings.hazard_kind(it.hazard.as_ref()?));
        let (description, is_damp) = self.details(named.is_none(), is_photo_bad)?;
        let (contact, notify) = self.contact()?;
        let priority = ending.as_ref().and_then(|it| it.priority).unwrap_or(Priority::N);
        // A code that has since been deleted leaves the repair to triage.
        let job = match ending.and_then(|it| it.sor_code) {
            Some(code) => {
                call.store().get::<SorCode>(&SorCode::key_of(&code)).await?.map(|it| it.record)
            }
            None => None,
        };
        let slot = match job.as_ref().filter(|_| !priority.is_emergency()) {
            Some(job) => self.slot(job).await?,
            None => None,
        };
        let problem = Text::cut(&format!("{description}\n\n{trail}")).ok_or(Stop::Unanswered)?;
        let hazard = named.or(settings.hazard_kinds.first().filter(|_| is_damp));
        Ok(Report { home, problem, priority, job, hazard, contact, notify, slot })
    }

    fn add<T>(&mut self, step: Step, outcome: Option<T>) -> Result<T, Stop> {
        let outcome = outcome.filter(|_| step.is_answered());
        self.steps.push(step);
        outcome.ok_or(Stop::Unanswered)
    }

    fn ask(&self, name: &str, label: &str, control: Control) -> Question {
        Question::new(name, self.site.text(label), control)
    }

    /// Reads what was typed. `fault` is the id of the message for anything that is not a `T`.
    fn read<T: TryFrom<String>>(&self, question: &mut Question, fault: &str) -> Option<T> {
        question.answer = self.params.get(&question.name).map(|text| text.replace("\r\n", "\n"));
        let value = question.answer.clone().and_then(|text| T::try_from(text).ok());
        let is_skipped = question.optional.is_some() && question.answer.is_none();
        question.error = (value.is_none() && !is_skipped).then(|| self.site.text(fault));
        value
    }

    fn danger(&mut self) -> Result<(), Stop> {
        let site = self.site;
        let phone =
            |value| if value == "gas" { &*site.settings.gas_phone } else { site.emergency_phone() };
        let ring = |value| Some(site.visit.language.with("tenant-ring-now", "phone", phone(value)));
        let dangers =
            DANGERS.map(|(value, label, _)| (value.to_owned(), site.text(label), ring(value)));
        let choices =
            dangers.into_iter().chain([("none".to_owned(), site.text("tenant-no-danger"), None)]);
        let mut question = self.ask("danger", "tenant-danger", Control::Radios);
        question.hint = Some(site.text("tenant-danger-hint"));
        let chosen = question.choose(site, self.params, choices.collect());
        match DANGERS.get(self.add(Step::of(question), chosen)?) {
            Some((value, _, advice)) => {
                Err(Stop::Advice(site.text(advice), Some(phone(value).to_owned())))
            }
            None => Ok(()),
        }
    }

    /// It shows a postcode's addresses, and nothing else about them.
    async fn home(&mut self) -> Result<Property, Stop> {
        let mut question =
            self.ask("postcode", "tenant-postcode", Control::Line("text", Some("postal-code")));
        let mut homes = Vec::new();
        if let Some(postcode) = self.read::<Postcode>(&mut question, "tenant-postcode-bad") {
            homes = Property::in_postcode(self.site.visit.call.store(), &postcode).await?;
            homes.retain(|home| home.maintainable);
            question.error =
                homes.is_empty().then(|| self.site.with_phone("tenant-postcode-unknown"));
        }
        self.add(Step::of(question), Some(()))?;
        let mut question = self.ask("home", "tenant-home", Control::Radios);
        question.hint = Some(self.site.with_phone("tenant-home-hint"));
        let choices = homes
            .iter()
            .map(|it| (it.property_reference.to_string(), it.address.to_string(), None));
        let chosen = question.choose(self.site, self.params, choices.collect());
        Ok(homes.swap_remove(self.add(Step::of(question), chosen)?))
    }

    /// The answer that ends the landlord's questions, and all that was asked and answered.
    fn questions(&mut self, tree: &Questions) -> Result<(Option<Answer>, String), Stop> {
        let (mut next, mut last, mut trail) = (tree.first(), None, String::new());
        while let Some(id) = next {
            let answers = tree.answers_to(id);
            let text = answers.iter().find_map(|it| it.text.as_deref()).unwrap_or_default();
            let mut question =
                Question::new(&format!("q.{}", id.canonical()), text.to_owned(), Control::Radios);
            let choices =
                answers.iter().map(|it| (it.answer.to_string(), it.answer.to_string(), None));
            let chosen = question.choose(self.site, self.params, choices.collect());
            let answer = answers[self.add(Step::of(question), chosen)?];
            if let Some(advice) = &answer.advice {
                return Err(Stop::Advice(advice.to_string(), None));
            }
            trail += &format!("{text} {}\n", answer.answer);
            (next, last) = (answer.next.as_ref(), Some(answer));
        }
        Ok((last.cloned(), trail))
    }

    /// Everybody is asked about damp and mould, so that no gap in the landlord's questions can miss it.
    fn details(&mut self, asks_damp: bool, is_photo_bad: bool) -> Result<(Text<2000>, bool), Stop> {
        let site = self.site;
        let mut description = self.ask("description", "tenant-description", Control::Lines);
        description.hint = Some(site.text("tenant-description-hint"));
        let text = self.read(&mut description, "tenant-description-bad");
        let mut damp = self.ask("damp", "tenant-damp", Control::Radios);
        let yes_or_no = [("yes", "tenant-yes"), ("no", "tenant-no")]
            .map(|(it, id)| (it.to_owned(), site.text(id), None));
        let is_damp = damp.choose(site, self.params, yes_or_no.into()) == Some(0);
        let mut photo = self.ask("photo", "tenant-photo", Control::Photo);
        photo.optional = Some(site.text("form-optional"));
        photo.answer = self.params.get("kept").map(|_| site.text("tenant-photo-added"));
        photo.hint = Some(site.text(if photo.answer.is_some() {
            "tenant-photo-again"
        } else {
            "tenant-photo-hint"
        }));
        photo.error = is_photo_bad.then(|| site.text("report-bad-photo"));
        let mut removal = self.ask("remove", "tenant-photo-added", Control::Boxes);
        removal.choices = vec![("yes".to_owned(), site.text("tenant-photo-remove"), None)];
        let removal = photo.answer.is_some().then_some(removal);
        let questions = [Some(description), asks_damp.then_some(damp), Some(photo), removal];
        let (id, title) = ("details".to_owned(), Some(site.text("tenant-details")));
        let step = Step {
            id,
            title,
            questions: questions.into_iter().flatten().collect(),
            has_later_slots: false,
        };
        self.add(step, text.map(|text| (text, is_damp)))
    }

    fn contact(&mut self) -> Result<(Contact, Option<Channel>), Stop> {
        let (site, senders) = (self.site, Senders::current());
        let mut name = self.ask("name", "tenant-name", Control::Line("text", Some("name")));
        let mut phone = self.ask("phone", "report-phone", Control::Line("tel", Some("tel")));
        let mut email = self.ask("email", "report-email", Control::Line("email", Some("email")));
        email.optional = Some(site.text("form-optional"));
        let (who, number) =
            (self.read(&mut name, "tenant-name-bad"), self.read(&mut phone, "tenant-phone-bad"));
        let address = self.read(&mut email, "tenant-email-bad");
        let contact = who.zip(number).map(|(who, number)| Contact::new(who, number, address));

        let ways = [
            (Some(Channel::Text), "text", "report-notify-text"),
            (Some(Channel::Email), "email", "report-notify-email"),
            (None, "no", "report-notify-no"),
        ];
        let ways: Vec<_> =
            ways.into_iter().filter(|(way, ..)| way.is_none_or(|it| senders.has(it))).collect();
        let mut notify = self.ask("notify", "tenant-notify", Control::Radios);
        notify.hint = Some(site.text("report-notify-hint"));
        let choices = ways.iter().map(|(_, value, id)| ((*value).to_owned(), site.text(id), None));
        let channel =
            notify.choose(site, self.params, choices.collect()).and_then(|index| ways[index].0);
        let is_reachable = |channel| {
            contact
                .iter()
                .all(|it| it.address(channel).and_then(|it| senders.address(it)).is_some())
        };
        match channel.filter(|channel| !is_reachable(*channel)) {
            Some(Channel::Email) => email.error = Some(site.text("report-notify-bad-email")),
            Some(Channel::Text) => phone.error = Some(site.text("report-notify-bad-phone")),
            None => {}
        }
        let questions =
            [name, phone, email].into_iter().chain((ways.len() > 1).then_some(notify)).collect();
        let step = Step {
            id: "contact".to_owned(),
            title: Some(site.text("tenant-contact")),
            questions,
            has_later_slots: false,
        };
        self.add(step, contact.map(|contact| (contact, channel)))
    }

    async fn slot(&mut self, job: &SorCode) -> Result<Option<Slot>, Stop> {
        let call = self.site.visit.call;
        let offers =
            repairs::offers(call.store(), &job.supplier_reference, &job.sor_code, call.now).await?;
        // Somebody whose slot was the last must still be told that it has gone.
        if offers.is_empty() && self.params.get("slot").is_none() {
            return Ok(None);
        }
        let (question, slot, has_later_slots) =
            Question::slot(self.site, self.params, &offers, Some("tenant-no-slot"));
        self.add(Step { has_later_slots, ..Step::of(question) }, slot)
    }
}
