//! `/members` itself: signing in and out, and choosing a member.

use std::collections::BTreeSet;

use askama::Template;
use axum::http::{Method, StatusCode, header};
use axum::response::{AppendHeaders, IntoResponse, Response};
use locate::MemberProfile;
use pages::{Control, Field};
use store::Service;
use web::{Call, Operation, Problem, Reply, escape, segment};

use super::clerk::COOKIE;
use super::{Clerk, ROOT, plain_page};

/// A phone that is lost stays signed in for no longer than a long shift.
const COOKIE_SECONDS: u32 = 12 * 60 * 60;
const ATTEMPTS_PER_MINUTE: u32 = 60;
const MAX_LISTED: usize = 500;

#[derive(Template)]
#[template(path = "desk/sign_in.html")]
struct SignInPage<'a> {
    call: &'a Call,
    /// The path and query to go on to.
    destination: String,
    key: Field<'a>,
}

pub(super) fn sign_in_page(
    call: &Call,
    status: StatusCode,
    refusal: Option<(&str, &str)>,
) -> Reply {
    let here = format!("{}?{}", call.path, call.query);
    let here = if call.method == Method::GET { here.trim_end_matches('?') } else { ROOT };
    let (error, destination) = refusal.unzip();
    let key = Field {
        error,
        ..Field::new(
            "key",
            "Your utility's key",
            Control::Line("password", Some("current-password")),
        )
    };
    let page = SignInPage { call, destination: destination.unwrap_or(here).to_owned(), key };
    let reply = plain_page(call, status, "Sign in", &page);
    // A link in an email comes without our cookies. Asking again from our own page brings them.
    let is_from_elsewhere =
        call.method == Method::GET && call.header("sec-fetch-site") == Some("cross-site");
    if is_from_elsewhere {
        reply.header(header::REFRESH, format!("0; url={}", call.url(here)))
    } else {
        reply
    }
}

#[derive(Template)]
#[template(path = "desk/account.html")]
struct AccountPage<'a> {
    call: &'a Call,
    clerk: Clerk,
    /// Each code, and its name if the centre has listed it.
    members: Vec<(String, String)>,
}

pub(super) async fn enter(call: Call) -> Result<Reply, Problem> {
    let clerk = match Clerk::of(&call).await {
        Err(Problem::Unauthorized) => return Ok(sign_in_page(&call, StatusCode::OK, None)),
        clerk => clerk?,
    };
    let (params, has_all) = (call.query_params()?, clerk.reader.covers("*"));
    // Two of a person's rights can name the same member.
    let codes = BTreeSet::from_iter(clerk.reader.scope.iter().map(|code| code.to_string()));
    let goes_straight_on = codes.len() == 1 && !has_all && call.query.is_empty();
    let sole = codes.first().filter(|_| goes_straight_on).map(String::as_str);
    if let Some(code) = params.get("member").or(sole) {
        return Ok(Reply::see_other(call.url(&format!("{ROOT}/{}", segment(code)))));
    }
    let members = match has_all {
        true => {
            let page = call.store().page(MemberProfile::all(), MAX_LISTED, |_, _| true).await?;
            page.records()
                .map(|it: MemberProfile| (it.code.to_string(), it.name.to_string()))
                .collect()
        }
        false => codes.into_iter().map(|code| (code, String::new())).collect(),
    };
    Ok(plain_page(
        &call,
        StatusCode::OK,
        "Choose a member",
        &AccountPage { call: &call, clerk, members },
    ))
}

pub(super) async fn sign_in_or_out(call: Call) -> Result<Response, Problem> {
    // Otherwise another site could sign a visitor in with a key of its own choosing.
    if call.header("sec-fetch-site").is_some_and(|site| site != "same-origin") {
        return Err(Problem::Forbidden("sign in on this site's own page".to_owned()));
    }
    let params = call.form_params(web::SMALL_BODY).await?;
    let cookie = |name, value, seconds| {
        (
            header::SET_COOKIE,
            format!("{name}={value}; Path=/; Secure; HttpOnly; SameSite=Strict; Max-Age={seconds}"),
        )
    };
    if params.get("sign-out").is_some() {
        let cleared = [COOKIE, hypermedia::SESSION_COOKIE].map(|name| cookie(name, "", 0));
        return Ok((AppendHeaders(cleared), Reply::see_other(call.url(ROOT))).into_response());
    }
    call.limit_address("desk", ATTEMPTS_PER_MINUTE).await?;
    let is_own =
        |path: &&str| path.starts_with(ROOT) && path.bytes().all(|byte| byte.is_ascii_graphic());
    let (secret, destination) = (
        params.get("key").unwrap_or_default(),
        params.get("return").filter(is_own).unwrap_or(ROOT),
    );
    let key = call.store().api_key(secret).await?;
    if key.is_none_or(|key| key.service != Service::Locate) {
        let error = "That is not a key for 811 responses. Check it, or ask the centre for another.";
        return Ok(sign_in_page(&call, StatusCode::BAD_REQUEST, Some((error, destination)))
            .into_response());
    }
    Ok((
        AppendHeaders([cookie(COOKIE, secret, COOKIE_SECONDS)]),
        Reply::see_other(call.url(destination)),
    )
        .into_response())
}

pub(super) fn describe(operation: Operation) -> Operation {
    operation
        .does("The desk: sign in, or choose a member")
        .optional_key()
        .answers(200, "A page.")
        .as_a("text/html")
        .answers(303, "On to the caller's one member.")
}

pub(super) fn describe_signing_in(operation: Operation) -> Operation {
    operation
        .does("The desk: keep a key in a cookie, or clear it")
        .takes::<String>("key", "A key for 811 responses.")
        .takes::<String>("return", "A path of the desk to go on to.")
        .takes::<String>("sign-out", "Anything, in place of a key.")
        .answers(303, "Signed in, or out.")
}
