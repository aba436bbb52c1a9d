//! Who is calling, and what they may do. The caller has a staff key, or is a person who is signed in.
//!
//! Rules take an [`ApiKey`] to learn a caller's scope. So for each level a person gets a key that is
//! never stored, with their id and the scopes of all their rights at that level or above.

use std::sync::Arc;

use axum::extract::Request;
use axum::middleware::Next;
use axum::response::Response;
use staff::{Level, Right, Session};
use store::{ApiKey, Role, Service, Settings};
use trail::{Actor, ActorKind};
use web::{Call, Problem};

pub(crate) struct Access {
    pub(crate) actor: Actor,
    /// For each level that the caller has, the lowest first.
    keys: Vec<(Level, Arc<ApiKey>)>,
}

const LEVELS: [Level; 3] = [Level::Viewer, Level::Editor, Level::Administrator];

/// Middleware that lets in only the service's staff, even to a path or method that does not exist.
pub(crate) async fn admit<S: Settings>(
    call: Call,
    mut request: Request,
    next: Next,
) -> Result<Response, Problem> {
    let access = match call.optional_key(S::SERVICE, Role::Staff, None).await? {
        // A staff key is an administrator within its scope.
        Some(key) => {
            Access { actor: Actor::key(&key), keys: LEVELS.map(|it| (it, key.clone())).into() }
        }
        None => Access::of_person(&call, S::SERVICE).await?,
    };
    request.extensions_mut().insert(Arc::new(access));
    Ok(next.run(request).await)
}

/// For a route outside `/manage`: the key that stands for a signed-in person who may view `service`.
pub async fn signed_in_key(call: &Call, service: Service) -> Result<Option<Arc<ApiKey>>, Problem> {
    match signed_in_keys(call, service).await {
        Ok([viewer, _]) => Ok(viewer),
        Err(Problem::Unauthorized | Problem::Forbidden(_)) => Ok(None),
        Err(problem) => Err(problem),
    }
}

/// The keys that stand for a signed-in person as a viewer and as an editor. It fails if nobody is
/// signed in, or they have no right in `service`.
pub async fn signed_in_keys(
    call: &Call,
    service: Service,
) -> Result<[Option<Arc<ApiKey>>; 2], Problem> {
    let access = Access::of_person(call, service).await?;
    Ok([Level::Viewer, Level::Editor].map(|level| access.key(level)))
}

impl Access {
    async fn of_person(call: &Call, service: Service) -> Result<Self, Problem> {
        let token = call.session_cookie(Session::COOKIE)?.ok_or(Problem::Unauthorized)?;
        let person = Session::resume(call.store(), token, call.now).await?;
        let person = person.ok_or(Problem::Unauthorized)?;
        let grants = Right::held_by(call.store(), service, &person).await?;
        if grants.is_empty() {
            return Err(Problem::Forbidden(format!(
                "you have no right in {service}: ask its administrator"
            )));
        }
        let key_at = |level| {
            let mut key = ApiKey::new("", service, Role::Staff, &person.name, call.now);
            let enough = grants.iter().filter(|grant| grant.level >= level);
            key.scope = enough.flat_map(|grant| grant.scope.iter().cloned()).collect();
            key.id.clone_from(&person.id);
            (!key.scope.is_empty()).then(|| (level, Arc::new(key)))
        };
        let actor = Actor::person(&person.id, &person.name);
        call.act_as(service, actor.clone());
        Ok(Self { actor, keys: LEVELS.into_iter().filter_map(key_at).collect() })
    }

    /// The caller's key for work that needs `level`, if they have that level.
    pub(crate) fn key(&self, level: Level) -> Option<Arc<ApiKey>> {
        self.keys.iter().find(|(own, _)| *own == level).map(|(_, key)| key.clone())
    }

    /// The refusal of something that needs `level`, with a scope that covers it.
    pub(crate) fn refusal(&self, level: Level) -> Problem {
        Problem::Forbidden(match self.actor.kind {
            ActorKind::Key => {
                "this is outside the key's scope: use a key with a wider one, such as '*'"
                    .to_owned()
            }
            _ => format!(
                "this needs the level {level}, with a scope that covers it: ask an administrator"
            ),
        })
    }
}
