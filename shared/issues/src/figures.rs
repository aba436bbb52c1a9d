//! How many reports are opened and closed, and how quickly.

use std::collections::BTreeMap;

use jiff::Timestamp;
use messages::Language;
use store::{ApiKey, Error, Range, Service, Store};
use tallies::{Chart, Counted, Counts, Facts, Period, Shape};
use validation::{Code, Zone};

use crate::privacy::PrivateServices;
use crate::{
    Case, Configuration, District, DistrictCode, Issue, ServiceCode, ServiceDefinition, Stage,
    Status, TeamCode,
};

// The places of a row's counts. Duplicates are not timed, because closing one is no work.
const OPENED: usize = 0;
const CLOSED: usize = 1;
const TIMED: usize = 2;
const SECONDS: usize = 3;
const WITH_TARGET: usize = 4;
const ON_TIME: usize = 5;

// A row's name is one of these, and then a code.
const PUBLIC: char = '+';
const WITHHELD: char = '-';

/// A report counts in this many districts at most, which keeps it within one transaction.
const MAX_DISTRICTS: usize = 10;

/// The service's issues, as they are counted. Those that staff have hidden are not.
#[non_exhaustive]
pub struct Figures;

/// All of an issue that its facts depend on.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Countable {
    created_at: Timestamp,
    closed_at: Option<Timestamp>,
    expected_at: Option<Timestamp>,
    is_duplicate: bool,
    service: ServiceCode,
    team: Option<TeamCode>,
    position: Option<validation::Position>,
    visibility: crate::Visibility,
}

impl Case {
    /// When it was last closed. A later note on a closed issue does not move that.
    pub fn closed_at(&self) -> Option<Timestamp> {
        let at = self.handling.closed_at.or(self.status_at).unwrap_or(self.updated_at);
        (self.status == Status::Closed).then_some(at.max(self.created_at))
    }

    pub(crate) fn countable(&self) -> Countable {
        Countable {
            created_at: self.created_at,
            closed_at: self.closed_at(),
            expected_at: self.expected_at,
            is_duplicate: self.stage() == Stage::Duplicate,
            service: self.report.service(),
            team: self.team().cloned(),
            position: self.report.position,
            visibility: self.visibility(),
        }
    }
}

impl Countable {
    fn facts(&self, districts: &[DistrictCode], zone: &Zone) -> Facts {
        let (mut facts, team) = (Facts::default(), self.team.as_ref().map(Code::canonical));
        let sign = match self.visibility {
            crate::Visibility::Hidden => return facts,
            crate::Visibility::Public => PUBLIC,
            _ => WITHHELD,
        };
        let districts =
            districts.iter().take(MAX_DISTRICTS).map(|code| ("district", code.canonical()));
        let mut rows = Vec::from_iter(districts);
        rows.extend(rows.is_empty().then(|| ("district", String::new())));
        rows.extend([("service", self.service.canonical()), ("team", team.unwrap_or_default())]);
        for (dimension, code) in rows {
            let row = format!("{sign}{code}");
            facts.add((self.created_at, zone), dimension, &row, &[1]);
            let Some(closed_at) = self.closed_at else { continue };
            let seconds = closed_at.duration_since(self.created_at).as_secs();
            let is_on_time = self.expected_at.map(|expected| closed_at <= expected);
            let counts =
                [0, 1, 1, seconds, is_on_time.is_some().into(), (is_on_time == Some(true)).into()];
            facts.add(
                (closed_at, zone),
                dimension,
                &row,
                if self.is_duplicate { &counts[..TIMED] } else { &counts },
            );
        }
        facts
    }
}

impl Counted for Figures {
    const SERVICE: Service = Service::Issues;
    type Record = Issue;

    fn all() -> Range {
        Issue::newest(None, None, None)
    }

    fn id(issue: &Issue) -> String {
        issue.id.canonical()
    }

