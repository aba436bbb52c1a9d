//! `/notices/{service}/{token}`: the page on which a recipient confirms an address or unsubscribes.
//! Each service that sends notices mounts it, since only that service may read its table.
//!
//! A GET changes nothing, because mail scanners open links. The token is all the proof that a POST
//! needs, so a mail program can unsubscribe without cookies, as RFC 8058 asks.
//!
//! This crate is internal to Civicline: its items may change in any release.

use askama::Template;
use axum::http::{StatusCode, header};
use notices::{Block, Choice, Consent, Mailbox, Origin, Recipient, Subject};
use schemars::JsonSchema;
use serde::Serialize;
use store::{Service, Stored};
use validation::Fault;
use web::{Call, ErrorForm, Operation, Params, Path, Problem, Reply, Router, Visitor};

const SITE: (&str, &str) = ("consent-site", "/");

pub fn mount(service: Service, router: Router) -> Router {
    mount_with_page(service, None, router)
}

/// `own_page` is the path under which a recipient's token opens a page of the service's own. A follower
/// is taken there once they have confirmed.
pub fn mount_with_page(service: Service, own_page: Option<&'static str>, router: Router) -> Router {
    let routes = Router::new()
        .get("/{token}", move |call, Path(token)| show(call, service, own_page, token), describe)
        .post(
            "/{token}",
            move |call, Path(token)| choose(call, service, own_page, token),
            describe_choosing,
        );
    router.nest(&format!("/notices/{service}"), routes.with_errors(ERRORS))
}

#[derive(Template)]
#[template(path = "consent.html")]
struct ConsentPage<'a> {
    visit: Visitor<'a>,
    to: &'a Recipient,
    mailbox: &'a Mailbox,
    own_page: Option<String>,
}

impl ConsentPage<'_> {
    fn is_on(&self) -> bool {
        self.mailbox.block.is_none() && self.to.consent == Consent::Given
    }

    fn is_asking(&self) -> bool {
        self.mailbox.block.is_none() && self.to.consent == Consent::Unconfirmed
    }

    /// A bounce or a complaint is not the recipient's to undo here.
    fn is_barred(&self) -> bool {
        self.mailbox.block > Some(Block::Unsubscribed)
    }

    fn title(&self) -> String {
        self.visit.text(match (self.is_asking(), self.is_on()) {
            (true, _) => "consent-ask",
            (_, true) => "consent-on",
            _ => "consent-off",
        })
    }

    fn subjects(&self) -> Vec<String> {
        let name = |it: &Subject| {
            self.visit.language.with(&format!("about-{}", it.collection()), "id", it.record())
        };
        [&self.to.subject].into_iter().chain(self.to.also_invited(self.mailbox)).map(name).collect()
    }
}

fn page_of(to: &Recipient, own_page: Option<&str>) -> Option<String> {
    own_page.filter(|_| to.origin != Origin::Listed).map(|path| format!("{path}/{}", to.token()))
}

async fn find(call: &Call, service: Service, token: &str) -> Result<Stored<Recipient>, Problem> {
    Recipient::by_token(call.store(), service, token, call.now)
        .await?
        .ok_or(Problem::NotFound("link"))
}

async fn show(
    call: Call,
    service: Service,
    own_page: Option<&str>,
    token: String,
) -> Result<Reply, Problem> {
    let to = find(&call, service, &token).await?;
    let mailbox = Mailbox::load(call.store(), service, &to.address).await?;
    let mut visit = Visitor::of(&call, SITE);
    if !visit.is_chosen {
        visit.language = to.language();
    }
    let page = ConsentPage { visit, to: &to, mailbox: &mailbox, own_page: page_of(&to, own_page) };
    Ok(visit
        .page(StatusCode::OK, &page.title(), &page)
        .header(header::CACHE_CONTROL, "no-store")
        .header(header::REFERRER_POLICY, "no-referrer"))
}

async fn choose(
    call: Call,
    service: Service,
    own_page: Option<&str>,
    token: String,
) -> Result<Reply, Problem> {
    let params = call.form_params(web::SMALL_BODY).await?;
    let is_one_click = params.get("List-Unsubscribe").is_some();
    let plan = || async {
        let to = find(&call, service, &token).await?;
        let choice = match params.get("choice") {
            _ if is_one_click => to.one_click(),
            Some("start") => Choice::Start,
            Some("stop") => Choice::StopThis,
            Some("stop-all") => Choice::StopAll,
            _ => {
                return Err(Problem::from(Fault::new(
                    "/choice",
                    "must be start, stop or stop-all",
                )));
            }
        };
        let is_onward = choice == Choice::Start && to.interest.is_some();
        let link = page_of(&to, own_page).filter(|_| is_onward).unwrap_or_else(|| to.link());
        Ok(choice.plan(call.store(), to, call.now).await?.yielding(link))
    };
    let link = call.store().commit(plan).await?;
    // RFC 8058 forbids a redirect.
    Ok(match is_one_click {
        true => Reply::empty(StatusCode::OK),
        false => Reply::see_other(Visitor::of(&call, SITE).link(&link, Params::default())),
    })
}

const ERRORS: ErrorForm = ErrorForm {
    word: failure,
    describe: |operation| operation.fails_with::<Failure>().as_a("text/html"),
};

#[derive(Serialize, JsonSchema)]
struct Failure {
    message: String,
}

#[derive(Template)]
#[template(source = "<h1>{{ title }}</h1><p>{{ hint }}</p>", ext = "html")]
struct FailurePage {
    title: String,
    hint: String,
}

fn failure(call: &Call, problem: &Problem) -> Reply {
    if !call.preferred([("application/json", false), ("text/html", true)]) {
        return Reply::json(problem.status(), &Failure { message: problem.to_string() });
    }
    let visit = Visitor::of(call, SITE);
    let ids = match problem.status().is_server_error() {
        true => ["form-problem", "consent-failed"],
        false => ["consent-unknown", "consent-unknown-hint"],
    };
    let [title, hint] = ids.map(|id| visit.text(id));
    visit.page(problem.status(), &title.clone(), &FailurePage { title, hint })
}

fn describe(operation: Operation) -> Operation {
    operation
        .does("The page on which to confirm or stop emails and texts")
        .answers(200, "The page. Opening it changes nothing.")
        .as_a("text/html")
}

fn describe_choosing(operation: Operation) -> Operation {
    operation
        .does("Confirm or stop emails and texts")
        .takes::<String>("choice", "start, stop or stop-all.")
        .takes::<String>("List-Unsubscribe", "What a mail program sends, in place of a choice.")
        .answers(200, "A mail program's request is done.")
        .answers(303, "Done: back to the page.")
}
