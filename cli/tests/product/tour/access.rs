//! Every route against every kind of key, and people with each level and scope.

use staff::Level::{self, Administrator, Editor, Viewer};
use store::Role::{self, Client, Staff};
use store::Service::{self, Issues, Locate, Registry, Repairs};

use super::{Stop, Tour};
use crate::request::Caller;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Key {
    Absent,
    Wrong,
    Revoked,
    Good(Service, Role, Scope),
    /// Somebody who is signed in, with two rights in a service.
    Person(Service, [(Level, Scope); 2]),
}

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
enum Scope {
    Other,
    Own,
    All,
}

impl Tour {
    /// The table's rows, and one for each OPTIONS and each suffix. Fails if a route has none.
    pub(super) async fn every_route(&self) -> Vec<Stop> {
        let mut all = self.stops.clone();
        for route @ (method, template) in self.app.documented().await.keys() {
            let (bare, suffix) = template
                .rsplit_once('.')
                .filter(|(bare, _)| {
                    template.starts_with("/open311")
                        && !["/open311/addresses", "/open311/pins"].contains(bare)
                })
                .unwrap_or((template, ""));
            // These two need a provider, and have tests of their own.
            if ["/auth/sign-in", "/auth/callback"].contains(&&**template) {
                continue;
            }
            let row = |method: &str| {
                self.stops.iter().find(|stop| stop.is_for(&(method.to_owned(), bare.to_owned())))
            };
            if method == "OPTIONS" {
                // Whoever can see an item can ask what is possible with it.
                let item = self.stops.iter().find(|stop| {
                    stop.is_for(&("GET".into(), bare.split("/operations").next().unwrap().into()))
                });
                let (item, own) = item
                    .zip(row("GET").or(row("POST")))
                    .unwrap_or_else(|| unreachable!("{route:?} has no row"));
                all.push(Stop {
                    method: method.clone(),
                    body: String::new(),
                    access: item.access.clone(),
                    ..own.clone()
                });
                continue;
            }
            let row =
                row(method).unwrap_or_else(|| unreachable!("{route:?} has no row in routes.txt"));
            if !suffix.is_empty() {
                all.push(Stop { target: row.target.replacen(bare, template, 1), ..row.clone() });
            }
        }
        all
    }

    async fn keys(&mut self, service: Service) -> Vec<(Key, Caller)> {
        let app = &self.app;
        let mut keys = vec![
            (Key::Absent, app.anyone()),
            (Key::Wrong, Caller::new(&app.url, Some("cvl_wrong"))),
            (Key::Revoked, app.key(service, Staff, |key| key.revoked_at = Some(app.now())).await),
        ];
        for of in Service::ALL {
            keys.extend([
                (Key::Good(of, Client, Scope::All), app.client(of)),
                (Key::Good(of, Staff, Scope::All), app.staff(of)),
            ]);
        }
        for role in [Client, Staff].into_iter().filter(|role| service != Issues || *role == Staff) {
            for (scope, codes) in
                [(Scope::Own, "GAS01,XYZ01,DC,00000127,roads"), (Scope::Other, "ZZZ,WY")]
            {
                keys.push((
                    Key::Good(service, role, scope),
                    app.scoped(service, role, codes).await,
                ));
            }
        }
        let other = if service == Issues { Repairs } else { Issues };
        let mut people = vec![(other, [(Administrator, Scope::All); 2])];
        for level in [Viewer, Editor, Administrator] {
            people.push((service, [(level, Scope::All); 2]));
            people.extend([Scope::Own, Scope::Other].map(|scope| (service, [(level, scope); 2])));
        }
        // One right's level must not combine with the other's scope.
        people.push((service, [(Viewer, Scope::All), (Administrator, Scope::Other)]));
        for (number, (of, rights)) in people.into_iter().enumerate() {
            let (id, person) = app.signed_in(&format!("P{number}")).await;
            for (level, scope) in rights {
                let codes = [["ZZZ", "WY"], ["GAS01", "DC"], ["*"; 2]][scope as usize];
                let codes = if scope == Scope::Own {
                    vec!["XYZ01", "00000127", "roads", codes[0], codes[1]]
                } else {
                    codes.into()
                };
                app.grant(of, serde_json::json!({"person": id, "level": level, "scope": codes}))
                    .await;
            }
            keys.push((Key::Person(of, rights), person));
        }
        self.start[service as usize] = self.stored(service).await;
        keys
    }
}

impl Stop {
    fn role(&self) -> &str {
        self.access
            .split('/')
            .next()
            .map(|role| if role == "admin" { "staff" } else { role })
            .unwrap()
    }
}

