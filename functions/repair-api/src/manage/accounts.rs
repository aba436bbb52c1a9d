use hypermedia::{Found, Listed, NoFilter, Operations, Resource, Window};
use repairs::{Account, Settings};
use store::Page;
use web::Problem;

use super::Context;

pub(super) struct Accounts;

pub(super) fn resource() -> Operations<Accounts> {
    Operations::reference_data("parisReferenceNumber")
}

impl Resource for Accounts {
    const PATH: &str = "accounts";
    const NAME: &str = "account";
    const TITLE: &str = "Accounts";
    type Settings = Settings;
    type Record = Account;
    type View = Account;

    fn id(account: &Account) -> String {
        account.paris_reference_number.to_string()
    }

    fn view(_: &Context, account: &Account) -> Account {
        account.clone()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, Account::key_of).await
    }
}

impl Listed for Accounts {
    const SUMMARY: &[&str] = &["parisReferenceNumber", "address", "postcode"];
    type Filter = NoFilter;

    async fn list(
        context: &Context,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<Account>, Problem> {
        window.read(context.store(), Account::all(), |_| true).await
    }
}
