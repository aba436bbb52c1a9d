//! `POST …/callback/<source>/<resource>?status=`: another provider says that its issue has changed.

use axum::http::StatusCode;
use issues::{Case, Configuration, IssueId, Occasion, Stage, Step};
use open311::Format;
use open311::draft::{Visit, issue_url};
use store::{ApiKey, Plan, Role, Service};
use web::{Operation, Path, Problem, Reply, Router};

const UNKNOWN: Problem = Problem::NotFound("issue");

pub(super) fn routes(version: &str) -> Router {
    let by_staff =
        |operation| describe(operation).does("Set a status by callback, as staff").key(Role::Staff);
    let by_peer =
        |operation| describe(operation).does("Set a forwarded issue's status by callback");
    Router::new()
        .post(&format!("/open311{version}/callback/{{*source}}"), from_staff, by_staff)
        .post(
            &format!("/open311/peer/{{secret}}{version}/callback/{{*source}}"),
            from_peer,
            by_peer,
        )
}

fn describe(operation: Operation) -> Operation {
    operation
        .note("The source is the other provider's host, and its path to the issue.")
        .needs::<issues::Status>("status", "It may also be in the query.")
        .answers(204, "The issue has that status now.")
}

/// Handles a peer's callback. The callback URL that we gave the peer contains a secret, which both
/// identifies the issue and authorises the change.
async fn from_peer(
    visit: Visit,
    Path((secret, _)): Path<(String, String)>,
) -> Result<Reply, Problem> {
    let (id, peer) = issues::forwarded_with(visit.call.store(), &secret, &visit.settings)
        .await?
        .ok_or(UNKNOWN)?;
    set_status(&visit, &id, &format!("peer {peer}"), None).await
}

async fn from_staff(visit: Visit, Path(source): Path<String>) -> Result<Reply, Problem> {
    let key = visit.call.key(Service::Issues, Role::Staff).await?;
    let mut segments = Format::split(&source).0.split('/');
    let (host, id) = segments.next().zip(segments.next_back()).ok_or(UNKNOWN)?;
    let id = issues::forwarded_as(visit.call.store(), host, id, &visit.settings)
        .await?
        .ok_or(UNKNOWN)?;
    set_status(&visit, &id, &key.id, Some(&key)).await
}

async fn set_status(
    visit: &Visit,
    id: &IssueId,
    by: &str,
    key: Option<&ApiKey>,
) -> Result<Reply, Problem> {
    let (call, mut form) = (&visit.call, visit.form());
    let stage = form.required("status", str::parse::<Stage>);
    form.finish()?;
    let configuration = call.store().settings::<Configuration>().await?;
    let plan = || async {
        let case = Case::find(call.store(), id).await?.ok_or(UNKNOWN)?;
        if key.is_some_and(|key| !case.is_covered_by(key)) {
            return Err(Problem::Forbidden("this is outside the key's scope".to_owned()));
        }
        // A callback can arrive more than once, and a repeat must not add to the history.
        let Some(stage) = stage.filter(|it| ![case.stage(), case.status.into()].contains(it))
        else {
            return Ok(Plan::new());
        };
        let occasion = Occasion::new(&configuration, issue_url(call, &case.id), call.now);
        let step = Step::new(&case, stage, by, call.now);
        let plan = case.record(step, &occasion).yielding(());
        Ok::<_, Problem>(call.audited(plan, "change-status", format!("issues/{id}"), &["status"]))
    };
    call.store().commit(plan).await?;
    Ok(Reply::empty(StatusCode::NO_CONTENT))
}
