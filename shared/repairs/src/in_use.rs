//! Whether open work needs a home, code or supplier, so that it must not be deleted.

use store::{Rejection, Store};

use crate::{Reference, Repair, RepairFile, WorkOrder};

const BATCH_SIZE: usize = 400;

#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Needed<'a> {
    Home(&'a Reference),
    Code(&'a Reference),
    Supplier(&'a Reference),
}

impl Needed<'_> {
    /// Fails, naming a piece of open work, if there is one that needs it.
    pub async fn refuse(self, store: &Store) -> Result<(), Rejection> {
        let refusal = |what: &str, reference: &Reference| {
            Err(Rejection::Conflict(format!(
                "it cannot be deleted while {what} {reference} is open"
            )))
        };
        if let Self::Home(home) = self {
            let files = RepairFile::of_each(store, store.all(Repair::at(home)).await?).await?;
            if let Some(file) = files.iter().find(|file| file.progress.is_open()) {
                return refusal("repair", &file.repair.reference);
            }
            let hazards = store.all::<crate::Hazard>(crate::Hazard::at(home)).await?;
            let open = hazards.iter().find(|hazard| hazard.is_open());
            return open.map_or(Ok(()), |hazard| refusal("hazard case", &hazard.reference));
        }
        let needs = |order: &WorkOrder| match self {
            Self::Code(code) => order.sor_code == *code,
            Self::Supplier(supplier) => order.supplier == *supplier,
            Self::Home(_) => false,
        };
        let mut cursor = store.cursor(WorkOrder::open());
        while let Some(orders) = cursor.records::<WorkOrder>(BATCH_SIZE).await? {
            if let Some(order) = orders.iter().find(|order| needs(order)) {
                return refusal("work order", &order.reference);
            }
        }
        Ok(())
    }
}
