//! Takes one 811 response in the Open Positive Response format: `POST /response` for the original
//! standard, and `POST /2025/response` for its revision.
//!
//! [`original`] and [`revised`] each pass their format's reader and reply, from the
//! `positive-response` crate, to the one handler here. So the same rules, in `locate`, apply to
//! both.

mod files;
pub mod original;
pub mod revised;

use axum::Extension;
use locate::{ForWork, Verdict};
use photos::Album;
pub use positive_response::{messages, serve};
use serde_json::Value;
use store::{Role, Service};
use web::{Call, Problem, Reply, Router};

/// With the album that the environment names.
pub fn router() -> Router {
    router_with(Album::from_env())
}

/// `album` keeps the files that come with responses.
pub fn router_with(album: Album) -> Router {
    serve(original::routes(), revised::routes()).layer(Extension(album))
}

async fn respond(
    call: Call,
    album: Option<Album>,
    body_limit: usize,
    read: fn(&Value) -> ForWork,
    render: fn(&Verdict) -> Reply,
) -> Result<Reply, Problem> {
    let key = call.key(Service::Locate, Role::Client).await?;
    let mut submission = read(&call.json(body_limit)?);
    let files =
        if album.is_some() { files::take(&call, &mut submission).await? } else { Vec::new() };
    call.commit_once(Service::Locate, || async {
        let plan = locate::respond_to_work(call.store(), &[&submission], &key, call.now).await?;
        for (album, file) in album.iter().cycle().zip(&files).filter(|_| !plan.is_empty()) {
            album.attach(file).await.map_err(Problem::failed)?;
        }
        let plan = positive_response::audited(&call, plan, &[&submission]);
        let reply = render(
            plan.outcome.first().ok_or_else(|| Problem::failed("a response got no verdict"))?,
        );
        Ok(plan.yielding(reply))
    })
    .await
}