/// The status that keeps a key out, if it is to be kept out.
fn refusal(stop: &Stop, key: Key) -> Option<u16> {
    let role = if stop.role() == "staff" { Staff } else { Client };
    let scope = match stop.access.rsplit('/').next() {
        Some("all") => Scope::All,
        Some("own") => Scope::Own,
        _ => Scope::Other,
    };
    let level = match stop.writes() {
        _ if stop.access.starts_with("admin") => Administrator,
        true => Editor,
        false => Viewer,
    };
    let is_desk = stop.target.starts_with("/members/") && !stop.target.ends_with("/outstanding");
    let takes_session =
        is_desk || ["/manage", "/repairs/photos"].iter().any(|it| stop.target.starts_with(it));
    match key {
        _ if stop.access == "anyone" => None,
        // The tour's client key made that request, and a team's key is for other requests.
        Key::Good(Issues, Staff, Scope::Other)
            if stop.writes() && stop.target.contains("/servicerequestupdates") =>
        {
            Some(403)
        }
        Key::Person(service, rights) if takes_session => {
            let is_enough = |(has_level, has_scope): &(Level, Scope)| {
                *has_level >= level && *has_scope >= scope
            };
            (Some(service) != stop.service || !rights.iter().any(is_enough)).then_some(403)
        }
        Key::Good(service, has_role, has_scope)
            if Some(service) == stop.service && has_role >= role && has_scope >= scope =>
        {
            None
        }
        Key::Good(..) => Some(403),
        _ if stop.target.starts_with("/open311/v2") => Some(403),
        _ => Some(401),
    }
}

async fn check(service: Service) {
    let mut tour = Tour::new().await;
    let (keys, mut wrong) = (tour.keys(service).await, Vec::new());
    for stop in
        tour.every_route().await.iter().filter(|stop| stop.service.unwrap_or(Registry) == service)
    {
        // The site's routes take no key at all, and are slow to build.
        for (key, caller) in keys.iter().take(if stop.service.is_some() { usize::MAX } else { 2 }) {
            let answer = stop.by(caller).await;
            let is_stranger =
                matches!(key, Key::Good(.., Scope::Other) | Key::Person(_, [(_, Scope::Other), _]))
                    && stop.access != "anyone";
            let is_unwanted =
                !matches!(key, Key::Absent) && !matches!(key, Key::Good(of, ..) if *of == service);
            let is_right = match refusal(stop, *key) {
                Some(status) => answer.status == status,
                // A public route may ignore a bad key, or refuse it.
                None => answer.status < 400 || is_unwanted && [401, 403].contains(&answer.status),
            };
            // Any team may take a report by phone, since it goes where the rules send it.
            let is_for_all = stop.writes()
                && (stop.access.ends_with("part")
                    || stop.target == "/open311/v2/requests"
                    || stop.target.starts_with("/open311/v2/requests."));
            let is_kept_out = is_stranger && !is_for_all || answer.status >= 400;
            let has_stored = stop.writes() && tour.rewind(service).await != *tour.start(service);
            // What is outside a key's scope. Private data has a test of its own.
            let has_told = ["Mill Road", "Foundry", "Larch", "Fictional", "/DC", "Tallow", "Quill"]
                .iter()
                .any(|fact| answer.text.contains(fact));
            let is_scoped = stop.service.is_some() && !stop.target.starts_with("/open311");
            if !is_right || is_kept_out && (has_stored || has_told && is_scoped) {
                wrong.push(format!(
                    "{} {} with {key:?}: {} {:.80}",
                    stop.method, stop.target, answer.status, answer.text
                ));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[tokio::test]
async fn locate_lets_in_only_the_keys_in_the_table() {
    check(Locate).await;
}

#[tokio::test]
async fn issues_lets_in_only_the_keys_in_the_table() {
    check(Issues).await;
}

#[tokio::test]
async fn repairs_lets_in_only_the_keys_in_the_table() {
    check(Repairs).await;
}

#[tokio::test]
async fn the_registry_and_the_site_let_in_only_the_keys_in_the_table() {
    check(Registry).await;
}

#[tokio::test]
async fn the_reference_names_the_role_that_the_table_does() {
    let tour = Tour::new().await;
    let stops = tour.every_route().await;
    for (route, operation) in tour.app.documented().await {
        let Some(stop) = stops.iter().find(|stop| stop.is_for(&route)) else {
            assert!(route.1.starts_with("/auth"));
            continue;
        };
        let role = operation["security"][0]["bearer"][0].as_str().unwrap_or("anyone");
        assert_eq!(stop.role(), role, "{route:?}");
    }
}