    async fn basis(store: &Store) -> Result<String, Error> {
        let zone = store.current_settings::<Configuration>().await?.time_zone.clone();
        Ok(format!("{} {:?}", String::from(zone), PrivateServices::read(store).await?.0))
    }

    async fn facts(store: &Store, ids: &[String]) -> Result<Vec<Facts>, Error> {
        let (ids, settings) = (
            Vec::from_iter(ids.iter().map(Code::known)),
            store.current_settings::<Configuration>().await?,
        );
        let cases = Case::named(store, &ids).await?;
        let districts =
            District::around(store, &Vec::from_iter(cases.iter().map(|it| it.report.position)))
                .await?;
        let facts = |(case, districts): (&Case, Vec<_>)| {
            (case.id.clone(), case.countable().facts(&districts, &settings.time_zone))
        };
        let mut facts: BTreeMap<_, _> = cases.iter().zip(districts).map(facts).collect();
        Ok(ids.iter().map(|id| facts.remove(id).unwrap_or_default()).collect())
    }
}

impl Figures {
    /// The charts for a staff key, or else for the public, who get only public reports. A key that is
    /// scoped to teams gets only theirs.
    pub async fn charts(
        store: &Store,
        period: &Period,
        configuration: &Configuration,
        key: Option<&ApiKey>,
        language: &Language,
    ) -> Result<Vec<Chart>, Error> {
        let code_of = |row: &str| {
            let code = row.strip_prefix(PUBLIC).or(key.and(row.strip_prefix(WITHHELD)))?;
            key.is_none_or(|key| key.covers(code)).then(|| code.to_owned())
        };
        let (say, weeks) =
            (|id: &str| language.text(id), period.by_week("team", |row| code_of(row).is_some()));
        let count = |place| move |counts: &Counts| Some(counts.get(place) as f64);
        let by_week =
            Chart::new("weeks", say("figures-weeks"), Shape::Columns, say("figures-week"))
                .listing(say("figures-opened"), &weeks, count(OPENED))
                .drawn()
                .listing(say("figures-closed"), &weeks, count(CLOSED))
                .drawn();
        let breakdown = |id: &'static str, names: Vec<(String, String)>| {
            let names = BTreeMap::from_iter(
                names.into_iter().chain([(String::new(), say("figures-none"))]),
            );
            let mut rows = period.by_row(id, |row| {
                code_of(row).map(|code| names.get(&code).cloned().unwrap_or(code))
            });
            rows.sort_by_key(|(_, counts)| -counts.get(OPENED));
            Chart::new(
                id,
                say(&format!("figures-by-{id}")),
                Shape::Bars,
                say(&format!("figures-{id}")),
            )
            .listing(say("figures-opened"), &rows, count(OPENED))
            .listing(say("figures-closed"), &rows, count(CLOSED))
            .listing(say("figures-days"), &rows, |it| Some(it.ratio(SECONDS, TIMED)? / 86_400.0))
            .drawn()
            .sharing(say("figures-on-time"), &rows, |it| it.ratio(ON_TIME, WITH_TARGET))
        };
        let teams =
            configuration.teams.iter().map(|(code, it)| (code.canonical(), it.name.to_string()));
        let mut charts = vec![by_week, breakdown("team", teams.collect())];
        if key.is_none_or(|key| key.covers("*")) {
            let services = ServiceDefinition::list(store)
                .await?
                .into_iter()
                .map(|it| it.translated(language.tag()));
            charts.push(breakdown(
                "service",
                services
                    .map(|it| (it.service_code.canonical(), it.service_name.to_string()))
                    .collect(),
            ));
            let districts = store.all::<District>(District::all()).await?.into_iter();
            let names = districts
                .map(|it| (it.code.canonical(), it.name.as_deref().unwrap_or(&it.code).to_owned()));
            charts.push(breakdown("district", names.collect()));
        }
        // A city without teams or districts would get a chart of one row.
        let none = say("figures-none");
        charts.retain(|chart| chart.rows.iter().any(|row| row.name != none));
        Ok(charts)
    }
}
