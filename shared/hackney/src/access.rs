use store::{Role, Service};
use web::{Call, Problem};

/// Fails unless the caller has a client key that is not limited to some suppliers.
pub async fn require_landlord(call: &Call) -> Result<(), Problem> {
    match call.key(Service::Repairs, Role::Client).await?.covers("*") {
        true => Ok(()),
        false => {
            Err(Problem::Forbidden("a supplier's key reaches only its own work orders".to_owned()))
        }
    }
}
