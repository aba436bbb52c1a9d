//! The address of a record's home, which staff know it by.

use repairs::{Property, Reference};
use web::Problem;

use super::Context;

/// Reads homes, so that [`of`] knows them.
pub(super) async fn look_up(context: &Context, homes: Vec<&Reference>) -> Result<(), Problem> {
    let keys = Vec::from_iter(homes.into_iter().map(Property::key_of));
    let items = context.store().fetch(keys.clone()).await?;
    let homes = keys.iter().filter_map(|key| items.readable::<Property>(key));
    context.remember(
        homes.map(|it| {
            (it.property_reference.canonical(), format!("{}, {}", it.address, it.postcode))
        }),
    );
    Ok(())
}

pub(super) fn of(context: &Context, home: &Reference) -> Option<String> {
    context.name_of(&home.canonical())
}
